import { useComputed } from "@preact/signals";
import type { JSX } from "preact";
import { init } from "../api/index.ts";
import { IconButton } from "../controls/index.ts";
import { Lazy, type Loader } from "../controls/lazy.tsx";
import { canFit, hasDesign, hasFormulas, hasMembers, isStateSpace } from "../kinds/index.ts";
import { labWords, panelWords } from "../locales/lab.ts";
import type { Scenario } from "../scenario/schema.ts";
import type { Panel } from "./parts.ts";
import type { Lab, LabProps } from "./types.ts";

type Place = "above" | "beside" | "within" | "below";

interface PanelSpec {
  name: Exclude<Panel, "lessons">;
  place: Place;
  load: Loader<LabProps>;
  suits?: (scenario: Scenario) => boolean;
  /** A lecturer's tool, which is of no use without this other panel. */
  needs?: Panel;
}

const isSimulated = ({ source }: Scenario): boolean => source.kind === "simulation";

/** For a panel that needs more than the small wasm module of the first screen. */
async function withEngine<Module>(module: Promise<Module>): Promise<Module> {
  return (await Promise.all([module, init()]))[0];
}

const SPECS: readonly PanelSpec[] = [
  { name: "share", place: "above", load: () => import("../share/index.tsx") },
  { name: "data", place: "above", load: () => withEngine(import("../panels/data/index.tsx")) },
  { name: "author", place: "beside", load: () => import("../authoring/lesson.tsx"), needs: "lessons" },
  { name: "names", place: "beside", load: () => import("../authoring/names.tsx"), needs: "model" },
  { name: "model", place: "beside", load: () => import("./editor/index.tsx") },
  { name: "experiments", place: "beside", load: () => withEngine(import("./experiments/index.tsx")) },
  { name: "diagnostics", place: "below", load: () => withEngine(import("../panels/diagnostics/index.tsx")) },
  {
    name: "step",
    place: "within",
    load: () => import("../panels/step/index.tsx"),
    suits: ({ model }) => isStateSpace(model),
  },
  {
    name: "race",
    place: "below",
    load: () => withEngine(import("../equations/race.tsx")),
    suits: ({ model }) => hasFormulas(model),
  },
  {
    name: "inside",
    place: "below",
    load: () => import("../equations/inside.tsx"),
    suits: ({ model }) => hasFormulas(model) || hasMembers(model),
  },
  {
    name: "design",
    place: "below",
    load: () => import("../panels/design/index.tsx"),
    suits: ({ model }) => hasDesign(model),
  },
  {
    name: "monte-carlo",
    place: "below",
    load: () => withEngine(import("../panels/monte-carlo/index.tsx")),
    suits: isSimulated,
  },
  {
    name: "fit",
    place: "below",
    load: () => withEngine(import("../panels/fit/index.tsx")),
    suits: ({ model }) => canFit(model),
  },
];

const loadLessons: Loader<LabProps> = () => import("../lessons/index.tsx");

function isOffered(lab: Lab, { name, place, suits, needs }: PanelSpec): boolean {
  const scenario = lab.scenario.value;
  // While the filter follows the pointer, there is no record to examine.
  if (scenario.view?.pointer && place !== "above" && name !== "model" && !needs) return false;
  if (needs && lab.hiddenByHost.value.has(needs)) return false;
  return !lab.hidden.value.has(name) && (suits?.(scenario) ?? true);
}

/** The panels that pass a test. The caller renders again only when that list changes, not at every edit. */
function usePanels(test: (spec: PanelSpec) => boolean): PanelSpec[] {
  const names = useComputed(() => SPECS.map((spec) => (test(spec) ? spec.name : "")).join()).value.split(",");
  return SPECS.filter(({ name }) => names.includes(name));
}

/** Opens a panel, and takes the view and the keyboard to it. */
export function revealPanel(lab: Lab, panel: Panel): void {
  lab.setOpen(panel, true);
  requestAnimationFrame(() => {
    const card = lab.root.querySelector<HTMLElement>(`[data-panel="${panel}"]`);
    card?.focus({ preventScroll: true });
    card?.scrollIntoView({ block: "nearest" });
  });
}

export function PanelButton({
  lab,
  panel,
  children,
}: LabProps & { panel: Panel; children?: JSX.Element }): JSX.Element | null {
  if (lab.hidden.value.has(panel)) return null;
  const open = lab.isOpen(panel);
  return (
    <button
      type="button"
      data-opens={panel}
      aria-expanded={open}
      onClick={() => (open ? lab.setOpen(panel, false) : revealPanel(lab, panel))}
    >
      {children}
      <span>{lab.t(panelWords[panel])}</span>
    </button>
  );
}

export function PanelSwitches({ lab }: LabProps): JSX.Element {
  const offered = usePanels((spec) => {
    // A lecturer's tools keep out of the way of the course, and of someone else's page.
    const { lesson } = lab.scenario.value;
    const isListed = !spec.needs || lab.isOpen(spec.name) || (lab.standalone && (!lesson || !!lesson.file));
    return spec.place !== "above" && isListed && isOffered(lab, spec);
  });
  const groups = [offered.filter(({ needs }) => !needs), offered.filter(({ needs }) => needs).reverse()];
  return (
    <>
      {groups.map(
        (group, at) =>
          group.length > 0 && (
            <fieldset
              key={at}
              class="switches"
              aria-label={lab.t(at ? labWords.forLecturers : labWords.explore)}
            >
              {group.map(({ name }) => (
                <PanelButton key={name} lab={lab} panel={name} />
              ))}
            </fieldset>
          ),
      )}
    </>
  );
}

function Card({ lab, spec: { name, load } }: LabProps & { spec: PanelSpec }): JSX.Element {
  const title = lab.t(panelWords[name]);
  function close(): void {
    lab.setOpen(name, false);
    lab.root.querySelector<HTMLElement>(`[data-opens="${name}"]`)?.focus();
  }
  return (
    <section class="card panel" data-panel={name} aria-label={title} tabIndex={-1}>
      <div class="panel-head">
        <h2>{title}</h2>
        <IconButton icon="close" label={lab.t(labWords.close, { title })} onClick={close} />
      </div>
      <Lazy lab={lab} load={load} props={{ lab }} />
    </section>
  );
}

export function Panels({ lab, place }: LabProps & { place: Place }): JSX.Element | null {
  const open = usePanels((spec) => spec.place === place && isOffered(lab, spec) && lab.isOpen(spec.name));
  if (open.length === 0) return null;
  return (
    <div class={`panels ${place}`}>
      {open.map((spec) => (
        <Card key={spec.name} lab={lab} spec={spec} />
      ))}
    </div>
  );
}

export function Lesson({ lab }: LabProps): JSX.Element | null {
  const wanted = useComputed(() => lab.scenario.value.lesson !== undefined || lab.isOpen("lessons"));
  if (!wanted.value || lab.hidden.value.has("lessons")) return null;
  return (
    <section class="card panel" data-panel="lessons" aria-label={lab.t(panelWords.lessons)} tabIndex={-1}>
      <Lazy lab={lab} load={loadLessons} props={{ lab }} />
    </section>
  );
}
