import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { type Design, design, type PolynomialModel, type WienerModel } from "../../api/index.ts";
import type { LabProps } from "../../lab/types.ts";
import { designWords as words } from "../../locales/design.ts";
import { fill, type Label, type Words } from "../../locales/words.ts";
import { paperModel } from "../../presets/deconvolution.ts";
import { wienerPaper } from "../../presets/wiener.ts";
import { subscript } from "../../scenario/labels.ts";
import { Figures } from "../diagnostics/shared.tsx";

interface Finding {
  text: Words;
  headings: Label[];
  /** Each row's name, then its figures. */
  rows: [Label, ...string[]][];
}

const WIENER_EXAMPLE = wienerPaper.model as WienerModel;

/** Equations (23) and (25) of Deng and Zhang. */
const PRINTED = {
  D: [[[1]], [[-0.090265]], [[0.125053]]],
  innovationCovariance: [[2.310222]],
  K: [
    [[0.698451], [0.202364]],
    [[0.215706], [0.294258]],
    [[0], [0.125053]],
  ],
};

/** To six decimals, as the papers print them. */
function figures(...values: (number | undefined)[]): string {
  const figure = (value?: number): string => (value === undefined ? "–" : String(Number(value.toFixed(6))));
  return values.map(figure).join(", ").replaceAll("-", "−");
}

function varianceRows(symbol: string, designs: readonly Partial<Design>[]): Finding["rows"] {
  return [0, 1].map((state) => [
    fill(words.ofState, { name: symbol + subscript(state + 1) }),
    ...designs.map(({ variance }) => figures(variance?.[state])),
  ]);
}

function wienerFindings(): Finding[] {
  const withFactor = ({ D, innovationCovariance }: Pick<Design, "D" | "innovationCovariance">): Design =>
    design(WIENER_EXAMPLE, { factor: { D, innovationCovariance } });
  const designs: (typeof PRINTED | Design)[] = [
    withFactor(design(WIENER_EXAMPLE)),
    withFactor(PRINTED),
    PRINTED,
  ];
  const row = (
    name: Label,
    read: (each: Partial<Design>) => (number | undefined)[],
  ): Finding["rows"][number] => [name, ...designs.map((each) => figures(...read(each)))];
  const rows = [
    ...[1, 2].map((power) => row(`D${subscript(power)}`, ({ D }) => [D?.[power]?.[0]?.[0]])),
    row("Qε", ({ innovationCovariance }) => [innovationCovariance?.[0]?.[0]]),
    ...[0, 1, 2].map((power) => row(`K₀${subscript(power)}`, ({ K }) => K?.[power]?.flat() ?? [])),
    ...varianceRows("x", designs),
    row(words.correlation, ({ innovationCorrelation }) => [innovationCorrelation?.[0]?.[0]]),
  ];
  const headings = [words.quantity, words.fromModel, words.fromPrint, words.printed];
  return [{ text: words.wienerEvidence, headings, rows }];
}

function deconvolutionFindings(): Finding[] {
  const { signal, channel } = paperModel;
  const identity = signal.A.slice(0, 1);
  // Through a channel that does nothing, the published method's A is a(q⁻¹) I.
  const plain = { ...channel, P: identity, B: identity, R: identity };
  const withSign = (sign: number): Design => {
    const A = signal.A.map((term, power) => term.map((row) => row.map((entry) => entry * sign ** power)));
    return design({ ...paperModel, signal: { ...signal, A }, channel: plain, method: "published" });
  };
  const signs = [withSign(1), withSign(-1)];
  return [
    {
      text: words.signEvidence,
      headings: [words.quantity, words.withMinus, words.withPlus, words.printed],
      rows: [-1.52, 0.51].map((stated, at) => [
        `a${subscript(at + 1)}`,
        ...signs.map(({ A }) => figures(A[at + 1]?.[0]?.[0])),
        figures(stated),
      ]),
    },
    {
      text: words.methodEvidence,
      headings: [words.quantity, words.defaultMethod, words.publishedMethod],
      rows: varianceRows("s", [design(paperModel), design({ ...paperModel, method: "published" })]),
    },
  ];
}

/** Whether the model describes the same system as a paper's example, whatever its lag, delay and method. */
function isExample(model: object, example: object): boolean {
  const same = (a: unknown, b: unknown): boolean =>
    typeof b === "object" && b !== null
      ? Object.keys(a ?? {}).length === Object.keys(b).length && isExample(a ?? {}, b)
      : a === b;
  const fields = new Map(Object.entries(model));
  return Object.entries(example).every(
    ([name, value]) => ["lag", "delay"].includes(name) || same(fields.get(name), value),
  );
}

const EXAMPLES = [
  { example: WIENER_EXAMPLE, find: wienerFindings },
  { example: paperModel, find: deconvolutionFindings },
];

/** For a paper's own example, the figures that show where its print is wrong. All but the print are computed. */
export function Evidence({ lab, model }: LabProps & { model: PolynomialModel }): JSX.Element | null {
  const find = EXAMPLES.find(({ example }) => isExample(model, example))?.find;
  const findings = useMemo(() => find?.(), [find]);
  if (!findings) return null;
  return (
    <div class="stack">
      <h3>{lab.t(words.evidence)}</h3>
      {findings.map(({ text, headings, rows }) => (
        <div key={text.en}>
          <p class="muted small">{lab.t(text)}</p>
          <Figures
            lab={lab}
            title={words.evidence}
            headings={headings}
            rows={rows.map(([name, ...cells]) => ({ name, cells }))}
            compact
          />
        </div>
      ))}
    </div>
  );
}
