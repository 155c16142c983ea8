import { FilterlabError } from "../api/error.ts";
import type { Estimate, Simulation } from "../api/index.ts";
import { linkWords } from "../locales/link.ts";
import { supportWords } from "../locales/support.ts";
import type { Scenario } from "../scenario/schema.ts";
import type { Opening, Page, Session } from "./session.ts";
import { isBrowserSupported } from "./support.ts";

/** The numbers behind the plots. */
export interface LabResult {
  data: Simulation["data"];
  /** Absent for real data. */
  truth?: Simulation["truth"];
  estimate: Estimate;
}

/** An attribute that chooses what the lab shows. The others choose how. */
const CONTENT = ["lesson", "step", "scenario", "src"];
const APPEARANCE = ["lang", "theme", "show", "hide"];

// The room is held from the start, so that the host page does not jump when the lab arrives.
const HOST_STYLE = `
  :host { display: block; }
  :host([state="waiting"]) { min-height: 480px; }
  :host([hidden]) { display: none !important; }`;

/** `<filter-lab>`. It loads the lab itself only when it comes into view. */
export class FilterLabElement extends HTMLElement {
  static readonly observedAttributes = [...CONTENT, ...APPEARANCE];

  readonly #root = this.attachShadow({ mode: "open" });
  readonly #page?: Page;
  readonly #visibility = new IntersectionObserver(
    (entries) => entries.some((entry) => entry.isIntersecting) && this.#start(),
    { rootMargin: "200px" },
  );
  /** Changes whenever the element leaves the page, which voids a start that is under way. */
  #stay?: symbol;
  #session?: Session;
  /** What to open at the next start, in place of what the attributes say. */
  #kept?: Opening;

  /** Only the site passes a `page`: there the lab is the whole document. */
  constructor(page?: Page) {
    super();
    this.#page = page;
  }

  /** A copy of the present scenario. Setting it opens another, which the user can undo. */
  get scenario(): Scenario | undefined {
    return structuredClone((this.#session?.work() ?? this.#kept)?.scenario);
  }

  set scenario(scenario: Scenario | undefined) {
    if (scenario === undefined) return;
    // Through JSON, since a framework may hand over a proxy, and the host may go on to change its object.
    const opening = { scenario: JSON.parse(JSON.stringify(scenario)), unchecked: true };
    if (this.#session) void this.#session.open(opening);
    else this.#kept = opening;
  }

  /** The last result, once there is one. */
  get result(): LabResult | undefined {
    return this.#session?.result();
  }

  connectedCallback(): void {
    if (this.#stay) return;
    if (!isBrowserSupported()) {
      this.#refuse(new FilterlabError("browser", "unsupported", supportWords.oldBrowser));
      return;
    }
    this.#stay = Symbol();
    this.#adoptEarlyScenario();
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(HOST_STYLE);
    if (this.#root.adoptedStyleSheets.length === 0) this.#root.adoptedStyleSheets = [sheet];
    this.setAttribute("state", "waiting");
    if (this.#page) this.#start();
    else this.#visibility.observe(this);
  }

  disconnectedCallback(): void {
    // A move within the page disconnects the element for an instant, and must not stop it.
    queueMicrotask(() => {
      if (this.isConnected) return;
      this.#stay = undefined;
      this.#visibility.disconnect();
      this.#kept = this.#session?.work() ?? this.#kept;
      this.#session?.stop();
      this.#session = undefined;
      this.setAttribute("state", "waiting");
    });
  }

  attributeChangedCallback(name: string, before: string | null, after: string | null): void {
    if (before === after) return;
    if (CONTENT.includes(name)) {
      this.#kept = undefined;
      void this.#session?.open();
    } else {
      this.#session?.applyAttribute(name);
    }
  }

  /** A property set before the element was defined hides the accessor. */
  #adoptEarlyScenario(): void {
    if (!Object.hasOwn(this, "scenario")) return;
    const { scenario } = this;
    Reflect.deleteProperty(this, "scenario");
    this.scenario = scenario;
  }

  async #start(): Promise<void> {
    this.#visibility.disconnect();
    const stay = this.#stay;
    const loaded = await import("./session.ts").catch(reportError);
    if (stay !== this.#stay || this.#session) return;
    if (!loaded) return this.#refuse(new FilterlabError("", "load", linkWords.labNotLoaded));
    this.#root.textContent = "";
    this.#session = new loaded.Session(this, this.#root, this.#kept, this.#page);
    this.#kept = undefined;
  }

  /** With no lab to choose a language or lay out a message, this says it plainly in all. */
  #refuse(refusal: FilterlabError): void {
    this.#root.textContent = Object.values(refusal.text).join(" ");
    this.setAttribute("state", "refused");
    this.dispatchEvent(new CustomEvent("filterlab-error", { detail: refusal, bubbles: true }));
  }
}

export function defineElement(): void {
  if (!customElements.get("filter-lab")) customElements.define("filter-lab", FilterLabElement);
}

declare global {
  interface HTMLElementTagNameMap {
    "filter-lab": FilterLabElement;
  }
}
