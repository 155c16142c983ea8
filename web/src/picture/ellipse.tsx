import type { JSX } from "preact";
import { formatNumber } from "../controls/index.ts";
import { pictureWords as words } from "../locales/picture.ts";
import { plotWords } from "../locales/plots.ts";
import { type Projection, project } from "../plots/projection.ts";
import { clamp } from "../plots/ranges.ts";
import { TURN } from "../plots/surface.ts";
import { Arrow, type DrawingProps, formatBeside, pathThrough, ticksOf } from "./drawing.tsx";
import { dot, type Grip, Handle, type Point, shifted, stretched, takeHold } from "./grips.tsx";
import { useSteadyRange } from "./motion.ts";
import {
  deviationOf,
  entry,
  estimateAt,
  isBounded,
  meanOf,
  mix,
  predictionAt,
  type Reading,
  reachOf,
  type Scene,
  type Shape,
  sharesAt,
  Z_95,
} from "./scene.ts";
import { classOf, type TermName } from "./terms.ts";

/** The 95% ellipse lies this many standard deviations out: √(−2 ln 0.05). */
const RADIUS_95 = 2.447747;
const MARGIN = { top: 4, right: 4, bottom: 42, left: 54 };
const CORNERS = 72;
const FLOW_ARROWS = 8;
/** In px: longer than any strip that can be seen. */
const FAR = 4000;

/** The Cholesky factor [[a, 0], [b, c]] of a covariance, which takes the unit circle to its ellipse. */
function rootOf(shape: Shape): [a: number, b: number, c: number] {
  const a = deviationOf(shape, 0);
  const b = a > 0 ? entry(shape.covariance, 0, 1) / a : 0;
  return [a, b, Math.sqrt(Math.max(0, deviationOf(shape, 1) ** 2 - b * b))];
}

function onRim(shape: Shape, angle: number): Point {
  const [a, b, c] = rootOf(shape);
  const [cos, sin] = [RADIUS_95 * Math.cos(angle), RADIUS_95 * Math.sin(angle)];
  return [meanOf(shape, 0) + a * cos, meanOf(shape, 1) + b * cos + c * sin];
}

/** Where the model takes some states on the last estimate's rim: the faster ones go further. */
function flowOf({ before, carried, cross }: NonNullable<Scene["motion"]>): [from: Point, to: Point][] {
  const [a, b, c] = rootOf(before);
  if (!(a > 0 && c > 0)) return [];
  return Array.from({ length: FLOW_ARROWS }, (_, at) => {
    const angle = (TURN * (at + 0.5)) / FLOW_ARROWS;
    // P⁻¹ (rim − centre), which `cross` turns into the moved state's offset.
    const second = (RADIUS_95 * Math.sin(angle)) / c;
    const first = (RADIUS_95 * Math.cos(angle) - b * second) / a;
    const moved = (axis: number): number =>
      meanOf(carried, axis) + entry(cross, axis, 0) * first + entry(cross, axis, 1) * second;
    return [onRim(before, angle), [moved(0), moved(1)]];
  });
}

/** A reading's strip on the screen: the direction `across` it, and the px that one unit of the reading spans. */
function stripOf({ h: [first = 0, second = 0] }: Reading, { width, height, x, y }: Projection) {
  const slope: Point = [(first * (x[1] - x[0])) / width, (-second * (y[1] - y[0])) / height];
  const perUnit = 1 / Math.hypot(...slope);
  const across: Point = [slope[0] * perUnit, slope[1] * perUnit];
  const atMiddle = (first * (x[0] + x[1]) + second * (y[0] + y[1])) / 2;
  /** The point with this reading that is nearest to the middle, moved along the strip by a share of the room. */
  const pointAt = (value: number, along = 0): Point => {
    const off = clamp((value - atMiddle) * perUnit, -FAR, FAR);
    return [
      width * (0.5 + along * across[1]) + off * across[0],
      height * (0.5 - along * across[0]) + off * across[1],
    ];
  };
  const line = (value: number): string => pathThrough([pointAt(value, -4), pointAt(value, 4)]);
  const band = (value: number, reach: number): string =>
    `${pathThrough([pointAt(value - reach, -4), pointAt(value - reach, 4), pointAt(value + reach, 4), pointAt(value + reach, -4)])}Z`;
  return { across, perUnit, pointAt, line, band };
}

