import { once } from "node:events";
import { printable } from "../data/refusal.ts";
import { cliWords } from "../locales/cli.ts";
import { type Label, type Language, say, type Values, type Words } from "../locales/words.ts";

/** Work shorter than this shows no progress. */
const QUIET_MILLISECONDS = 300;
const CLEAR_LINE = "\r\x1b[K";

/** The language asked for with --lang, or else the locale's. It is needed before the arguments are checked. */
export function chooseLanguage(args: readonly string[], env: NodeJS.ProcessEnv): Language {
  const flag = /(?:^|\0)--lang[=\0]([^\0]*)/.exec(args.join("\0"))?.[1];
  // Windows sets none of the variables; there, Intl knows the user's locale.
  const locale =
    flag || env.LC_ALL || env.LC_MESSAGES || env.LANG || Intl.DateTimeFormat().resolvedOptions().locale;
  return /^zh/i.test(locale) ? "zh" : "en";
}

/** Results go to standard output, and all else to standard error. */
export class Terminal {
  readonly #language: Language;
  readonly #started = performance.now();
  /** The line of progress that is on the screen. */
  #shown = "";

  constructor(language: Language) {
    this.#language = language;
  }

  print(label: Label, values?: Values): void {
    process.stdout.write(`${say(label, this.#language, values)}\n`);
  }

  /** Waits while the reader of the output is behind, so that the result does not pile up in memory. */
  async write(text: string): Promise<void> {
    if (!process.stdout.write(text)) await once(process.stdout, "drain");
  }

  /** Something that the user should read, and that is no part of the result. */
  tell(message: Label): void {
    this.#report(cliWords.remark, message);
  }

  warn(message: Label): void {
    this.#report(cliWords.warning, message);
  }

  fail(message: Label): void {
    this.#report(cliWords.error, message);
  }

  progress(task: Words): (fraction: number) => void {
    return (fraction) => {
      if (!process.stderr.isTTY || performance.now() - this.#started < QUIET_MILLISECONDS) return;
      this.#show(`${say(task, this.#language)} ${Math.floor(100 * fraction)}%`);
    };
  }

  endProgress(): void {
    this.#show("");
  }

  #show(line: string): void {
    if (line !== this.#shown) process.stderr.write(CLEAR_LINE + line);
    this.#shown = line;
  }

  #report(frame: Words, message: Label): void {
    this.endProgress();
    process.stderr.write(`${printable(say(frame, this.#language, { message }))}\n`);
  }
}
