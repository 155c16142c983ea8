import { Collector } from "./collector.ts";
import { callEngine } from "./engine.ts";
import { FilterlabError } from "./error.ts";
import type { Noted, SureFields } from "./kind-types.ts";
import { packModel } from "./pack.ts";
import { toData } from "./record.ts";
import { checkSize } from "./series.ts";
import type { AnyModel, Data, EstimateWith, Outputs } from "./types.ts";

/** What `estimate` gives for each record. A filter finds its gains once for all records with the same gaps and times. */
export function estimateMany<Given extends AnyModel = AnyModel, Options extends Outputs = Outputs>(
  model: Noted<Given, AnyModel>,
  records: readonly Data[],
  outputs?: Noted<Options, Outputs>,
): EstimateWith<SureFields<Given, Options>>[] {
  if (!Array.isArray(records)) {
    throw new FilterlabError("records", "shape", {
      en: "records must be a list, such as [{ y: [[1, 2]] }, { y: [[3, 4]] }].",
      zh: "records 必须是列表，如 [{ y: [[1, 2]] }, { y: [[3, 4]] }]。",
    });
  }
  const converted = Array.from(records, (record: Data, index) => {
    try {
      return toData(record, model);
    } catch (error) {
      throw error instanceof FilterlabError ? inRecord(index, error) : error;
    }
  });
  const values = converted.reduce((sum, { y }) => sum + y.length * (y[0]?.length ?? 0), 0);
  checkSize("records", converted.length, values);
  const { packed, rest } = packModel(model);
  return callEngine((engine, instance) =>
    engine.estimateMany(rest, packed, converted, outputs ?? undefined, new Collector(instance)),
  );
}

function inRecord(index: number, { path, code, text }: FilterlabError): FilterlabError {
  const placed: FilterlabError = callEngine((engine) => engine.inRecord(index, path, text.en, text.zh));
  return new FilterlabError(placed.path, code, placed.text);
}
