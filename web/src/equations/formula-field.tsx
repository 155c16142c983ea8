import type { ComponentChildren, JSX } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import { readFormula } from "../api/equations.ts";
import { FilterlabError } from "../api/index.ts";
import { Notice } from "../controls/index.ts";
import type { LabProps } from "../lab/types.ts";
import { equationWords as words } from "../locales/equations.ts";
import type { Words } from "../locales/words.ts";
import { Equation } from "../math/equation.tsx";
import { outcomeOf } from "./formulas.ts";

/** More offers than this would bury the formula. The rest follow as these are taken. */
const MOST_OFFERS = 4;

/** The TeX of a name. One that cannot be read is shown as a gap. */
export function texOf(name: string): string {
  const read = outcomeOf(() => readFormula(name));
  return read instanceof FilterlabError ? "\\square" : read.tex;
}

interface NameProps extends LabProps {
  name: string;
  /** Takes the new name, or says why not. */
  rename: (name: string) => Words | undefined;
}

/** A name takes effect when its box is left, since the names on the way to it may be other things'. */
export function NameField({ lab, name, rename }: NameProps): JSX.Element {
  const [draft, setDraft] = useState<{ text: string; objection?: Words }>();
  function finish(text: string): void {
    const objection = text.trim() === name ? undefined : rename(text.trim());
    setDraft(objection && { text, objection });
  }
  return (
    <>
      <input
        class="formula-name"
        type="text"
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        aria-label={lab.t(words.nameOf, { name })}
        aria-invalid={draft?.objection !== undefined}
        value={draft?.text ?? name}
        onInput={({ currentTarget }) => setDraft({ text: currentTarget.value })}
        onChange={({ currentTarget }) => finish(currentTarget.value)}
      />
      {draft?.objection && <Notice tone="bad">{lab.t(draft.objection)}</Notice>}
    </>
  );
}

interface FormulaProps extends LabProps {
  label: string;
  formula: string;
  /** The TeX of what the formula equals, with its sign. */
  left: string;
  declared: readonly string[];
  /** The model's refusal, if it is about this formula. */
  refusal?: FilterlabError;
  name: ComponentChildren;
  action: ComponentChildren;
  onInput: (formula: string) => void;
  onDeclare: (name: string, as: "parameter" | "input") => void;
}

/** One formula: typeset as it is typed, with its mistake marked and the ways to mend it. */
export function FormulaField(props: FormulaProps): JSX.Element {
  const { lab, formula, declared, onInput } = props;
  const box = useRef<HTMLTextAreaElement>(null);
  const read = useMemo(() => outcomeOf(() => readFormula(formula)), [formula]);
  const isRead = !(read instanceof FilterlabError);
  // Half a formula has no typesetting, so the last whole one stays meanwhile.
  const tex = useRef("");
  if (isRead) tex.current = read.tex;

  const unknown = isRead
    ? read.names.filter(({ name, isBuiltIn }) => !isBuiltIn && !declared.includes(name))
    : [];
  const offers = [...new Set(unknown.map(({ name }) => name))].slice(0, MOST_OFFERS);
  const mistake = props.refusal ?? (isRead ? undefined : read);
  const { start = 0, end = 0 } = mistake?.place ?? unknown[0] ?? {};
  const isMarked = mistake?.place !== undefined || unknown.length > 0;
  const nearest = mistake?.place?.nearest;

  const offer = (text: string, act: () => void): JSX.Element => (
    <button
      key={text}
      type="button"
      onClick={() => {
        act();
        box.current?.focus({ preventScroll: true });
      }}
    >
      {text}
    </button>
  );

  return (
    <div class="formula">
      <div class={isRead ? "formula-typeset" : "formula-typeset muted"}>
        <Equation block tex={`${props.left} ${tex.current}`} />
      </div>
      {props.name}
      <div class="formula-box">
        {/* A copy of the text lies under the box. It carries the mark, and gives the box its height. */}
        <div aria-hidden="true">
          {formula.slice(0, start)}
          {isMarked && <mark>{formula.slice(start, end) || " "}</mark>}
          {`${formula.slice(end)} `}
        </div>
        <textarea
          ref={box}
          rows={1}
          autocomplete="off"
          autocapitalize="off"
          spellcheck={false}
          aria-label={props.label}
          aria-invalid={isMarked || mistake !== undefined}
          value={formula}
          onKeyDown={(event) => event.key === "Enter" && !event.isComposing && event.preventDefault()}
          onInput={({ currentTarget }) => onInput(currentTarget.value.replace(/\r?\n/g, " "))}
        />
      </div>
      {props.action}
      {mistake && <Notice tone="bad">{lab.t(mistake.text)}</Notice>}
      {(nearest || offers.length > 0) && (
        <div class="row formula-offers">
          {nearest &&
            offer(lab.t(words.useNearest, { name: nearest }), () =>
              onInput(formula.slice(0, start) + nearest + formula.slice(end)),
            )}
          {offers.map((name) =>
            offer(lab.t(words.asParameter, { name }), () => props.onDeclare(name, "parameter")),
          )}
          {offers
            .slice(0, 1)
            .map((name) => offer(lab.t(words.asInput, { name }), () => props.onDeclare(name, "input")))}
        </div>
      )}
    </div>
  );
}
