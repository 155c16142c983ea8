import type { JSX } from "preact";
import { formatNumber } from "../controls/index.ts";
import { pictureWords as words } from "../locales/picture.ts";
import { plotWords } from "../locales/plots.ts";
import { clamp } from "../plots/ranges.ts";
import { Arrow, type DrawingProps, formatBeside, pathThrough, ticksOf, widthOf } from "./drawing.tsx";
import { type Grip, Handle, type Point, shifted, stretched, takeHold } from "./grips.tsx";
import { useSteadyRange } from "./motion.ts";
import {
  asShape,
  deviationOf,
  estimateAt,
  isBounded,
  meanOf,
  mix,
  predictionAt,
  reachOf,
  type Shape,
  sharesAt,
  Z_95,
} from "./scene.ts";
import { classOf, type TermName } from "./terms.ts";

/** In px: the room above the tallest curve, and below the curves for the arrows, the ticks and the axis's name. */
const TOP = 26;
const BOTTOM = 62;
const SIDE = 10;
/** A curve's height one standard deviation from its peak, where the handle for its width sits. */
const SHOULDER = Math.exp(-0.5);
const CURVE_POINTS = 96;

/** One state's prediction and measurement as bell curves of equal area, and the narrower one that they make. */
export function Bells({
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
  const { width, height } = size;
  const { motion, predicted, readings, after } = scene;
  const range = useSteadyRange(reachOf(scene, 0, 2.7), isHeld);
  const perUnit = width / (range[1] - range[0]);
  const px = (value: number): number => clamp((value - range[0]) * perUnit, -1e5, 1e5);
  const inView = (left: number): number => clamp(left, SIDE, width - SIDE);
  const floor = height - BOTTOM;
  const shares = sharesAt(progress);

  // An exact value is a spike, which is drawn as the narrowest curve that can be seen.
  const spreadOf = (shape: Shape): number => clamp(deviationOf(shape) * perUnit, 1.5, 1e5);
  const narrowest = Math.min(
    ...[after, predicted, motion?.before ?? after, motion?.carried ?? after].map(spreadOf),
  );
  const riseOf = (shape: Shape): number => (floor - TOP) * Math.min(1, narrowest / spreadOf(shape));
  const peakOf = (shape: Shape): Point => [px(meanOf(shape)), floor - riseOf(shape)];

  function outline(shape: Shape, grown = 1): string {
    const [centre, spread, rise] = [px(meanOf(shape)), spreadOf(shape), riseOf(shape) * grown];
    const [from, to] = [Math.max(-5, centre - 4 * spread), Math.min(width + 5, centre + 4 * spread)];
    const points = Array.from({ length: CURVE_POINTS + 1 }, (_, at): Point => {
      const left = mix(from, to, at / CURVE_POINTS);
      return [left, floor - rise * Math.exp(-0.5 * ((left - centre) / spread) ** 2)];
    });
    return pathThrough([[from, floor], ...points, [to, floor]]);
  }

  function bell(
    shape: Shape,
    centre: TermName,
    spread: TermName,
    grip?: Grip,
    grown = 1,
  ): JSX.Element | false {
    const [left] = peakOf(shape);
    return (
      isBounded(shape) && (
        <>
          <path
            class={`mark shape ${classOf(spread)} ${grip ? "draggable" : ""}`}
            d={outline(shape, grown)}
            onPointerDown={(event) =>
              grip && handling && event.pointerType !== "touch" && takeHold(event, grip, handling)
            }
          />
          <g class={`mark ${classOf(centre)}`}>
            <path
              class="stem"
              d={pathThrough([
                [left, floor],
                [left, floor - riseOf(shape) * grown],
              ])}
            />
            <circle cx={left} cy={floor} r={3.5} />
          </g>
        </>
      )
    );
  }

  /** The handles on a curve's peak and on one of its shoulders. */
  function gripsOf(
    shape: Shape,
    name: string,
    side: number,
    moves: Pick<Grip, "term" | "moved">,
    widens: TermName,
  ): Grip[] {
    const [left, top] = peakOf(shape);
    const shoulder = inView(left + side * Math.max(spreadOf(shape), 18));
    const field = widens === "predictedSpread" ? "predictionWidth" : "measurementWidth";
    const deviation = deviationOf(shape);
    return [
      {
        ...moves,
        label: lab.t(words.move, { name }),
        value: meanOf(shape),
        text: formatBeside(meanOf(shape), deviation),
        at: [inView(left), top],
        along: [1, 0],
      },
      {
        term: widens,
        label: lab.t(words.widen, { name }),
        value: deviation,
        text: formatNumber(deviation, 3),
        at: [shoulder, floor - riseOf(shape) * SHOULDER],
        along: [side, 0],
        moved: ([across]) => ({
          [field]: stretched(handling?.whatIf[field], Math.abs(shoulder - left), side * across),
        }),
      },
    ];
  }

  const sensed = readings.map((reading) => {
    const shape = asShape(reading);
    const name = readings.length > 1 ? sensorName(reading.channel) : lab.t(plotWords.measurement);
    const moved: Grip["moved"] = ([across]) => ({
      measurementShift: shifted(handling?.whatIf.measurementShift, [
        reading.channel,
        ((reading.h[0] ?? 1) * across) / perUnit,
      ]),
    });
    return {
      reading,
      shape,
      name,
      grips: gripsOf(
        shape,
        name,
        meanOf(shape) < meanOf(predicted) ? -1 : 1,
        { term: "measured", moved },
        "measuredSpread",
      ),
    };
  });
  const [first] = sensed;
  // Names and handles go on the sides that face away from each other.
  const side = first && meanOf(first.shape) < meanOf(predicted) ? -1 : 1;
  const movePrediction: Grip["moved"] = ([across]) => ({
    predictionShift: shifted(handling?.whatIf.predictionShift, [scene.states[0] ?? 0, across / perUnit]),
  });
  const ownGrips = gripsOf(
    predicted,
    lab.t(words.prediction),
    -side,
    { term: "predicted", moved: movePrediction },
    "predictedSpread",
  );
  const grips = [
    ...(progress >= 1 ? ownGrips : []),
    ...(progress >= 2 ? sensed.flatMap((each) => each.grips) : []),
  ];

  /** A name beside a peak, on its `side`, or above it. It takes the first place where it covers no handle or other name. */
  const taken = [...ownGrips, ...sensed.flatMap((each) => each.grips)].map(({ at: [x, y] }) => ({
    x,
    y: y + 4,
    half: 7,
  }));
  function label(
    shape: Shape,
    text: string,
    term: TermName,
    side: number,
    opacity: number,
  ): JSX.Element | false {
    if (!isBounded(shape) || opacity === 0) return false;
    const [left, top] = peakOf(shape);
    const half = widthOf(text) / 2;
    const reach = half + 10 + Math.min(30, 0.4 * spreadOf(shape));
    const placeAt = (across: number, down: number): (typeof taken)[number] => ({
      x: clamp(left + across * reach, half + 2, width - half - 2),
      y: top + down,
      half,
    });
    const places = [side, -side].flatMap((across) => [-12, -28, 6, 22].map((down) => placeAt(across, down)));
    const place =
      places.find(
        ({ x, y }) =>
          y > 10 &&
          taken.every((other) => Math.abs(other.x - x) > half + other.half || Math.abs(other.y - y) > 14),
      ) ?? placeAt(side, -12);
    taken.push(place);
    return (
      <text class={`name ${classOf(term)}`} x={place.x} y={place.y} opacity={opacity}>
        {text}
      </text>
    );
  }

  const [prediction, estimate] = [predictionAt(scene, progress), estimateAt(scene, progress)];
  const centre = px(meanOf(predicted));
  const isPredicted = isBounded(predicted);
  const expectedReach = first
    ? (Z_95 * first.reading.expectedDeviation * perUnit) / Math.abs(first.reading.h[0] ?? 1)
    : 0;
  const { ticks, note } = ticksOf(range, width, 56);
  const axis = floor + 24;
  return (
    <>
      <svg width={width} height={height} aria-hidden="true">
        {ticks.map(({ share, text }) => (
          <g key={text} class="tick">
            <path d={`M${share * width},${TOP - 10}V${axis}`} />
            {share * width > 12 && (1 - share) * width > 12 && (
              <text x={share * width} y={axis + 15}>
                {text}
              </text>
            )}
          </g>
        ))}
        <text class="axis-name" x={width / 2} y={height - 5}>{`${names[0]} ${note}`}</text>
        <path class="axis" d={`M0,${floor}H${width}`} />
        {truth && <path class="truth" d={`M${px(truth[0] ?? 0)},${floor - 22}V${axis}`} />}

        {first && isPredicted && (
          <>
            <rect
              class={`hint pale ${classOf("innovationSpread")}`}
              x={centre - expectedReach}
              width={2 * expectedReach}
              y={TOP - 10}
              height={axis - TOP + 10}
            />
            <path class={`hint level ${classOf("sensing")}`} d={`M${centre},${TOP - 10}V${axis}`} />
          </>
        )}
        {motion && (
          <g opacity={mix(1, 0.25, shares.measure)} class="fading">
            {bell(motion.before, "before", "beforeSpread")}
            <g opacity={1 - shares.measure} class="fading">
              <Arrow
                term="motion"
                from={[px(meanOf(motion.before)), floor + 9]}
                to={[px(meanOf(prediction)), floor + 9]}
              />
            </g>
          </g>
        )}
        {motion && (
          <path
            class={`hint pale ${classOf("noise")}`}
            fill-rule="evenodd"
            d={outline(motion.carried) + outline(predicted)}
          />
        )}
        {bell(prediction, "predicted", "predictedSpread", ownGrips[0])}
        {!isPredicted && (
          <text class={`name ${classOf("predicted")}`} x={widthOf(lab.t(words.unknown)) / 2} y={floor - 8}>
            {lab.t(words.unknown)}
          </text>
        )}
        {shares.measure > 0 &&
          sensed.map(({ shape, grips: [grip] }) =>
            bell(shape, "measured", "measuredSpread", grip, shares.measure),
          )}
        {first && isPredicted && (
          <Arrow
            term="innovation"
            from={[centre, floor + 9]}
            to={[mix(centre, px(meanOf(first.shape)), shares.measure), floor + 9]}
          />
        )}
        {shares.correct > 0 && (
          <g class="result" opacity={Math.min(1, 4 * shares.correct)}>
            {bell(estimate, "after", "afterSpread")}
            {isPredicted && (
              <Arrow term="gain" from={[centre, floor + 18]} to={[px(meanOf(estimate)), floor + 18]} />
            )}
          </g>
        )}

        {label(estimate, lab.t(words.after), "after", 0, shares.correct)}
        {motion && label(motion.before, lab.t(words.before), "before", 0, 1 - shares.measure)}
        {label(prediction, lab.t(words.prediction), "predicted", -side, shares.swell)}
        {sensed.map(({ shape, name }) =>
          label(shape, name, "measured", meanOf(shape) < meanOf(after) ? -1 : 1, shares.measure),
        )}
        {truth && (
          <text class="truth-name" x={inView(px(truth[0] ?? 0))} y={floor - 26}>
            {lab.t(plotWords.truth)}
          </text>
        )}
      </svg>
      {handling && grips.map((grip) => <Handle key={grip.label} grip={grip} handling={handling} />)}
    </>
  );
}
