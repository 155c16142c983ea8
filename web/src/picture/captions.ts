/** What each phase does, in words and with this step's numbers. No symbol appears, so a beginner can read it. */
import { formatNumber } from "../controls/format.ts";
import { pictureWords as words } from "../locales/picture.ts";
import { fill, type Label, type Words } from "../locales/words.ts";
import { formatBeside } from "./drawing.tsx";
import {
  asShape,
  axisOf,
  correlationOf,
  deviationOf,
  isBounded,
  meanOf,
  type Scene,
  type Shape,
} from "./scene.ts";
import type { Phase } from "./terms.ts";

/** Below this correlation, a measurement takes less than 0.1% off the other state's standard deviation. */
const NO_TILT = 0.04;

const spread = (shape: Shape, axis = 0): string => formatNumber(deviationOf(shape, axis), 3);
const centre = (shape: Shape): string => formatBeside(meanOf(shape), deviationOf(shape));
const tilt = (shape: Shape): string => formatNumber(Number(correlationOf(shape).toFixed(2)));

/** The axis of the one pictured sensor, if the whole correction along that axis is its doing. */
function loneAxis({ predicted, readings: [reading, second], sensors, after }: Scene): number | undefined {
  const axis = reading && !second ? axisOf(reading) : undefined;
  if (!reading || axis === undefined || sensors === 1) return axis;
  const information = (shape: Shape, at: number): number => deviationOf(shape, at) ** -2;
  const own = information(predicted, axis) + information(asShape(reading, axis), 0);
  return Math.abs(own / information(after, axis) - 1) < 1e-6 ? axis : undefined;
}

function ofBells(scene: Scene, phase: Phase): Words[] {
  const { motion, predicted, readings, after } = scene;
  if (phase === "predict") {
    const values = { mean: centre(predicted), to: spread(predicted) };
    return [
      motion
        ? fill(words.predicted, { ...values, from: spread(motion.before) })
        : fill(words.started, values),
    ];
  }
  const shapes = readings.map((reading) => asShape(reading));
  const [only] = shapes;
  if (phase === "measure") {
    if (!only || shapes.length > 1)
      return [fill(words.severalMeasured, { values: shapes.map(centre).join("; ") })];
    const distance = formatNumber(Math.abs(meanOf(only) - meanOf(predicted)), 3);
    const said = fill(words.measured, { value: centre(only), deviation: spread(only) });
    return isBounded(predicted) ? [said, fill(words.surprise, { distance })] : [said];
  }
  const values = { mean: centre(after), from: spread(predicted), to: spread(after) };
  // With one sensor, the share of the way is also the share of the variance that goes.
  const share = 100 * (1 - (deviationOf(after) / deviationOf(predicted)) ** 2);
  const isBlend = loneAxis(scene) === 0 && isBounded(predicted) && share > 0 && share < 100;
  return [
    isBlend
      ? fill(words.blended, { ...values, share: formatNumber(share, 3) })
      : fill(words.corrected, values),
  ];
}

function ofEllipse(scene: Scene, phase: Phase, names: Label[]): Words[] {
  const { motion, predicted, after } = scene;
  const measured = loneAxis(scene);
  const [one, other] = phase !== "predict" && measured === 1 ? [1, 0] : [0, 1];
  const pair = { first: names[one] ?? "", second: names[other] ?? "" };
  if (phase === "predict") {
    const values = { ...pair, to: tilt(predicted) };
    return [
      motion ? fill(words.sheared, { ...values, from: tilt(motion.before) }) : fill(words.tilted, values),
    ];
  }
  if (phase === "measure") return [measured === undefined ? words.strips : fill(words.strip, pair)];
  const values = { ...pair, from: spread(predicted, other), to: spread(after, other) };
  // What an unpictured sensor teaches is not the strip's doing: the strip leaves the conditional variance alone.
  const leftOver = (shape: Shape): number => deviationOf(shape, other) ** 2 * (1 - correlationOf(shape) ** 2);
  const isStripAlone = scene.sensors === 1 || Math.abs(leftOver(after) / leftOver(predicted) - 1) < 1e-6;
  if (measured === undefined || !isBounded(predicted) || !isStripAlone) {
    return [
      fill(words.bothCorrected, {
        ...values,
        firstFrom: spread(predicted, one),
        firstTo: spread(after, one),
      }),
    ];
  }
  if (Math.abs(correlationOf(predicted)) < NO_TILT) return [fill(words.untaught, pair)];
  return [
    fill(words.taught, {
      ...values,
      shift: formatNumber(meanOf(after, other) - meanOf(predicted, other), 3),
    }),
  ];
}

/** The sentences for one phase. `names` are those of the pictured states. */
export function captionOf(scene: Scene, phase: Phase, names: Label[]): Words[] {
  if (phase === "predict" && !isBounded(scene.predicted)) return [words.nothingKnown];
  if (phase !== "predict" && scene.sensors === 0) return [words.gap];
  if (phase === "measure" && scene.readings.length === 0) return [words.indirect];
  return scene.states.length === 1 ? ofBells(scene, phase) : ofEllipse(scene, phase, names);
}
