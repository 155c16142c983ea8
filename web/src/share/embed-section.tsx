import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Notice, Select, Toggle } from "../controls/index.ts";
import type { Lab, LabProps } from "../lab/types.ts";
import { shareWords as words } from "../locales/share.ts";
import { SAFE_LINK_LENGTH } from "../scenario/link.ts";
import { CopyField } from "./copy-field.tsx";
import type { Shared } from "./index.tsx";
import { IS_OFFLINE, siteFile } from "./site.ts";
import { elementSnippet, iframeSnippet, linkTo } from "./snippets.ts";

export function EmbedSection({ lab, shared }: LabProps & { shared?: Shared }): JSX.Element {
  const [form, setForm] = useState("element");
  const [isBare, setBare] = useState(false);
  if (IS_OFFLINE) {
    return (
      <section class="stack">
        <h3>{lab.t(words.embed)}</h3>
        <p class="muted small">{lab.t(words.embedOffline)}</p>
      </section>
    );
  }

  const snippet = shared ? snippetOf(lab, shared, form, isBare) : "";
  return (
    <section class="stack">
      <h3>{lab.t(words.embed)}</h3>
      <p class="muted small">{lab.t(words.embedAbout)}</p>
      <div class="row">
        <Select
          label={lab.t(words.embedAs)}
          value={form}
          options={[
            { value: "element", label: lab.t(words.asElement) },
            { value: "iframe", label: lab.t(words.asIframe) },
          ]}
          onChange={setForm}
        />
        <Toggle label={lab.t(words.plotsOnly)} checked={isBare} onChange={setBare} />
      </div>
      {snippet === undefined ? (
        <Notice tone="warn">{lab.t(words.embedTooLong)}</Notice>
      ) : (
        <CopyField lab={lab} label={words.snippetField} action={words.copySnippet} text={snippet} rows={4} />
      )}
    </section>
  );
}

function snippetOf(
  lab: Lab,
  { scenario, fragment }: Shared,
  form: string,
  isBare: boolean,
): string | undefined {
  if (!scenario || !fragment) return undefined;
  const hidden = new Set([...lab.hiddenByHost.value, ...(isBare ? ["toolbar"] : [])]);
  const appearance = { language: lab.language.value, theme: lab.theme.value, hidden };
  if (form === "element") return elementSnippet(siteFile("embed.js"), scenario, appearance);
  const link = linkTo(siteFile("index.html"), fragment, appearance);
  return link.length <= SAFE_LINK_LENGTH ? iframeSnippet(link) : undefined;
}
