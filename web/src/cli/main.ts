import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { version } from "../../../package.json";
import { FilterlabError } from "../api/error.ts";
import { excerpt } from "../data/refusal.ts";
import { cliWords } from "../locales/cli.ts";
import { fill, LANGUAGES } from "../locales/words.ts";
import { Arguments, type Flags, usageError } from "./arguments.ts";
import { AUTO_FLAGS, auto } from "./auto.ts";
import { FIT_FLAGS, fitModel } from "./fit.ts";
import { RUN_FLAGS, run } from "./run.ts";
import { DEFAULT_PORT, SERVE_FLAGS, serve } from "./serve.ts";
import { chooseLanguage, Terminal } from "./terminal.ts";

const STATUS = { refused: 1, usage: 2 };
/** The package has the site beside this script. */
const SITE = join(dirname(fileURLToPath(import.meta.url)), "site");

interface Command {
  flags: Flags;
  perform(args: Arguments, terminal: Terminal): Promise<void>;
}

const COMMANDS = new Map<string, Command>([
  ["auto", { flags: AUTO_FLAGS, perform: auto }],
  ["run", { flags: RUN_FLAGS, perform: run }],
  ["fit", { flags: FIT_FLAGS, perform: fitModel }],
  ["serve", { flags: SERVE_FLAGS, perform: (args, terminal) => serve(SITE, args, terminal) }],
]);

async function main(argv: string[], terminal: Terminal): Promise<void> {
  const at = argv.findIndex((arg, index) => !arg.startsWith("-") && argv[index - 1] !== "--lang");
  const command = argv[at];
  if (command === "help" || argv.includes("--help") || argv.includes("-h")) {
    return terminal.print(cliWords.help, { port: DEFAULT_PORT });
  }
  if (argv.includes("--version")) return terminal.print(version);
  if (command === undefined) throw usageError(cliWords.needsCommand);
  const known = COMMANDS.get(command);
  if (!known) throw usageError(cliWords.unknownCommand, { name: excerpt(command) });

  const args = new Arguments(command, argv.toSpliced(at, 1), known.flags);
  args.choice("lang", LANGUAGES, { "zh-CN": "zh", zh_CN: "zh", "en-US": "en", en_US: "en" });
  return known.perform(args, terminal);
}

const argv = process.argv.slice(2);
const terminal = new Terminal(chooseLanguage(argv, process.env));

process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  // A reader such as `head` may close the pipe once it has enough.
  const closed = error.code === "EPIPE";
  terminal.endProgress();
  if (!closed) terminal.fail(fill(cliWords.unwritable, { cause: error.code ?? error.message }));
  process.exit(closed ? 0 : STATUS.refused);
});
// With nowhere to send warnings, the result is still wanted.
process.stderr.on("error", () => {});

main(argv, terminal).catch((error: unknown) => {
  if (!(error instanceof FilterlabError)) throw error;
  const misused = error.code === "usage";
  terminal.fail(
    misused ? fill(cliWords.withHint, { message: error.text, hint: cliWords.seeHelp }) : error.text,
  );
  process.exitCode = misused ? STATUS.usage : STATUS.refused;
});
