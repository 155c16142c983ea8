import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Matrix, Model } from "../../api/index.ts";
import { superscript } from "../../controls/format.ts";
import { Icon, IconButton, Notice, NumberField, Select, Toggle } from "../../controls/index.ts";
import type { ArrayField, Field } from "../../kinds/common/fields.ts";
import { CRATE_LIMITS } from "../../kinds/common/limits.ts";
import { editorWords } from "../../locales/editor.ts";
import { isArrayField, symbolOf, usualValue } from "../../scenario/fields.ts";
import { getAt, setAt } from "../../scenario/paths.ts";
import { padded, withField, withMatrices, withMatrix, withoutField } from "../../scenario/reshape.ts";
import { matricesOf } from "../../scenario/sizes.ts";
import { MethodSwitch, WholeRecordSwitch } from "../sliders.tsx";
import { editModel, type FieldProps } from "./edited.ts";
import { MatrixEditor } from "./matrix.tsx";
import { GateEditor, StartEditor, WrapEditor } from "./settings.tsx";

/** A field of more entries than this starts folded, so that the rest stay within reach. */
const FOLDED_ABOVE = 64;
/** The most terms of a polynomial that are drawn: one more than the highest degree that is accepted. */
const MOST_TERMS = CRATE_LIMITS.degree + 1;

export function isAbsent(model: Model, field: Field): boolean {
  return isArrayField(field) && field.optional === true && getAt(model, field.path) === undefined;
}

export function AddField({ edited, field }: FieldProps): JSX.Element {
  const { lab } = edited;
  const name = lab.t(field.name);
  return (
    <button
      type="button"
      title={name}
      aria-label={lab.t(editorWords.add, { symbol: symbolOf(field), name })}
      onClick={() => isArrayField(field) && editModel(edited, (model) => withField(model, field))}
    >
      <Icon name="plus" />
      <var>{symbolOf(field)}</var>
    </button>
  );
}

function power(exponent: number): string {
  return `q${superscript(-exponent)}`;
}

interface TermsProps extends FieldProps<ArrayField> {
  matrices: readonly Matrix[];
  asText: boolean;
}

function Term({
  edited,
  field,
  matrices,
  asText,
  index,
  label,
}: TermsProps & { index: number; label: string }): JSX.Element {
  const matrix = matrices[index] ?? [];
  const isScalarPolynomial = field.form === "polynomial" && matrix.length === 1 && matrix[0]?.length === 1;

  function replace(given: Matrix, gesture?: string): void {
    // For one channel, a pasted list is the coefficients.
    const isList =
      isScalarPolynomial && given.flat().length > 1 && (given.length === 1 || given[0]?.length === 1);
    const change = (model: Model): Model =>
      isList
        ? withMatrices(
            model,
            field,
            given.flat().map((entry) => [[entry]]),
          )
        : withMatrix(model, field, index, given);
    editModel(edited, change, gesture && `${field.path}.${index}.${gesture}`);
  }

  return (
    <MatrixEditor
      lab={edited.lab}
      label={label}
      matrix={matrix}
      symmetric={field.covariance !== undefined}
      asText={asText}
      onChange={replace}
    />
  );
}

function PolynomialTerms(props: TermsProps): JSX.Element {
  const { edited, field, matrices } = props;
  const { lab } = edited;
  const symbol = symbolOf(field);
  const zero = padded([], matrices[0]?.length ?? 1, matrices[0]?.[0]?.length ?? 1);
  const keep = (terms: readonly Matrix[]): void => {
    if (terms.length > 0) editModel(edited, (model) => withMatrices(model, field, terms));
  };
  return (
    <div class="terms">
      {matrices.slice(0, MOST_TERMS).map((_, index) => (
        <div key={index} class="term">
          <Term {...props} index={index} label={`${symbol} ${power(index)}`} />
          <var>{power(index)}</var>
        </div>
      ))}
      <div class="term">
        <IconButton
          icon="minus"
          label={lab.t(editorWords.dropTerm, { symbol })}
          onClick={() => keep(matrices.slice(0, -1))}
        />
        <IconButton
          icon="plus"
          label={lab.t(editorWords.addTerm, { symbol })}
          onClick={() => keep([...matrices, zero])}
        />
      </div>
    </div>
  );
}

