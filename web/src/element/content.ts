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

/** What an element's attributes, or the JSON inside it, ask for. */
export async function workFromMarkup(element: HTMLElement): Promise<Work> {
  const step = Math.max(1, Number.parseInt(element.getAttribute("step") ?? "", 10) || 1) - 1;
  const scenario = element.getAttribute("scenario")?.trim();
  const src = element.getAttribute("src");
  const lesson = element.getAttribute("lesson");
  const inline = element.querySelector('script[type="application/json"]')?.textContent;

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
