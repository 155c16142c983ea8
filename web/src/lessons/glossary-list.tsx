import type { JSX } from "preact";
import type { LabProps } from "../lab/types.ts";
import Definition from "./definition.tsx";
import { GLOSSARY } from "./glossary.ts";

/** Every entry, in the order of the reader's language. */
export default function GlossaryList({ lab }: LabProps): JSX.Element {
  const { compare } = new Intl.Collator(lab.language.value);
  const entries = Object.entries(GLOSSARY).sort(([, a], [, b]) => compare(lab.t(a.name), lab.t(b.name)));
  return (
    <>
      {entries.map(([term]) => (
        <Definition key={term} lab={lab} term={term} />
      ))}
    </>
  );
}
