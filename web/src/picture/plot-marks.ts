/** One step's marks on the time plot: the last estimate, the prediction, the measurement and the new estimate. */
import { pictureWords as words } from "../locales/picture.ts";
import { type Pen, type Surface, TURN } from "../plots/surface.ts";
import type { Annotation, Range } from "../plots/types.ts";
import { type Color, ink } from "../styles/palette.ts";
import { arrowHead } from "./drawing.tsx";
import type { Point } from "./grips.tsx";
import {
  asShape,
  deviationOf,
  estimateAt,
  isBounded,
  meanOf,
  mix,
  predictionAt,
  reachOf,
  type Scene,
  type Shape,
  sharesAt,
  Z_95,
} from "./scene.ts";
import { TERMS, type TermName, type Tone } from "./terms.ts";

const COLORS: Record<Tone, Color> = {
  before: "muted",
  prediction: 1,
  measurement: "measurement",
  estimate: "estimate",
};
/** In px. The prediction stands just before its row, and the arrows just after it. */
const APART = 14;

export interface Moment {
  scene: Scene;
  progress: number;
  lit?: TermName;
  /** The times of the last row and of this one. */
  times: Range;
}

function paintStep({ draw, palette, px, py }: Surface, { scene, progress, lit, times }: Moment): void {
  const { motion, predicted, readings } = scene;
  const shares = sharesAt(progress);
  const [then, now] = [px(times[0]), px(times[1])];

  function mark(
    term: TermName,
    opacity: number,
    width: number,
    trace: (pen: Pen) => void,
    dashes: number[] = [],
  ): void {
    if (opacity === 0) return;
    draw((pen) => {
      pen.strokeStyle = ink(palette, COLORS[TERMS[term].tone]);
      pen.lineJoin = "round";
      pen.beginPath();
      trace(pen);
      if (term === lit) {
        pen.globalAlpha = 0.28;
        pen.lineWidth = width + 10;
        pen.stroke();
      }
      pen.globalAlpha = term === lit ? 1 : opacity * (lit ? 0.35 : 1);
      pen.lineWidth = width;
      pen.setLineDash(dashes);
      pen.stroke();
    });
  }
  const through =
    (...lines: Point[][]) =>
    (pen: Pen): void => {
      for (const line of lines)
        for (const [at, point] of line.entries()) pen[at === 0 ? "moveTo" : "lineTo"](...point);
    };
  const arrow = (term: TermName, opacity: number, from: Point, to: Point, dashes?: number[]): void => {
    mark(term, opacity, 1.5, through([from, to]), dashes);
    mark(term, opacity, 1.5, through(arrowHead(from, to) ?? []));
  };
  const edge = (shape: Shape, side: number): number => py(meanOf(shape) + side * Z_95 * deviationOf(shape));
  function belief(shape: Shape, left: number, centre: TermName, spread: TermName, opacity: number): void {
    if (!isBounded(shape)) return;
    const [top, bottom] = [edge(shape, 1), edge(shape, -1)];
    const caps = [top, bottom].map((end): Point[] => [
      [left - 3.5, end],
      [left + 3.5, end],
    ]);
    mark(
      spread,
      opacity,
      spread === "afterSpread" ? 3.5 : 2,
      through(
        [
          [left, top],
          [left, bottom],
        ],
        ...caps,
      ),
    );
    mark(centre, opacity, 4.5, (pen) => pen.arc(left, py(meanOf(shape)), 2.25, 0, TURN));
  }
  const onlyLit = (term: TermName): number => Number(term === lit);

  const prediction = predictionAt(scene, progress);
  const left = motion ? mix(then, now - APART, shares.move) : now - APART;
  const level = py(meanOf(predicted));
  if (motion) {
    belief(motion.before, then, "before", "beforeSpread", 1);
    arrow(
      "motion",
      1,
      [then, py(meanOf(motion.before))],
      [Math.max(then, left - 5), py(meanOf(prediction))],
      [4, 3],
    );
    const added = [1, -1].map((side): Point[] => [
      [left, edge(motion.carried, side)],
      [left, edge(predicted, side) - side],
    ]);
    mark("noise", onlyLit("noise"), 7, through(...added));
  }
  belief(prediction, left, "predicted", "predictedSpread", 1);
  for (const [index, reading] of readings.entries()) {
    const shape = asShape(reading);
    const right = now + APART * index;
    belief(shape, right, "measured", "measuredSpread", shares.measure);
    if (index > 0 || !isBounded(predicted)) continue;
    const beside = now + APART * readings.length;
    const expected = asShape({ ...reading, value: reading.expected, deviation: reading.expectedDeviation });
    mark(
      "sensing",
      shares.measure,
      1,
      through([
        [left, level],
        [beside + APART, level],
      ]),
      [2, 3],
    );
    mark(
      "innovationSpread",
      onlyLit("innovationSpread"),
      3,
      through([1, -1].map((side) => [beside, edge(expected, side)])),
    );
    arrow(
      "innovation",
      shares.measure,
      [beside, level],
      [beside, mix(level, py(meanOf(shape)), shares.measure)],
    );
  }
  const estimate = estimateAt(scene, progress);
  belief(estimate, now, "after", "afterSpread", Math.min(1, 4 * shares.correct));
  if (isBounded(predicted)) {
    const beside = now + APART * (readings.length + 1);
    arrow("gain", shares.correct, [beside, level], [beside, py(meanOf(estimate))]);
  }
}

/** The marks of a step. The series are drawn up to `lastRow`, and the time axis makes room for the stretch `x`. */
export function annotationOf(moment: Moment, lastRow: number, x: Range): Annotation {
  return {
    lastRow,
    x,
    y: reachOf(moment.scene, 0, Z_95),
    legend: [{ label: words.prediction, color: COLORS.prediction, mark: "dashed" }],
    paint: (surface) => paintStep(surface, moment),
  };
}
