import type { Matrix } from "../api/index.ts";
import type { Words } from "../locales/words.ts";
import { diagonal, diagonalPaths, type PresetBody, TIME, varianceSlider } from "./build.ts";

const AXES = [
  { en: "north", zh: "北向" },
  { en: "east", zh: "东向" },
  { en: "down", zh: "地向" },
];

/** Five errors on three axes each, with their variances at the start and added in each second. */
const ERRORS = [
  { name: { en: "Position error", zh: "位置误差" }, unit: "m", start: 100, added: 0 },
  { name: { en: "Velocity error", zh: "速度误差" }, unit: "m/s", start: 0.25, added: 0.001 },
  { name: { en: "Attitude error", zh: "姿态误差" }, unit: "mrad", start: 4, added: 0.01 },
  { name: { en: "Accelerometer bias", zh: "加速度计零偏" }, unit: "mm/s²", start: 25, added: 0.001 },
  { name: { en: "Gyro bias", zh: "陀螺零偏" }, unit: "mrad/s", start: 0.0025, added: 1e-8 },
];
const [POSITION, VELOCITY, ATTITUDE, ACCELEROMETER, GYRO] = [0, 3, 6, 9, 12];
const [NORTH, EAST] = [0, 1];
const STATES = 15;
/** The false acceleration from one milliradian of tilt, in m/s². */
const GRAVITY = 0.00981;

/** exp(A · 1 s), exactly: each error is integrated at most three times on its way to the position. */
function transition(): Matrix {
  const F = diagonal(Array(STATES).fill(1)).map((row) => [...row]);
  const feed = (from: number, rate: number, chain: number[]): void => {
    let term = rate;
    chain.forEach((to, depth) => {
      term /= depth + 1;
      (F[to] as number[])[from] = Number(term.toPrecision(10));
    });
  };
  for (const axis of AXES.keys()) {
    feed(VELOCITY + axis, 1, [POSITION + axis]);
    feed(ACCELEROMETER + axis, 0.001, [VELOCITY + axis, POSITION + axis]);
    feed(GYRO + axis, 1, [ATTITUDE + axis]);
  }
  // A tilt about one level axis leaks gravity into the other.
  for (const [tilt, axis, rate] of [
    [EAST, NORTH, -GRAVITY],
    [NORTH, EAST, GRAVITY],
  ] as const) {
    feed(ATTITUDE + tilt, rate, [VELOCITY + axis, POSITION + axis]);
    feed(GYRO + tilt, rate / 2, [VELOCITY + axis]);
    feed(GYRO + tilt, rate / 6, [POSITION + axis]);
  }
  return F;
}

function onEachAxis(name: Words, unit: string): { name: Words; unit: string }[] {
  return AXES.map((axis) => ({ name: { en: `${name.en}, ${axis.en}`, zh: `${axis.zh}${name.zh}` }, unit }));
}

/**
 * The errors of an inertial navigator heading north, straight and level, for minutes only, so that the
 * Earth's rotation and curvature are left out. Satellite fixes measure the position error.
 */
export const navigation: PresetBody = {
  question: {
    en: "Three measured coordinates must serve 15 states. Look through them: which errors stay unknown, and why?",
    zh: "只测 3 个坐标，却要估计 15 个状态。逐个看一看：哪些误差始终估计不出来？为什么？",
  },
  model: {
    kind: "kalman",
    F: transition(),
    H: diagonal(Array(STATES).fill(1)).slice(POSITION, VELOCITY),
    Q: diagonal(ERRORS.flatMap(({ added }) => AXES.map(() => added))),
    R: diagonal([9, 9, 25]),
    x0: Array(STATES).fill(0),
    P0: diagonal(ERRORS.flatMap(({ start }) => AXES.map(() => start))),
  },
  source: { kind: "simulation", steps: 180, seed: 4 },
  labels: {
    x: ERRORS.flatMap(({ name, unit }) => onEachAxis(name, unit)),
    y: onEachAxis({ en: "Inertial less satellite", zh: "惯导与卫星定位之差" }, "m"),
    time: { name: TIME, unit: "s" },
  },
  sliders: [
    varianceSlider(
      { en: "Satellite noise, level", zh: "卫星水平定位噪声" },
      diagonalPaths("model.R", [0, 1]),
      0.01,
      1000,
    ),
    varianceSlider(
      { en: "Accelerometer noise", zh: "加速度计噪声" },
      diagonalPaths("model.Q", [3, 4, 5]),
      1e-6,
      1,
    ),
    varianceSlider({ en: "Gyro noise", zh: "陀螺噪声" }, diagonalPaths("model.Q", [6, 7, 8]), 1e-4, 10),
  ],
  view: { state: VELOCITY + NORTH },
};
