import type { Theme } from "../lab/types.ts";
import type { Language } from "../locales/words.ts";
import type { Scenario } from "../scenario/schema.ts";

/** How a lab looks, beside its scenario. */
export interface Appearance {
  /** Left out, the reader's own. */
  language?: Language;
  theme: Theme;
  hidden: Iterable<string>;
}

function attributesOf({ language, theme, hidden }: Appearance): [string, string][] {
  const all: [string, string][] = [
    ["lang", language ?? ""],
    ["theme", theme === "auto" ? "" : theme],
    ["hide", [...hidden].join(",")],
  ];
  return all.filter(([, value]) => value !== "");
}

export function linkTo(page: string, fragment: string, appearance: Appearance): string {
  const url = new URL(page);
  url.search = attributesOf(appearance)
    .map(([name, value]) => `${name}=${encodeURIComponent(value).replaceAll("%2C", ",")}`)
    .join("&");
  url.hash = fragment;
  return url.href;
}

function escapeAttribute(text: string): string {
  return text.replace(/[&"<>]/g, (character) => `&#${character.charCodeAt(0)};`).replaceAll("&#38;", "&amp;");
}

/**
 * JSON for a single-quoted attribute. What HTML, Markdown or a site generator's templates would act on
 * occurs only inside strings, where JSON's own escapes can hide it.
 */
function inertJson(value: unknown): string {
  return JSON.stringify(value).replace(
    /[&'<>`\u2028\u2029]|\{(?=[{%#])/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function elementSnippet(script: string, scenario: Scenario, appearance: Appearance): string {
  const attributes = attributesOf(appearance).map(([name, value]) => ` ${name}="${escapeAttribute(value)}"`);
  return [
    `<script type="module" src="${escapeAttribute(script)}"></script>`,
    `<filter-lab${attributes.join("")} scenario='${inertJson(scenario)}'></filter-lab>`,
  ].join("\n");
}

export function iframeSnippet(link: string): string {
  const fixed = 'title="filterlab" width="100%" height="760" loading="lazy" allow="clipboard-write"';
  return `<iframe src="${escapeAttribute(link)}" ${fixed}></iframe>`;
}
