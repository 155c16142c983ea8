import type { NonlinearModel } from "../api/index.ts";
import type { Words } from "../locales/words.ts";
import {
  diagonal,
  diagonalPaths,
  PROCESS_NOISE,
  type PresetBody,
  SENSOR_NOISE,
  TIME,
  varianceSlider,
} from "./build.ts";
import { target } from "./target.ts";

type Slider = NonNullable<PresetBody["sliders"]>[number];

function slider(label: Words, paths: string[], min: number, max: number): Slider {
  return { paths, label, min, max, scale: "linear" };
}

/** The same number in the filter's model and in the world's. */
const inBoth = (path: string): string[] => [`model.${path}`, `source.world.${path}`];

export const pendulum: PresetBody = {
  question: {
    en: "A camera sees only how far the bob is to one side. Where in the swing does that say least about the angle?",
    zh: "相机只能看到摆锤的水平偏移。摆到什么位置时，它最难反映摆角？",
  },
  model: {
    kind: "nonlinear",
    states: ["θ", "ω"],
    parameters: { g: 9.81, L: 1, c: 0.1 },
    rates: ["ω", "-g/L*sin(θ) - c*ω"],
    measure: ["L*sin(θ)"],
    Q: diagonal([0, 0.02]),
    R: [[0.02]],
    x0: [1.6, 0],
    P0: diagonal([0.05, 0.05]),
  },
  source: { kind: "simulation", steps: 160, seed: 1 },
  labels: {
    x: [
      { name: { en: "Angle θ", zh: "摆角 θ" }, unit: "rad" },
      { name: { en: "Rate of turn ω", zh: "角速度 ω" }, unit: "rad/s" },
    ],
    y: [{ name: { en: "Sideways position", zh: "水平偏移" }, unit: "m" }],
    time: { name: TIME, unit: "s", step: 0.05 },
  },
  sliders: [
    slider({ en: "Angle at the start", zh: "初始摆角" }, ["model.x0.0"], 0.2, 2.6),
    slider({ en: "Length L", zh: "摆长 L" }, ["model.parameters.L"], 0.3, 3),
    slider({ en: "Friction c", zh: "阻尼 c" }, ["model.parameters.c"], 0, 1),
    varianceSlider(SENSOR_NOISE, ["model.R.0.0"], 1e-4, 1),
  ],
};

export const radar: PresetBody = {
  question: {
    en: "The radar stands at the origin, and knows range far better than bearing. Why do the ellipses turn as the target passes?",
    zh: "雷达位于原点，测距远比测向准。目标飞过时，误差椭圆为什么会跟着转动？",
  },
  model: {
    kind: "nonlinear",
    states: ["x", "y", "v_x", "v_y"],
    next: ["x + v_x", "y + v_y", "v_x", "v_y"],
    measure: ["hypot(x, y)", "atan2(x, y)*180/pi"],
    Q: diagonal([0, 0, 0.3, 0.3]),
    R: diagonal([25, 25]),
    x0: [-600, 300, 20, 0],
    P0: diagonal([2500, 2500, 9, 9]),
    wrap: [null, 360],
  },
  source: { kind: "simulation", steps: 60, seed: 1 },
  labels: {
    ...target.labels,
    y: [
      { name: { en: "Range", zh: "距离" }, unit: "m" },
      { name: { en: "Bearing", zh: "方位角" }, unit: "°" },
    ],
  },
  sliders: [
    varianceSlider({ en: "Range noise", zh: "测距噪声" }, ["model.R.0.0"], 0.1, 10000),
    varianceSlider({ en: "Bearing noise", zh: "测向噪声" }, ["model.R.1.1"], 0.01, 1000),
    varianceSlider({ en: "Manoeuvring Q", zh: "机动强度 Q" }, diagonalPaths("model.Q", [2, 3]), 0.001, 10),
  ],
  view: { plane: [0, 1] },
};

