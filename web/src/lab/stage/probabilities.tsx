import type { JSX } from "preact";
import { equationWords as words } from "../../locales/equations.ts";
import { fill } from "../../locales/words.ts";
import { TimePlot, type Trace } from "../../plots/index.ts";
import type { RunProps } from "./index.tsx";
import { remembered } from "./remembered.ts";

const MARKS = ["line", "dashed", "dash-dot", "dotted"] as const;

/** Just above the curves, in the rows where the world follows that model. */
const whereTrue = remembered((truth) => truth.map((share) => (share === 1 ? 1.1 : Number.NaN)));

/** How likely each model of a switching one is, under a strip of the model that the world follows. */
export default function ProbabilityPlot({
  lab,
  run: { scenario, estimate, simulation },
}: RunProps): JSX.Element {
  const probability = estimate.probability ?? [];
  const truth = scenario.lesson?.hide?.includes("truth") ? undefined : simulation?.traces.probability;
  const known = truth?.length === probability.length ? truth : [];
  const traces = probability.flatMap((values, color): Trace[] => {
    const label = scenario.labels?.models?.[color]?.name ?? fill(words.member, { number: color + 1 });
    const strip = known[color];
    const own: Trace = { label, values, color, mark: MARKS[color % MARKS.length] };
    return strip ? [own, { label: "", values: whereTrue(strip, strip), color, mark: "points" }] : [own];
  });
  const title = known.length > 0 ? words.probabilitiesAndTruth : words.probabilities;
  return <TimePlot lab={lab} name="parameters" title={title} traces={traces} sharedX />;
}
