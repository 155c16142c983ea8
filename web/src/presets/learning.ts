import type { AdaptiveModel, SelfTuningModel } from "../api/index.ts";
import { diagonalPaths, lagSlider, type PresetBody, SENSOR_NOISE, varianceSlider } from "./build.ts";
import { CHANNEL_NOISE, deconvolutionPaper, paperModel } from "./deconvolution.ts";

const { Q: sensorNoise, ...knownChannel } = paperModel.channel;

const selfTuning: SelfTuningModel = {
  kind: "self-tuning",
  signal: { order: 1 },
  channel: knownChannel,
  lag: 2,
  truth: { signal: paperModel.signal, channel: { Q: sensorNoise } },
};

/** The deconvolution example again, with the signal's model and both noise covariances unknown. */
export const selfTuningPaper: PresetBody = {
  question: {
    en: "This smoother is told only the channel. How soon does it match one that is told everything?",
    zh: "这个平滑器只知道信道。它要多久才能赶上知道全部模型的平滑器？",
  },
  credit: deconvolutionPaper.credit,
  model: selfTuning,
  source: { kind: "simulation", steps: 600, seed: 5 },
  compare: [{ label: { en: "Told the model", zh: "模型已知" }, model: paperModel }],
  labels: deconvolutionPaper.labels,
  sliders: [
    lagSlider(0, 6, ["model.lag", "compare.0.model.lag"]),
    varianceSlider(
      CHANNEL_NOISE,
      ["model.truth.channel.Q", "compare.0.model.channel.Q"].flatMap((matrix) =>
        diagonalPaths(matrix, [0, 1]),
      ),
      0.01,
      10,
    ),
  ],
};

/** Equations (20) to (24) of Deng and Xie. The simulation keeps a₁ inside the stable region. */
const adaptive: AdaptiveModel = {
  kind: "adaptive",
  order: 2,
  x0: [0.2, 0.03],
  truth: { theta: [0.7, 0], S: [0, 0.0036], Q: 0.0064, R: 0.0049 },
};

export const adaptivePaper: PresetBody = {
  question: {
    en: "One coefficient drifts, and no noise level is given. Can the filter tell which coefficient it is?",
    zh: "有一个系数在漂移，噪声的大小也一概未知。滤波器能看出漂移的是哪一个吗？",
  },
  credit: {
    en: "The example of Deng Zili and Xie Sanming, “An adaptive filtering approach for time-varying parameter estimation”.",
    zh: "算例出自邓自立、解三名《时变参数估计的一种自适应滤波方法》。",
  },
  model: adaptive,
  source: { kind: "simulation", steps: 300, seed: 7 },
  labels: {
    x: [{ name: { en: "State x", zh: "状态 x" } }],
    y: [{ name: { en: "Measurement y", zh: "测量值 y" } }],
  },
  sliders: [
    varianceSlider({ en: "Drift of a₁", zh: "a₁ 的漂移方差" }, ["model.truth.S.1"], 1e-6, 0.1),
    varianceSlider(SENSOR_NOISE, ["model.truth.R"], 1e-4, 1),
  ],
};