/** The gyro's reading is the input. The accelerometer feels gravity, and so corrects the tilt. */
export const imu: PresetBody = {
  question: {
    en: "No sensor measures the gyro’s bias. How does the filter find it from the direction of gravity?",
    zh: "没有传感器直接测量陀螺零偏。滤波器怎样从重力方向把它估计出来？",
  },
  model: {
    kind: "nonlinear",
    states: ["θ", "b"],
    inputs: ["gyro"],
    parameters: { h: 0.1, g: 9.81 },
    next: ["θ + h*(gyro - b)", "b"],
    measure: ["g*sin(θ)", "g*cos(θ)"],
    Q: diagonal([1e-5, 1e-6]),
    R: diagonal([1, 1]),
    x0: [0, 0],
    P0: diagonal([0.04, 0.01]),
    method: "ekf",
  },
  source: { kind: "simulation", steps: 200, seed: 3 },
  labels: {
    x: [
      { name: { en: "Tilt θ", zh: "倾角 θ" }, unit: "rad" },
      { name: { en: "Gyro bias b", zh: "陀螺零偏 b" }, unit: "rad/s" },
    ],
    y: [
      { name: { en: "Accelerometer, along", zh: "加速度计（纵向）" }, unit: "m/s²" },
      { name: { en: "Accelerometer, up", zh: "加速度计（法向）" }, unit: "m/s²" },
    ],
    input: [{ name: { en: "Gyro reading", zh: "陀螺读数" }, unit: "rad/s" }],
    time: { name: TIME, unit: "s", step: 0.1 },
  },
  sliders: [
    varianceSlider({ en: "Vibration R", zh: "振动噪声 R" }, diagonalPaths("model.R", [0, 1]), 0.01, 100),
    varianceSlider({ en: "Gyro noise", zh: "陀螺噪声" }, ["model.Q.0.0"], 1e-7, 0.01),
    varianceSlider({ en: "Drift of the bias", zh: "零偏的漂移" }, ["model.Q.1.1"], 1e-9, 1e-3),
  ],
  view: { state: 1 },
};

/** A cell of C ampere-hours, with a resistance r and one slow polarisation voltage, read every h seconds. */
const cell: NonlinearModel = {
  kind: "nonlinear",
  states: ["z", "p"],
  inputs: ["demand"],
  parameters: { C: 2.5, r: 0.04, τ: 60, h: 10 },
  definitions: { I: "2.5*(1 + demand)", E: "3.5 + 0.3*z + 0.4*z^4 - 0.5*exp(-12*z)" },
  next: ["z - h*I/(3600*C)", "p + h/τ*(0.02*I - p)"],
  measure: ["E - p - r*I"],
  Q: diagonal([1e-6, 1e-6]),
  R: [[0.0009]],
  x0: [0.75, 0],
  P0: diagonal([0.02, 1e-4]),
};

export const battery: PresetBody = {
  question: {
    en: "Counting the current needs the true capacity. Believe a wrong one: how far does the voltage put the estimate right?",
    zh: "对电流积分需要知道真实容量。把容量设错试试：电压能把估计纠正多少？",
  },
  model: cell,
  source: {
    kind: "simulation",
    steps: 280,
    seed: 1,
    world: { ...cell, x0: [0.9, 0], P0: diagonal([0, 0]) },
  },
  labels: {
    x: [
      { name: { en: "State of charge z", zh: "荷电状态 z" } },
      { name: { en: "Polarisation p", zh: "极化电压 p" }, unit: "V" },
    ],
    y: [{ name: { en: "Terminal voltage", zh: "端电压" }, unit: "V" }],
    input: [{ name: { en: "Change in demand", zh: "负载的变化" } }],
    time: { name: TIME, unit: "s", step: 10 },
  },
  sliders: [
    slider({ en: "Capacity C", zh: "容量 C" }, ["model.parameters.C"], 2, 4),
    slider({ en: "Resistance r", zh: "内阻 r" }, ["model.parameters.r"], 0, 0.1),
    varianceSlider({ en: "Voltmeter noise R", zh: "电压表噪声 R" }, inBoth("R.0.0"), 1e-6, 0.01),
  ],
};

/** Susceptible and infectious people in a town of N. The filter takes the contact rate β for a random walk. */
const outbreak: NonlinearModel = {
  kind: "nonlinear",
  states: ["S", "I", "β"],
  parameters: { N: 100000, γ: 0.15 },
  definitions: { cases: "β*S*I/N" },
  rates: ["-cases", "cases - γ*I", "0"],
  measure: ["cases"],
  Q: diagonal([0, 4, 0.0001]),
  R: [[900]],
  x0: [99700, 300, 0.3],
  P0: diagonal([0, 900, 0.01]),
};

export const epidemic: PresetBody = {
  question: {
    en: "Around day 20 people begin to keep apart, and nobody tells the filter. How soon do the daily cases show it?",
    zh: "第 20 天前后人们开始减少接触，滤波器对此一无所知。从每日新增病例中，多久才能看出来？",
  },
  model: outbreak,
  source: {
    kind: "simulation",
    steps: 70,
    seed: 3,
    world: {
      ...outbreak,
      parameters: { ...outbreak.parameters, fall: 0.18, day: 20 },
      rates: ["-cases", "cases - γ*I", "-fall/10*exp(-pi*((t - day)/10)^2)"],
      Q: diagonal([0, 4, 0]),
      x0: [99700, 300, 0.35],
      P0: diagonal([0, 0, 0]),
    },
  },
  labels: {
    x: [
      { name: { en: "Susceptible S", zh: "易感人数 S" } },
      { name: { en: "Infectious I", zh: "感染人数 I" } },
      { name: { en: "Contact rate β", zh: "接触率 β" }, unit: { en: "per day", zh: "每天" } },
    ],
    y: [{ name: { en: "New cases a day", zh: "每日新增病例" } }],
    time: { name: { en: "Day", zh: "天数" } },
  },
  sliders: [
    varianceSlider({ en: "Drift of β", zh: "β 的漂移" }, ["model.Q.2.2"], 1e-7, 0.01),
    slider({ en: "True fall in β", zh: "β 的实际降幅" }, ["source.world.parameters.fall"], 0, 0.3),
    slider({ en: "Recovery rate γ", zh: "康复率 γ" }, inBoth("parameters.γ"), 0.05, 0.25),
    varianceSlider({ en: "Reporting noise R", zh: "报告噪声 R" }, inBoth("R.0.0"), 10, 100000),
  ],
  view: { state: 2 },
};

