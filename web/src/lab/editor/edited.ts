import type { Model } from "../../api/index.ts";
import type { Field } from "../../kinds/common/fields.ts";
import { getAt, setAt } from "../../scenario/paths.ts";
import type { Lab } from "../types.ts";

/** A model, and where it is in the scenario. */
export interface Edited {
  lab: Lab;
  path: string;
  model: Model;
}

export interface FieldProps<Form extends Field = Field> {
  edited: Edited;
  field: Form;
}

/** Changes the model as it is now, which may be newer than the one that was drawn. */
export function editModel({ lab, path }: Edited, change: (model: Model) => Model, gesture?: string): void {
  const scenario = lab.scenario.peek();
  lab.edit(setAt(scenario, path, change(getAt(scenario, path) as Model)), gesture && `${path}.${gesture}`);
}
