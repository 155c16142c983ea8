import type { JSX } from "preact";
import type { Design } from "../../api/index.ts";
import type { LabProps } from "../../lab/types.ts";
import { designWords as words } from "../../locales/design.ts";
import type { Words } from "../../locales/words.ts";
import { Equation } from "../../math/equation.tsx";
import { recursionEquations, rightFactorEquations, type Typeset, WIDEST } from "./equations.ts";

interface PartProps extends LabProps {
  title: Words;
  meaning: Words;
  /** In TeX: what the polynomials satisfy. */
  identities: readonly string[];
  /** Left out if they are too large to show. */
  polynomials: readonly Typeset[] | undefined;
}

function Part({ lab, title, meaning, identities, polynomials }: PartProps): JSX.Element {
  const note = !polynomials ? words.wideFractions : polynomials.length > 0 ? meaning : words.noFractions;
  return (
    <div class="design-equations">
      <h3>{lab.t(title)}</h3>
      {[...identities, ...(polynomials ?? []).map(({ tex }) => tex)].map((tex, line) => (
        <Equation key={line} tex={tex} block />
      ))}
      <p class="muted small">{lab.t(note)}</p>
    </div>
  );
}

/** The estimator as Deng and Zhang's matrix fractions. */
export function Fractions({
  lab,
  design,
  symbol,
}: LabProps & { design: Design; symbol: string }): JSX.Element {
  const [states, channels] = [design.variance.length, design.innovationCovariance.length];
  return (
    <>
      <Part
        lab={lab}
        title={words.rightFactors}
        meaning={words.rightMeaning}
        identities={["D^{-1}A=\\tilde A\\,\\tilde D^{-1}"]}
        polynomials={channels > WIDEST ? undefined : rightFactorEquations(design)}
      />
      <Part
        lab={lab}
        title={words.recursion}
        meaning={words.recursionMeaning}
        identities={[
          `\\bar D_N\\,\\hat{${symbol}}(t\\mid t{+}N)=\\bar K_N\\,y(t{+}N)`,
          "\\bar D_N^{-1}\\bar K_N=K_N\\,\\tilde D^{-1}",
        ]}
        polynomials={Math.max(states, channels) > WIDEST ? undefined : recursionEquations(design)}
      />
    </>
  );
}
