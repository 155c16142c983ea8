import type { Words } from "./words.ts";

export const stepWords = {
  row: { en: "Row (from 0)", zh: "行号（从 0 起）" },
  previous: { en: "Previous row", zh: "上一行" },
  next: { en: "Next row", zh: "下一行" },
  predict: { en: "1. Predict", zh: "1. 预测" },
  measure: { en: "2. Measure", zh: "2. 测量" },
  correct: { en: "3. Correct", zh: "3. 修正" },
  wholeStep: { en: "The whole step, with every sum", zh: "完整的一步及全部计算过程" },
  terms: { en: "Terms of the equations", zh: "算式中的各项" },
  pointAtTerm: { en: "Point at a term to light its mark.", zh: "指向某一项，图中对应的标记就会亮起。" },
  nothingMeasured: { en: "There is no measurement to use.", zh: "没有可用的测量值。" },
  draggedMean: { en: "The prediction, where you have put it.", zh: "预测值，位于你拖到的位置。" },
  draggedSpread: { en: "Its covariance, as wide as you have made it.", zh: "它的协方差，宽度由你拖定。" },
  predictMean: { en: "Carry the last estimate one step forward.", zh: "把上一步的估计值向前推进一步。" },
  predictSpread: {
    en: "Carry its covariance along, and add what the noise may have done.",
    zh: "协方差随之推进，再加上这一步噪声的贡献。",
  },
  innovation: {
    en: "The innovation: what was measured, less what was expected.",
    zh: "新息：实际测量值减去预测的测量值。",
  },
  innovationSpread: { en: "How large an innovation the filter expected.", zh: "滤波器预计的新息有多大。" },
  gain: { en: "The gain: how far to follow the innovation.", zh: "增益：新息应当采纳多少。" },
  correctMean: { en: "The new estimate.", zh: "新的估计值。" },
  correctSpread: {
    en: "Its covariance. Where rounding would spoil this subtraction, the lab computes it in a safer form.",
    zh: "新的误差协方差。若舍入误差会破坏这个减法，本实验室改用更稳妥的形式计算。",
  },
  correctInput: { en: "The same innovation corrects the input.", zh: "同一个新息也用来修正控制输入。" },
  keepMean: { en: "Nothing was measured, so the prediction stands.", zh: "这一行缺测，预测值就是估计值。" },
  keepSpread: { en: "The covariance keeps its growth.", zh: "协方差保持增大后的值。" },
  missing: {
    en: "Not measured in this row, and left out below: {names}.",
    zh: "这一行缺测、下面不计入的通道：{names}。",
  },
  rejected: {
    en: "Beyond the gate in this row, and left out below: {names}.",
    zh: "这一行超出门限、下面不计入的通道：{names}。",
  },
  unfixed: {
    en: "The data have not yet fixed every state, so some variances are infinite. Each result is the limit of its equation as those variances grow.",
    zh: "数据尚未确定全部状态，因此有些方差为无穷大。各式的结果是这些方差趋于无穷时的极限。",
  },
  startMean: {
    en: "The model states no start, so the first prediction is worked out from it.",
    zh: "模型没有给定初值，第一步预测由模型本身得出。",
  },
  startSpread: {
    en: "Its covariance, which is infinite where nothing is known.",
    zh: "它的协方差；一无所知的部分为无穷大。",
  },
  wrappedInnovation: {
    en: "The innovation: what was measured, less what was expected. An angle goes the short way round.",
    zh: "新息：实际测量值减去预测的测量值。角度取较短的一侧。",
  },
  keepAfterOutlier: {
    en: "No measurement passed the gate, so the prediction stands.",
    zh: "没有测量值通过门限，预测值就是估计值。",
  },
  lagged: {
    en: "These are the steps of the filter, at lag 0. The plotted estimate has another lag, and is built from them.",
    zh: "这里是滞后为 0 的滤波步骤。图中的估计值取了别的滞后，是在这些结果上算出的。",
  },
  firstState: { en: "Show the states from", zh: "从这个状态起显示" },
  inPart: {
    en: "Matrices show {shown} of the {count} states. The results use all of them.",
    zh: "矩阵只显示 {count} 个状态中的 {shown} 个，计算结果用到了全部状态。",
  },
  noSuchStep: {
    en: "This estimator has no single predict and correct step to show. Choose a Kalman or conditional filter.",
    zh: "这个估计器没有可单独展示的“预测—修正”步骤。请选择卡尔曼滤波或条件滤波。",
  },
  working: { en: "Filtering up to this row…", zh: "正在滤波到这一行…" },
  failed: { en: "This step cannot be shown: {reason}", zh: "无法显示这一步：{reason}" },
} satisfies Record<string, Words>;
