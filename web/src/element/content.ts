import { FilterlabError } from "../api/error.ts";
import { linkWords } from "../locales/link.ts";
import { fill } from "../locales/words.ts";
import { loadPreset, openingScenario } from "../presets/index.ts";
import type { Work } from "../scenario/file.ts";

const scenarioFiles = (): Promise<typeof import("../scenario/file.ts")> => import("../scenario/file.ts");

/** Checks JSON from outside, with code that the opening lesson need not download. */
export async function workFromJson(json: unknown, lessonStep?: number): Promise<Work> {
  return (await scenarioFiles()).openJson(json, lessonStep);
}

/**
 * The JSON inside an element. Site generators drop a script's type, or the script's tags, so whatever begins
 * like JSON counts. Other text is there for browsers that cannot show the lab.
 */
export function inlineJson(element: HTMLElement): string | undefined {
  const declared = element.querySelector('script[type="application/json"]')?.textContent;
  const holders = [...element.querySelectorAll("script, template, code"), element];
  const texts = holders.map(
    (holder) => (holder instanceof HTMLTemplateElement ? holder.content : holder).textContent,
  );
  return (declared || texts.find((text) => /^\s*\{/.test(text ?? "")))?.trim();
}

/** Calls `onChange` when the element is to show other JSON, which may also arrive after the lab has started. */
export function watchInlineJson(element: HTMLElement, onChange: () => void, signal: AbortSignal): void {
  let known = inlineJson(element);
  const observer = new MutationObserver(() => {
    const json = inlineJson(element);
    if (!json || json === known) return;
    known = json;
    if (!["scenario", "src", "lesson"].some((name) => element.getAttribute(name))) onChange();
  });
  observer.observe(element, { childList: true, characterData: true, subtree: true });
  signal.addEventListener("abort", () => observer.disconnect());
}

/** What an element's attributes, or the JSON inside it, ask for. */
export async function workFromMarkup(element: HTMLElement): Promise<Work> {
  const step = Math.max(1, Number.parseInt(element.getAttribute("step") ?? "", 10) || 1) - 1;
  const scenario = element.getAttribute("scenario")?.trim();
  const src = element.getAttribute("src");
  const lesson = element.getAttribute("lesson");
  const inline = inlineJson(element);

  const fromText = async (text: string): Promise<Work> =>
    workFromJson(await (await scenarioFiles()).readJson(new Blob([text])), step);
  if (scenario) return /^[{[]/.test(scenario) ? fromText(scenario) : { scenario: await loadPreset(scenario) };
  if (src) return workFromJson(await fetchJson(src), step);
  if (lesson) return { scenario: await (await import("../lessons/catalog.ts")).lessonScenario(lesson, step) };
  return inline ? fromText(inline) : { scenario: openingScenario };
}

async function fetchJson(url: string): Promise<unknown> {
  const refuse = (reason: string): never => {
    throw new FilterlabError("src", "fetch", fill(linkWords.cannotFetch, { url, reason }));
  };
  const response = await fetch(url).catch((error: Error) => refuse(error.message));
  if (!response.ok) refuse(`HTTP ${response.status}`);
  return (await scenarioFiles()).readJson(await response.blob());
}
