import { effect, signal, untracked } from "@preact/signals";
import type { FilterlabError } from "../api/error.ts";
import { mountLab } from "../lab/mount.tsx";
import { PANELS } from "../lab/parts.ts";
import { asRefusal } from "../lab/runner.ts";
import type { Lab, Theme } from "../lab/types.ts";
import { LANGUAGES, type Language } from "../locales/words.ts";
import type { Work } from "../scenario/file.ts";
import { watchInlineJson, workFromJson, workFromMarkup } from "./content.ts";
import type { LabResult } from "./element.ts";
import { keepInView } from "./fit.ts";

/** The site around a lab that is the whole document. */
export interface Page {
  /** The work that the address holds. Without any, the attributes decide. */
  restore(): Promise<Work | undefined>;
  attach(lab: Lab): void;
}

/** Work from an earlier stay on the page, or a scenario that the host has set. */
export type Opening = Work & { unchecked?: boolean };

/** The lab inside one element, from when it comes into view until it leaves the page. */
export class Session {
  readonly #element: HTMLElement;
  readonly #root: ShadowRoot;
  readonly #page?: Page;
  readonly #listeners = new AbortController();
  readonly #cleanups: (() => void)[] = [];
  /** The latest request to open something, until it is answered. */
  readonly #pending = signal<{ opening?: Opening } | undefined>(undefined);
  #lab?: Lab;
  /** The model of the opening lesson, while that stands in for what the host asked for and was refused. */
  #standIn?: unknown;

  constructor(element: HTMLElement, root: ShadowRoot, opening?: Opening, page?: Page) {
    this.#element = element;
    this.#root = root;
    this.#page = page;
    if (!page) root.addEventListener("keydown", keepTypingInside, { signal: this.#listeners.signal });
    watchInlineJson(element, () => void this.open(), this.#listeners.signal);
    void this.open(opening);
  }

  work(): Opening | undefined {
    const pending = this.#pending.peek();
    if (pending?.opening || !this.#lab) return pending?.opening;
    return { scenario: this.#lab.scenario.peek(), recording: this.#lab.recording.peek() };
  }

  result(): LabResult | undefined {
    const run = this.#lab?.run.peek();
    if (!run) return undefined;
    const { axis: _, ...data } = run.data;
    return { data, truth: run.simulation?.truth, estimate: run.estimate };
  }

  /** Opens the given work, or else what the markup says. A refusal leaves the present work alone. */
  async open(opening?: Opening): Promise<void> {
    const request = { opening };
    this.#pending.value = request;
    let work: Work | undefined;
    let refusal: FilterlabError | undefined;
    try {
      work = await this.#resolve(opening);
    } catch (error) {
      refusal = asRefusal(error);
    }
    if (this.#pending.peek() !== request) return;

    if (!this.#lab) this.#mount(work);
    else if (work && opening && isEditOf(this.#lab, work)) this.#lab.edit(work.scenario);
    else if (work) this.#lab.open(work.scenario, work.recording);
    if (work) this.#standIn = undefined;
    if (work) this.applyAttribute("show");
    if (refusal) {
      this.#lab?.notify(refusal.text);
      this.#emit("error", refusal);
    }
    if (this.#pending.peek() === request) this.#pending.value = undefined;
  }

  applyAttribute(name: string): void {
    const lab = this.#lab;
    if (!lab) return;
    if (name === "lang") lab.language.value = this.#language() ?? lab.language.peek();
    if (name === "theme") lab.theme.value = this.#theme();
    if (name === "hide") lab.hiddenByHost.value = new Set(this.#names("hide"));
    if (name !== "show") return;
    for (const panel of PANELS) if (this.#names("show").includes(panel)) lab.setOpen(panel, true);
  }

  stop(): void {
    for (const cleanup of this.#cleanups) cleanup();
    this.#pending.value = undefined;
    this.#listeners.abort();
    this.#lab?.dispose();
  }

  async #resolve(opening?: Opening): Promise<Work> {
    if (opening?.unchecked) return workFromJson(opening.scenario);
    const restored = this.#lab ? undefined : await this.#page?.restore();
    return opening ?? restored ?? workFromMarkup(this.#element);
  }

  #mount(work?: Work): void {
    const lab = mountLab(this.#root, {
      scenario: work?.scenario,
      recording: work?.recording,
      language: this.#language(),
      theme: this.#theme(),
      hidden: this.#names("hide"),
      standalone: this.#page !== undefined,
    });
    this.#lab = lab;
    if (!work && !this.#page) this.#standIn = lab.scenario.peek().model;
    if (this.#page) this.#page.attach(lab);
    else keepInView(this.#element, this.#root, this.#listeners.signal);
    this.#cleanups.push(
      effect(() => this.#element.setAttribute("state", this.#state(lab))),
      effect(() => this.#emit("change", structuredClone(lab.scenario.value))),
      effect(() => lab.run.value && this.#emit("result", this.result())),
      effect(() => lab.refusal.value && this.#emit("error", lab.refusal.value)),
    );
  }

  #state(lab: Lab): string {
    if (this.#pending.value) return "busy";
    if (lab.refusal.value || lab.scenario.value.model === this.#standIn) return "refused";
    return lab.run.value?.scenario === lab.scenario.value ? "ready" : "busy";
  }

  #emit(name: string, detail: unknown): undefined {
    const event = new CustomEvent(`filterlab-${name}`, { detail, bubbles: true });
    untracked(() => this.#element.dispatchEvent(event));
  }

  /** An embedded lab speaks the language of the text around it, if it can. */
  #language(): Language | undefined {
    const marked = this.#page ? this.#element : this.#element.closest("[lang]");
    const tag = marked?.getAttribute("lang")?.toLowerCase().split("-")[0];
    return LANGUAGES.find((language) => language === tag);
  }

  #theme(): Theme {
    const theme = this.#element.getAttribute("theme");
    return theme === "light" || theme === "dark" ? theme : "auto";
  }

  #names(attribute: string): string[] {
    return this.#element.getAttribute(attribute)?.match(/[\w-]+/g) ?? [];
  }
}

/** A host that reads the scenario, changes the model and sets it again means the same data and zoom. */
function isEditOf(lab: Lab, { scenario, recording }: Work): boolean {
  return !recording && JSON.stringify(lab.scenario.peek().source) === JSON.stringify(scenario.source);
}

/** A slide deck cannot see that a field in a shadow root has the focus, and would turn the page on its arrows. */
function keepTypingInside(event: Event): void {
  const isField = (event.target as Element).matches("input, select, textarea, button, [tabindex]");
  if (isField && (event as KeyboardEvent).key !== "Escape") event.stopPropagation();
}
