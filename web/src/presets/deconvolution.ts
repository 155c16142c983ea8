import type { DeconvolutionModel } from "../api/index.ts";
import {
  diagonal,
  diagonalPaths,
  lagSlider,
  type PresetBody,
  scalarPolynomial,
  TIME,
  varianceSlider,
} from "./build.ts";

const ZERO = diagonal([0, 0]);
const IDENTITY = diagonal([1, 1]);
export const CHANNEL_NOISE = { en: "Sensor noise Qᵥ", zh: "观测噪声 Qᵥ" };

/** Equations (6.1) and (6.2) of Zhang and Deng, with the sign in (6.1) that gives their a₁ and a₂. */
export const paperModel: DeconvolutionModel = {
  kind: "deconvolution",
  signal: {
    A: [
      IDENTITY,
      [
        [-1.02, 0],
        [1, -0.5],
      ],
    ],
    C: [
      ZERO,
      [
        [1, 0.8],
        [0.1, 0.5],
      ],
    ],
    Q: IDENTITY,
  },
  channel: {
    P: [IDENTITY, ZERO, diagonal([0.8, 1])],
    B: [ZERO, IDENTITY, IDENTITY],
    R: [IDENTITY, ZERO, diagonal([0.5, 0.5])],
    Q: diagonal([0.25, 0.25]),
  },
  lag: 2,
};

export const deconvolutionPaper: PresetBody = {
  question: {
    en: "The signal grows without limit and the channel rings for ever. Does the error grow too?",
    zh: "信号无限增长，信道振荡不止。估计误差也会跟着增大吗？",
  },
  credit: {
    en: "The example of Zhang Huanshui and Deng Zili, “Self-tuning optimal deconvolution smoothing method for multivariable ARMA signal and its asymptotic stability”.",
    zh: "算例出自张焕水、邓自立《多变量 ARMA 信号自校正最优去卷平滑估计方法及其渐近稳定性》。",
  },
  model: paperModel,
  source: { kind: "simulation", steps: 80, seed: 1 },
  labels: {
    x: [{ name: { en: "Signal s₁", zh: "信号 s₁" } }, { name: { en: "Signal s₂", zh: "信号 s₂" } }],
    y: [{ name: { en: "Received y₁", zh: "接收值 y₁" } }, { name: { en: "Received y₂", zh: "接收值 y₂" } }],
  },
  sliders: [
    lagSlider(0, 10),
    varianceSlider(CHANNEL_NOISE, diagonalPaths("model.channel.Q", [0, 1]), 0.01, 100),
  ],
  view: { open: ["design"] },
};

/** The channel smears each sample over the next few, and repeats it eight samples later. */
export const echo: PresetBody = {
  question: {
    en: "Make the echo louder than the direct path. How long must the smoother wait to profit from it?",
    zh: "把回声调得比直达信号还强。平滑器要等多久，才能把回声也利用起来？",
  },
  model: {
    kind: "deconvolution",
    signal: { A: scalarPolynomial([1, -1.3, 0.6]), C: scalarPolynomial([0, 1]), Q: [[1]] },
    channel: {
      P: scalarPolynomial([1, -0.6]),
      B: scalarPolynomial([0, 0.4, 0, 0, 0, 0, 0, 0, 0, 0.25]),
      R: scalarPolynomial([1, -0.6]),
      Q: [[0.05]],
    },
    lag: 4,
  },
  source: { kind: "simulation", steps: 100, seed: 1 },
  labels: {
    x: [{ name: { en: "Sent signal", zh: "发送信号" }, unit: "V" }],
    y: [{ name: { en: "Received signal", zh: "接收信号" }, unit: "V" }],
    time: { name: TIME, unit: "ms" },
  },
  sliders: [
    { paths: ["model.channel.B.9.0.0"], label: { en: "Echo strength", zh: "回声强度" }, min: 0, max: 1 },
    lagSlider(0, 20),
    varianceSlider(CHANNEL_NOISE, ["model.channel.Q.0.0"], 0.001, 10),
  ],
};