/** Two states: the ellipse that the model shears, the measurement's strip, and what is left of both. */
export function Ellipse({
  lab,
  scene,
  progress,
  size,
  names,
  sensorName,
  truth,
  isHeld,
  handling,
}: DrawingProps): JSX.Element {
  const { motion, predicted, readings, states } = scene;
  const width = Math.max(1, size.width - MARGIN.left - MARGIN.right);
  const height = Math.max(1, size.height - MARGIN.top - MARGIN.bottom);
  const x = useSteadyRange(reachOf(scene, 0, RADIUS_95), isHeld);
  const y = useSteadyRange(reachOf(scene, 1, RADIUS_95 * 1.1), isHeld);
  const projection = project({ width, height }, x, y);
  const { px, py } = projection;
  const place = ([across, up]: readonly number[]): Point => [px(across ?? 0), py(up ?? 0)];
  const inView = ([left, top]: Point): Point => [clamp(left, 8, width - 8), clamp(top, 8, height - 8)];
  const shares = sharesAt(progress);
  const [prediction, estimate] = [predictionAt(scene, progress), estimateAt(scene, progress)];
  const isPredicted = isBounded(predicted);
  const centre = place(predicted.mean);

  const outline = (shape: Shape): string =>
    `${pathThrough(Array.from({ length: CORNERS }, (_, at) => place(onRim(shape, (TURN * at) / CORNERS))))}Z`;

  function ellipse(shape: Shape, middle: TermName, spread: TermName, grip?: Grip): JSX.Element | false {
    const [cx, cy] = place(shape.mean);
    return (
      isBounded(shape) && (
        <>
          <path
            class={`mark shape ${classOf(spread)} ${grip ? "draggable" : ""}`}
            d={outline(shape)}
            onPointerDown={(event) =>
              grip && handling && event.pointerType !== "touch" && takeHold(event, grip, handling)
            }
          />
          <circle class={`mark ${classOf(middle)}`} cx={cx} cy={cy} r={3.5} />
        </>
      )
    );
  }

  /** Each state's own 95% range, along its axis. The unmeasured state's is seen to shrink there. */
  function shadows(shape: Shape, term: TermName, inset: number): JSX.Element {
    const ends = (axis: number): number[] =>
      [-Z_95, Z_95].map((reach) => meanOf(shape, axis) + reach * deviationOf(shape, axis));
    const bars = [
      ends(0).map((end): Point => [px(end), height - inset]),
      ends(1).map((end): Point => [inset, py(end)]),
    ];
    const bounded = bars.filter((_, axis) => Number.isFinite(deviationOf(shape, axis)));
    return <path class={`mark shadow ${classOf(term)}`} d={bounded.map(pathThrough).join("")} />;
  }

  const name = lab.t(words.prediction);
  const rim = inView(place(onRim(predicted, TURN / 2)));
  const lever = Math.hypot(rim[0] - centre[0], rim[1] - centre[1]);
  const outwards: Point = lever > 0 ? [(rim[0] - centre[0]) / lever, (rim[1] - centre[1]) / lever] : [-1, 0];
  const ownGrips: Grip[] = [
    {
      term: "predicted",
      label: lab.t(words.move, { name }),
      value: meanOf(predicted),
      text: predicted.mean.map((mean, axis) => formatBeside(mean, deviationOf(predicted, axis))).join("; "),
      at: inView(centre),
      moved: ([across, down]) => ({
        predictionShift: shifted(
          handling?.whatIf.predictionShift,
          [states[0] ?? 0, (across * (x[1] - x[0])) / width],
          [states[1] ?? 0, (-down * (y[1] - y[0])) / height],
        ),
      }),
    },
    {
      term: "predictedSpread",
      label: lab.t(words.widen, { name }),
      value: deviationOf(predicted),
      text: [0, 1].map((axis) => formatNumber(deviationOf(predicted, axis), 3)).join("; "),
      at: rim,
      along: outwards,
      moved: (by) => ({
        predictionWidth: stretched(handling?.whatIf.predictionWidth, lever, dot(by, outwards)),
      }),
    },
  ];
  const sensed = readings.map((reading) => {
    const { channel, value, deviation } = reading;
    const strip = stripOf(reading, projection);
    const sensor = readings.length > 1 ? sensorName(channel) : lab.t(plotWords.measurement);
    const grips: Grip[] = [
      {
        term: "measured",
        label: lab.t(words.move, { name: sensor }),
        value,
        text: formatBeside(value, deviation),
        at: inView(strip.pointAt(value, -0.38)),
        along: strip.across,
        moved: (by) => ({
          measurementShift: shifted(handling?.whatIf.measurementShift, [
            channel,
            dot(by, strip.across) / strip.perUnit,
          ]),
        }),
      },
      {
        term: "measuredSpread",
        label: lab.t(words.widen, { name: sensor }),
        value: deviation,
        text: formatNumber(deviation, 3),
        at: inView(strip.pointAt(value + Z_95 * deviation, -0.27)),
        along: strip.across,
        moved: (by) => ({
          measurementWidth: stretched(
            handling?.whatIf.measurementWidth,
            Z_95 * deviation * strip.perUnit,
            dot(by, strip.across),
          ),
        }),
      },
    ];
    return { ...reading, strip, grips };
  });
  const grips = [
    ...(progress >= 1 ? ownGrips : []),
    ...(progress >= 2 ? sensed.flatMap((each) => each.grips) : []),
  ];

  const [across, up] = [ticksOf(x, width, 50), ticksOf(y, height, 32)];
  const [trueLeft, trueTop] = place(truth ?? []);
  return (
    <>
      <svg width={size.width} height={size.height} aria-hidden="true">
        <g transform={`translate(${MARGIN.left} ${MARGIN.top})`}>
          {across.ticks.map(({ share, text }) => (
            <g key={text} class="tick">
              <path d={`M${share * width},0V${height}`} />
              {(1 - share) * width > 8 && (
                <text x={share * width} y={height + 16}>
                  {text}
                </text>
              )}
            </g>
          ))}
          {up.ticks.map(({ share, text }) => (
            <g key={text} class="tick upright">
              <path d={`M0,${(1 - share) * height}H${width}`} />
              <text x={-6} y={Math.max(6, (1 - share) * height + 4)}>
                {text}
              </text>
            </g>
          ))}
          <text class="axis-name" x={width / 2} y={height + 37}>{`${names[0]} ${across.note}`}</text>
          <text
            class="axis-name"
            transform={`translate(${12 - MARGIN.left} ${height / 2}) rotate(-90)`}
          >{`${names[1]} ${up.note}`}</text>
          <svg width={width} height={height} aria-hidden="true">
            {sensed.map(
              ({ channel, value, deviation, expected, expectedDeviation, strip, grips: [grip] }) => (
                <g key={channel}>
                  {isPredicted && (
                    <>
                      <path
                        class={`hint pale ${classOf("innovationSpread")}`}
                        d={strip.band(expected, Z_95 * expectedDeviation)}
                      />
                      <path class={`hint level ${classOf("sensing")}`} d={strip.line(expected)} />
                    </>
                  )}
                  {shares.measure > 0 && (
                    <g opacity={shares.measure}>
                      <path
                        class={`mark shape draggable ${classOf("measuredSpread")}`}
                        d={strip.band(value, Z_95 * deviation * shares.measure)}
                        onPointerDown={(event) =>
                          grip && handling && event.pointerType !== "touch" && takeHold(event, grip, handling)
                        }
                      />
                      <path class={`mark stem ${classOf("measured")}`} d={strip.line(value)} />
                    </g>
                  )}
                </g>
              ),
            )}
            {motion && (
              <>
                <g opacity={mix(1, 0.3, shares.measure)} class="fading">
                  {ellipse(motion.before, "before", "beforeSpread")}
                  <g opacity={1 - shares.measure} class="fading flow">
                    {flowOf(motion).map(([from, to], at) => (
                      <Arrow
                        key={at}
                        term="motion"
                        from={place(from)}
                        to={place([0, 1].map((axis) => mix(from[axis] ?? 0, to[axis] ?? 0, shares.move)))}
                      />
                    ))}
                  </g>
                </g>
                <path
                  class={`hint pale ${classOf("noise")}`}
                  fill-rule="evenodd"
                  d={outline(motion.carried) + outline(predicted)}
                />
              </>
            )}
            {ellipse(prediction, "predicted", "predictedSpread", ownGrips[0])}
            {shadows(prediction, "predictedSpread", 3)}
            {isPredicted &&
              sensed.map(({ channel, value, expected, strip }) => {
                const length = clamp((value - expected) * strip.perUnit * shares.measure, -FAR, FAR);
                const tip: Point = [
                  centre[0] + length * strip.across[0],
                  centre[1] + length * strip.across[1],
                ];
                return <Arrow key={channel} term="innovation" from={centre} to={tip} />;
              })}
            {shares.correct > 0 && (
              <g class="result" opacity={Math.min(1, 4 * shares.correct)}>
                {ellipse(estimate, "after", "afterSpread")}
                {shadows(estimate, "afterSpread", 9)}
                {isPredicted && <Arrow term="gain" from={centre} to={place(estimate.mean)} />}
              </g>
            )}
            {truth && <path class="truth cross" d={`M${trueLeft - 5},${trueTop}h10m-5,-5v10`} />}
          </svg>
        </g>
      </svg>
      <div class="grips" style={{ left: `${MARGIN.left}px`, top: `${MARGIN.top}px` }}>
        {handling && grips.map((grip) => <Handle key={grip.label} grip={grip} handling={handling} />)}
      </div>
    </>
  );
}
