import type { Words } from "./words.ts";

export const designWords = {
  working: { en: "Designing…", zh: "正在设计…" },
  noDesign: {
    en: "Only Wiener and deconvolution models have a polynomial design.",
    zh: "只有 Wiener 模型和去卷模型才有多项式设计。",
  },
  state: { en: "Estimate", zh: "状态" },
  channel: { en: "Measurement", zh: "测量值" },

  filter: { en: "The designed filter", zh: "设计出的滤波器" },
  smoother: { en: "The designed smoother", zh: "设计出的平滑器" },
  predictor: { en: "The designed predictor", zh: "设计出的预报器" },
  shift: {
    en: "q⁻¹ goes back one step. The lag changes only the right side: the left is the determinant of D.",
    zh: "q⁻¹ 表示后退一步。滞后只改变等式右边；左边是 D 的行列式。",
  },
  abridged: {
    en: "Long polynomials show their largest terms. An exported program, under Share, holds the whole filter.",
    zh: "较长的多项式只显示最大的几项。“分享”中导出的程序包含完整的滤波器。",
  },
  innovationModel: { en: "The ARMA innovation model", zh: "ARMA 新息模型" },
  innovationMeaning: {
    en: "The innovation ε is the part of each measurement that the past could not predict. It is white, with covariance Qε.",
    zh: "新息 ε 是每个测量值中无法由过去预报的部分。它是白噪声，协方差为 Qε。",
  },
  tooLarge: {
    en: "With {count} measurements the matrices are too large to show. The package’s design function gives them.",
    zh: "共有 {count} 个测量通道，矩阵过大，无法显示。可用软件包的 design 函数获取。",
  },

  rightFactors: { en: "The right factorisation (9)", zh: "右素分解式 (9)" },
  rightMeaning: {
    en: "Matrices do not commute, so the whitening filter is written again with its denominator on the right. With one measurement nothing changes.",
    zh: "矩阵乘法不可交换，所以把白化滤波器改写成分母在右边的形式。只有一个测量通道时，两者相同。",
  },
  recursion: { en: "The matrix recursion (17), (18)", zh: "矩阵递推式 (17)、(18)" },
  recursionMeaning: {
    en: "The same estimator at lag N, for all components at once, with no pole to spare. The numbers in brackets are those of Deng and Zhang’s equations.",
    zh: "这是滞后为 N 的同一个估值器，一次给出全部分量，且没有多余的极点。括号中是邓自立、张明波原文的公式编号。",
  },
  noFractions: {
    en: "This design does not have these polynomials: it is too large for them, or its channel hides a part of the signal.",
    zh: "此设计给不出这些多项式：模型过大，或信道掩盖了信号的一部分。",
  },
  wideFractions: {
    en: "These matrices are too large to show. The package’s design function gives them.",
    zh: "这些矩阵过大，无法显示。可用软件包的 design 函数获取。",
  },

  errors: { en: "Steady error", zh: "稳态误差" },
  variance: { en: "Error variance", zh: "误差方差" },
  deviation: { en: "RMS error", zh: "均方根误差" },

  plane: { en: "Poles and zeros", zh: "极点与零点" },
  poles: { en: "Poles", zh: "极点" },
  zeros: { en: "Zeros", zh: "零点" },
  circle: { en: "Unit circle", zh: "单位圆" },
  real: { en: "Real part", zh: "实部" },
  imaginary: { en: "Imaginary part", zh: "虚部" },
  slowest: {
    en: "The slowest pole has size {radius}, so the filter forgets 99% of a disturbance in about {steps} steps.",
    zh: "最慢的极点模为 {radius}，因此滤波器约经过 {steps} 步就能忘掉扰动的 99%。",
  },
  noPoles: {
    en: "With no poles, the estimate is a weighted sum of the last few measurements.",
    zh: "没有极点，估计值就是最近几个测量值的加权和。",
  },
  farZeros: {
    en: "Of the zeros, {count} would lie beyond the edge of this plot.",
    zh: "另有 {count} 个零点距离过远，未画出。",
  },
  manyZeros: { en: "There are too many zeros to compute.", zh: "零点过多，未予计算。" },
  response: { en: "Frequency response, {channel} → {state}", zh: "频率响应：{channel} → {state}" },
  frequency: { en: "Frequency (cycles a step)", zh: "频率（周/步）" },
  gain: { en: "Gain", zh: "增益" },
  phase: { en: "Phase", zh: "相位" },
  degrees: { en: "Phase (°)", zh: "相位（°）" },

  evidence: { en: "Where the paper’s print differs", zh: "与原文不符之处" },
  quantity: { en: "Quantity", zh: "量" },
  fromModel: { en: "From the model", zh: "由模型算出" },
  fromPrint: { en: "From the printed D", zh: "由原文的 D 算出" },
  printed: { en: "As printed", zh: "原文" },
  ofState: { en: "Error variance of {name}", zh: "{name} 的误差方差" },
  correlation: { en: "Correlation of successive innovations", zh: "相邻新息的相关系数" },
  wienerEvidence: {
    en: "At lag 0. Equation (16), fed the printed D, gives the printed K, so the slip is in D alone. That filter’s innovations are not white, and its errors are larger.",
    zh: "滞后为 0。把原文的 D 代入式 (16) 恰好得到原文的 K，可见错误只在 D。该滤波器的新息不是白噪声，误差也更大。",
  },
  signEvidence: {
    en: "Equation (6.1) is printed with a plus. Only a minus gives the a₁ and a₂ that the paper states.",
    zh: "式 (6.1) 印成了加号。只有取减号才能得到原文给出的 a₁ 和 a₂。",
  },
  withPlus: { en: "With a plus", zh: "取加号" },
  withMinus: { en: "With a minus", zh: "取减号" },
  methodEvidence: {
    en: "At lag 2. The published method gives both signals the unstable pole 1.02, although the model has it once, and pays a little for that.",
    zh: "滞后为 2。不稳定极点 1.02 在模型中只出现一次，原文方法却把它加到两个信号上，因而误差略大。",
  },
  defaultMethod: { en: "Default method", zh: "默认方法" },
  publishedMethod: { en: "Published method", zh: "原文方法" },
} satisfies Record<string, Words>;
