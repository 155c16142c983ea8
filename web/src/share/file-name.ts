import { say } from "../locales/words.ts";
import type { Scenario } from "../scenario/schema.ts";

/** A name for the files saved from a scenario, with nothing in it that a file system would refuse. */
export function fileStem({ source, preset, title = "" }: Scenario): string {
  const name = source.kind === "file" ? source.name.replace(/\.\w+$/, "") : (preset ?? say(title, "en"));
  return (
    name
      ?.match(/[\p{L}\p{N}_]+/gu)
      ?.join("-")
      .slice(0, 60) ?? "scenario"
  );
}