const straight: NonlinearModel = {
  kind: "nonlinear",
  states: ["x", "y", "v_x", "v_y"],
  next: ["x + v_x", "y + v_y", "v_x", "v_y"],
  measure: ["x", "y"],
  Q: diagonal([0, 0, 0.25, 0.25]),
  R: diagonal([900, 900]),
  x0: [0, 0, 100, 0],
  P0: diagonal([2500, 2500, 100, 100]),
  method: "ekf",
};

/** One second along a circle, on which the velocity turns through the angle a. */
function turning(a: string): NonlinearModel {
  return {
    ...straight,
    parameters: { turn: 9 },
    definitions: { a, along: "sin(a)/a", across: "(1 - cos(a))/a" },
    next: [
      "x + along*v_x - across*v_y",
      "y + across*v_x + along*v_y",
      "cos(a)*v_x - sin(a)*v_y",
      "sin(a)*v_x + cos(a)*v_y",
    ],
  };
}

const ofMembers = (members: number[], paths: string[]): string[] =>
  members.flatMap((member) => paths.map((path) => `model.models.${member}.${path}`));

export const aircraft: PresetBody = {
  question: {
    en: "Three filters run side by side: straight, left and right. How many seconds pass before a turn is noticed?",
    zh: "直飞、左转、右转三个滤波器同时运行。转弯开始后，要过几秒才会被发现？",
  },
  model: {
    kind: "switching",
    models: [straight, turning("turn*pi/180"), turning("-turn*pi/180")],
    transition: [
      [0.94, 0.03, 0.03],
      [0.08, 0.92, 0],
      [0.08, 0, 0.92],
    ],
    probabilities: [0.9, 0.05, 0.05],
  },
  source: { kind: "simulation", steps: 100, seed: 1 },
  labels: {
    ...target.labels,
    models: [
      { name: { en: "Straight", zh: "直飞" } },
      { name: { en: "Left turn", zh: "左转" } },
      { name: { en: "Right turn", zh: "右转" } },
    ],
  },
  sliders: [
    slider(
      { en: "Rate of turn (°/s)", zh: "转弯角速度（°/s）" },
      ofMembers([1, 2], ["parameters.turn"]),
      1,
      20,
    ),
    varianceSlider(SENSOR_NOISE, ofMembers([0, 1, 2], diagonalPaths("R", [0, 1])), 1, 100000),
    varianceSlider(PROCESS_NOISE, ofMembers([0, 1, 2], diagonalPaths("Q", [2, 3])), 0.01, 100),
  ],
  view: { plane: [0, 1] },
};

export const growth: PresetBody = {
  question: {
    en: "The sensor reads x², and cannot tell x from −x. Race the methods: why does the extended filter fail?",
    zh: "传感器测的是 x²，分不清 x 与 −x。让几种方法比一比：扩展滤波为什么会失效？",
  },
  credit: {
    en: "The example of Gordon, Salmond and Smith, “Novel approach to nonlinear/non-Gaussian Bayesian state estimation”.",
    zh: "算例出自 Gordon、Salmond 与 Smith 1993 年提出自举粒子滤波的论文。",
  },
  model: {
    kind: "nonlinear",
    states: ["x"],
    next: ["x/2 + 25*x/(1 + x^2) + 8*cos(1.2*t)"],
    measure: ["x^2/20"],
    Q: [[10]],
    R: [[1]],
    x0: [0],
    P0: [[5]],
    method: "particle",
  },
  source: { kind: "simulation", steps: 60, seed: 1 },
  labels: {
    x: [{ name: { en: "State x", zh: "状态 x" } }],
    y: [{ name: { en: "Measurement y", zh: "测量值 y" } }],
  },
  sliders: [
    varianceSlider(PROCESS_NOISE, ["model.Q.0.0"], 0.1, 100),
    varianceSlider(SENSOR_NOISE, ["model.R.0.0"], 0.1, 100),
  ],
  // A row in which the belief has two peaks.
  view: { step: { row: 17 } },
};
