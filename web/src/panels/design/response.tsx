import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Complex, FrequencyResponse } from "../../api/index.ts";
import { formatNumber } from "../../controls/index.ts";
import type { LabProps } from "../../lab/types.ts";
import { designWords as words } from "../../locales/design.ts";
import type { Label } from "../../locales/words.ts";
import { TimePlot, XyPlot, type XyTrace } from "../../plots/index.ts";

/** Zeros beyond this would shrink the unit circle to a dot. */
const FARTHEST = 3;
const ANGLES = Array.from({ length: 97 }, (_, step) => (step * Math.PI) / 48);
const CIRCLE: XyTrace = {
  label: words.circle,
  color: "muted",
  mark: "dashed",
  x: ANGLES.map(Math.cos),
  y: ANGLES.map(Math.sin),
};

function size({ re, im }: Complex): number {
  return Math.hypot(re, im);
}

function points(roots: readonly Complex[]): Pick<XyTrace, "x" | "y"> {
  return { x: roots.map(({ re }) => re), y: roots.map(({ im }) => im) };
}

export function PolesAndZeros({ lab, response }: LabProps & { response: FrequencyResponse }): JSX.Element {
  const { poles, zeros } = response;
  const near = zeros?.filter((zero) => size(zero) <= FARTHEST) ?? [];
  const traces: XyTrace[] = [
    { label: words.poles, color: "estimate", mark: "crosses", ...points(poles) },
    { label: words.zeros, color: "measurement", mark: "rings", ...points(near) },
  ];
  const radius = poles[0] && size(poles[0]);
  const notes = [
    radius
      ? lab.t(words.slowest, {
          radius: formatNumber(radius, radius > 0.999 ? 8 : 3),
          steps: Math.ceil(Math.log(0.01) / Math.log(radius)),
        })
      : lab.t(words.noPoles),
    zeros && zeros.length > near.length && lab.t(words.farZeros, { count: zeros.length - near.length }),
    !zeros && lab.t(words.manyZeros),
  ];
  return (
    <div>
      <XyPlot
        lab={lab}
        title={words.plane}
        traces={[...traces.filter(({ x }) => x.length > 0), CIRCLE]}
        xLabel={words.real}
        yLabel={words.imaginary}
        height={330}
        equal
      />
      <p class="muted small">{notes.filter(Boolean).join(" ")}</p>
    </div>
  );
}

/** In degrees, with a gap where the angle wraps round, so that no line crosses the plot there. */
function degrees(phase: Float64Array): Float64Array {
  return phase.map((angle, at) =>
    Math.abs(angle - (phase[at - 1] ?? angle)) > Math.PI ? Number.NaN : (angle * 180) / Math.PI,
  );
}

export function GainAndPhase(props: LabProps & { title: Label; response: FrequencyResponse }): JSX.Element {
  const { lab, title, response } = props;
  const phase = useMemo(() => degrees(response.phase), [response]);
  const shared = { lab, x: response.frequency, xLabel: words.frequency, height: 170 };
  return (
    <div class="stack">
      <TimePlot
        {...shared}
        title={title}
        yLabel={words.gain}
        traces={[{ label: words.gain, color: "estimate", values: response.gain }]}
        levels={[{ value: 0 }]}
      />
      <TimePlot
        {...shared}
        title={words.phase}
        yLabel={words.degrees}
        traces={[{ label: words.phase, color: "estimate", values: phase }]}
        levels={[{ value: 0 }]}
      />
    </div>
  );
}
