import type { GenericIssue, GenericSchema, IssuePathItem } from "valibot";
import { FilterlabError } from "../api/error.ts";
import { scenarioFileWords as words } from "../locales/scenario-file.ts";
import { fill } from "../locales/words.ts";
import { scenarioSchema } from "./schema.ts";

/** The fields by which valibot's containers hold other schemas. */
interface Container {
  entries?: Record<string, Container>;
  wrapped?: Container;
  item?: Container;
  options?: Container[];
  literal?: unknown;
  getter?(input: unknown): Container;
}

interface Fault {
  issue: GenericIssue;
  path: IssuePathItem[];
}

const LONGEST_QUOTE = 60;

/** The most telling of a schema's complaints, as a refusal in both languages. */
export function explainIssues(
  issues: readonly GenericIssue[],
  schema: GenericSchema = scenarioSchema,
): FilterlabError {
  const faults = issues.flatMap((issue) => innermost(issue, []));
  // A misspelt field also makes the right one missing, and the misspelling is the cause.
  const fault = faults.find(isUnknownField) ?? (faults[0] as Fault);
  const { issue } = fault;
  const path = fault.path.map(({ key }) => quote(key)).join(".");

  if (isUnknownField(fault)) {
    const nearest = nearestName(quote(issue.input), fieldsAround(schema as Container, fault.path));
    return new FilterlabError(path, "unknown", fill(words.unknownField, { path, nearest }));
  }
  if (issue.input === undefined)
    return new FilterlabError(path, "missing", fill(words.missingField, { path }));
  const expected = issue.expected ?? (issue.type === "integer" ? words.wholeNumber : words.finiteNumber);
  const text = issue.type.endsWith("_length") ? words.wrongSize : words.wrongValue;
  return new FilterlabError(path, "value", fill(text, { path, expected, received: quote(issue.received) }));
}

/** Where a union was given an object, the complaints about that object's fields. */
function innermost(issue: GenericIssue, above: IssuePathItem[]): Fault[] {
  const path = [...above, ...(issue.path ?? [])];
  const inner = issue.issues?.filter((part) => part.path) ?? [];
  return inner.length > 0 ? inner.flatMap((part) => innermost(part, path)) : [{ issue, path }];
}

function isUnknownField({ issue }: Fault): boolean {
  return issue.type === "strict_object" && issue.expected === "never";
}

/** The right names in the object that holds the last key of the path. */
function fieldsAround(root: Container, path: IssuePathItem[]): string[] {
  let schema: Container | undefined = root;
  let entries: Record<string, Container> = {};
  for (const { key, input } of path) {
    schema = schema?.wrapped ?? schema;
    schema = schema?.getter?.(input) ?? schema;
    const { kind } = input as { kind?: unknown };
    schema =
      schema?.options?.find((option) => option.entries && option.entries.kind?.literal === kind) ?? schema;
    entries = schema?.entries ?? {};
    schema = schema?.item ?? entries[String(key)];
  }
  return Object.keys(entries);
}

function nearestName(name: string, names: string[]): string {
  const distances = names.map((other) => editDistance(name.toLowerCase(), other.toLowerCase()));
  return names[distances.indexOf(Math.min(...distances))] ?? "";
}

function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, length) => length);
  for (const letter of from) {
    const above = row;
    let left = Number.POSITIVE_INFINITY;
    row = above.map((cost, column) => {
      const replaced = (above[column - 1] ?? Number.POSITIVE_INFINITY) + Number(letter !== to[column - 1]);
      left = Math.min(left + 1, cost + 1, replaced);
      return left;
    });
  }
  return row.at(-1) ?? 0;
}

function quote(value: unknown): string {
  const text = String(value);
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
}
