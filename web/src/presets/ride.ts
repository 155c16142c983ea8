import { diagonal, diagonalPaths, lagSlider, type PresetBody, TIME, varianceSlider } from "./build.ts";
import { RIDE_AGILITY } from "./ride-record.ts";

const POSITIONS = [
  { name: { en: "East", zh: "东向位置" }, unit: "m" },
  { name: { en: "North", zh: "北向位置" }, unit: "m" },
];

/** Two positions, whose velocities wander. Each fix brings its own accuracy, which replaces R. */
export const ride: PresetBody = {
  question: {
    en: "The phone loses the satellites in a tunnel, and later reports one bad fix. How wide must the gate be for that fix to pull the track away?",
    zh: "手机在隧道里丢失了卫星信号，后来又报告了一个错误的定位点。门限要放到多宽，这个点才会把轨迹拉偏？",
  },
  credit: {
    en: "Data: a made-up ride, with uneven times and the accuracy of each fix.",
    zh: "数据：虚构的一次骑行，时间间隔不等，每个定位点带有自己的精度。",
  },
  model: {
    kind: "continuous",
    A: [
      [0, 0, 1, 0],
      [0, 0, 0, 1],
      [0, 0, 0, 0],
      [0, 0, 0, 0],
    ],
    H: diagonal([1, 1, 1, 1]).slice(0, 2),
    Q: diagonal([0, 0, RIDE_AGILITY, RIDE_AGILITY]),
    R: diagonal([16, 16]),
    gate: 4,
    lag: 0,
  },
  source: { kind: "dataset", name: "ride" },
  forecast: 10,
  labels: {
    x: [
      ...POSITIONS,
      { name: { en: "Velocity, east", zh: "东向速度" }, unit: "m/s" },
      { name: { en: "Velocity, north", zh: "北向速度" }, unit: "m/s" },
    ],
    y: POSITIONS,
    time: { name: TIME, unit: "UTC" },
  },
  sliders: [
    varianceSlider(
      { en: "Rider’s agility Q", zh: "骑行的机动强度 Q" },
      diagonalPaths("model.Q", [2, 3]),
      0.001,
      100,
    ),
    {
      paths: ["model.gate"],
      label: { en: "Gate, in deviations", zh: "门限（标准差的倍数）" },
      min: 2,
      max: 20,
    },
    lagSlider(-10, 30),
  ],
  view: { plane: [0, 1] },
};