/** One matrix, or one row's matrix of a field that varies with time. */
function MatrixTerms(props: TermsProps): JSX.Element {
  const { edited, field, matrices } = props;
  const [wanted, setRow] = useState(0);
  const row = Math.min(wanted, matrices.length - 1);
  return (
    <>
      {matrices.length > 1 && (
        <NumberField
          label={edited.lab.t(editorWords.varyingRow)}
          value={row}
          min={0}
          max={matrices.length - 1}
          integer
          onChange={setRow}
        />
      )}
      <Term {...props} index={row} label={symbolOf(field)} />
    </>
  );
}

function ArrayEditor({ edited, field }: FieldProps<ArrayField>): JSX.Element {
  const { lab, model } = edited;
  const matrices = matricesOf(model, field);
  const [rows, columns] = [matrices[0]?.length ?? 0, matrices[0]?.[0]?.length ?? 0];
  const entries = rows * columns * (field.form === "polynomial" ? matrices.length : 1);
  const [asText, setAsText] = useState(false);
  const [unfolded, setUnfolded] = useState(entries <= FOLDED_ABOVE);
  const symbol = symbolOf(field);
  const Terms = field.form === "polynomial" ? PolynomialTerms : MatrixTerms;
  return (
    <>
      <div class="field-head">
        <var>{symbol}</var>
        <span class="muted small">{lab.t(field.name)}</span>
        {entries > FOLDED_ABOVE && (
          <button type="button" class="small" aria-expanded={unfolded} onClick={() => setUnfolded(!unfolded)}>
            {rows} × {columns}
          </button>
        )}
        <IconButton
          icon="text"
          label={lab.t(editorWords.asText, { symbol })}
          pressed={asText}
          onClick={() => setAsText(!asText)}
        />
        {field.optional && (
          <IconButton
            icon="close"
            label={lab.t(editorWords.remove, { symbol })}
            onClick={() => editModel(edited, (now) => withoutField(now, field))}
          />
        )}
      </div>
      {entries === 0 && (
        <button type="button" onClick={() => editModel(edited, (now) => withField(now, field))}>
          {lab.t(editorWords.startAfresh, { symbol })}
        </button>
      )}
      {entries > 0 && (unfolded || asText || entries <= FOLDED_ABOVE) && (
        <Terms edited={edited} field={field} matrices={matrices} asText={asText} />
      )}
    </>
  );
}

function PlainEditor({ edited, field }: FieldProps<Exclude<Field, ArrayField>>): JSX.Element {
  const { lab, path, model } = edited;
  const value = getAt(model, field.path);
  const label = lab.t(field.name);
  const set = (next: unknown): void => editModel(edited, (now) => setAt(now, field.path, next), field.path);
  switch (field.form) {
    case "method":
      return <MethodSwitch lab={lab} path={path} field={field} />;
    case "start":
      return <StartEditor edited={edited} field={field} />;
    case "gate":
      return <GateEditor edited={edited} field={field} />;
    case "wrap":
      return <WrapEditor edited={edited} field={field} />;
    case "choice":
      return (
        <Select
          label={label}
          value={typeof value === "string" ? value : (field.choices[0]?.value ?? "")}
          options={field.choices.map((choice) => ({ value: choice.value, label: lab.t(choice.label) }))}
          onChange={set}
        />
      );
    case "flag":
      return <Toggle label={label} checked={value !== false} onChange={set} />;
    case "number":
      return (
        <NumberField
          min={field.min}
          max={field.max}
          integer={field.integer}
          label={label}
          value={typeof value === "number" ? value : usualValue(model, field)}
          onChange={set}
        />
      );
    case "lag":
      return (
        <div class="row">
          {value !== "all" && (
            <NumberField label={label} value={typeof value === "number" ? value : 0} onChange={set} />
          )}
          {(field.all || value === "all") && <WholeRecordSwitch lab={lab} path={path} />}
        </div>
      );
  }
}

/** The editor that a field's declaration calls for, with its refusal if it has one. */
export function FieldEditor({ edited, field }: FieldProps): JSX.Element {
  const { lab, path } = edited;
  const refusal = lab.refusal.value;
  const own = `${path}.${field.path}`;
  const isAtFault = refusal?.path.startsWith(own) && /^($|[.[])/.test(refusal.path.slice(own.length));
  return (
    <div class={isAtFault ? "model-field at-fault" : "model-field"} data-field={field.path}>
      {isArrayField(field) ? (
        <ArrayEditor edited={edited} field={field} />
      ) : (
        <PlainEditor edited={edited} field={field} />
      )}
      {refusal && isAtFault && <Notice tone="bad">{lab.t(refusal.text)}</Notice>}
    </div>
  );
}
