import { parseArgs } from "node:util";
import { excerpt, refusal } from "../data/refusal.ts";
import { cliWords } from "../locales/cli.ts";
import type { Values, Words } from "../locales/words.ts";

/** A `list` may be given several times. */
export type Flags = Readonly<Record<string, "switch" | "value" | "list">>;

const COMMON_FLAGS: Flags = { lang: "value" };

export function usageError(words: Words, values?: Values): Error {
  return refusal("arguments", "usage", words, values);
}

/** A command's arguments. Node's strict parser would refuse `--lag -1`, and only in English. */
export class Arguments {
  readonly positionals: string[];
  readonly #given = new Map<string, string[]>();

  constructor(command: string, args: string[], own: Flags) {
    const flags = new Map(Object.entries({ ...COMMON_FLAGS, ...own }));
    const types = [...flags].map(([name, kind]) => [
      name,
      { type: kind === "switch" ? "boolean" : "string" },
    ]);
    const { tokens, positionals } = parseArgs({
      args,
      options: Object.fromEntries(types),
      strict: false,
      tokens: true,
    });
    this.positionals = positionals;
    for (const token of tokens) {
      if (token.kind !== "option") continue;
      const kind = flags.get(token.name);
      const name = excerpt(token.rawName);
      const earlier = this.list(token.name);
      const absent = token.value === undefined || (!token.inlineValue && /^--[a-z]/.test(token.value));
      if (!kind) throw usageError(cliWords.unknownOption, { command, name });
      if (absent !== (kind === "switch"))
        throw usageError(absent ? cliWords.needsValue : cliWords.takesNoValue, { name });
      if (kind === "value" && earlier.length > 0) throw usageError(cliWords.givenTwice, { name });
      this.#given.set(token.name, [...earlier, token.value ?? ""]);
    }
  }

  allowPositionals(count: number): void {
    const extra = this.positionals[count];
    if (extra !== undefined) throw usageError(cliWords.extraArgument, { value: excerpt(extra) });
  }

  list(name: string): string[] {
    return this.#given.get(name) ?? [];
  }

  value(name: string): string | undefined {
    return this.list(name)[0];
  }

  /** True, or undefined if the switch is absent. */
  switch(name: string): true | undefined {
    return this.#given.has(name) || undefined;
  }

  choice<Choice extends string>(
    name: string,
    choices: readonly Choice[],
    synonyms: Record<string, Choice> = {},
  ): Choice | undefined {
    const value = this.value(name);
    if (value === undefined) return undefined;
    const choice = choices.find((known) => known === value.toLowerCase() || known === synonyms[value]);
    if (choice) return choice;
    throw usageError(cliWords.notAChoice, {
      name: `--${name}`,
      value: excerpt(value),
      choices: choices.join(", "),
    });
  }

  whole(name: string, min: number, max: number): number | undefined {
    const value = this.value(name);
    if (value === undefined) return undefined;
    if (/^-?\d+$/.test(value) && Number(value) >= min && Number(value) <= max) return Number(value);
    throw usageError(cliWords.notWhole, { name: `--${name}`, value: excerpt(value), min, max });
  }
}
