import type { Words } from "./words.ts";

export const pictureWords = {
  picture: { en: "This step as a picture", zh: "这一步的图示" },
  shown: { en: "State in the picture", zh: "图示中的状态" },
  against: { en: "Second state in the picture", zh: "图示中的第二个状态" },
  alone: { en: "alone", zh: "单独显示" },
  with: { en: "with {name}", zh: "与{name}" },
  before: { en: "Last estimate", zh: "上一步估计" },
  prediction: { en: "Prediction", zh: "预测值" },
  after: { en: "New estimate", zh: "新估计" },
  unknown: { en: "Prediction: anywhere", zh: "预测值：可在任何位置" },
  phases: { en: "Phase of the step", zh: "这一步的阶段" },
  onward: { en: "Step on", zh: "往下走" },
  animate: { en: "Step on by itself", zh: "自动往下走" },
  stopAnimating: { en: "Stop stepping on", zh: "停止自动往下走" },
  equations: { en: "Equations", zh: "算式" },
  leave: { en: "Show the whole record", zh: "显示全部数据" },
  dragHint: { en: "Drag the handles", zh: "拖动圆点试试" },
  whatIf: { en: "What if? Your changes hold for this row only.", zh: "假如这样呢？你的改动只对这一行有效。" },
  putBack: { en: "Put back", zh: "复原" },
  move: { en: "Move: {name}", zh: "移动：{name}" },
  widen: { en: "Width: {name}", zh: "宽度：{name}" },
  noSuchState: {
    en: "The picture asks for a state that this model lacks, and shows the nearest.",
    zh: "图示指定的状态在这个模型中不存在，现改为显示最接近的状态。",
  },

  predicted: {
    en: "The model carries the last estimate forward, to {mean}. Its standard deviation goes from {from} to {to}.",
    zh: "模型把上一步的估计向前推进到 {mean}，标准差从 {from} 变为 {to}。",
  },
  started: {
    en: "The prediction is {mean}, with a standard deviation of {to}.",
    zh: "预测值为 {mean}，标准差为 {to}。",
  },
  nothingKnown: {
    en: "The data do not yet fix this prediction: it could be anywhere.",
    zh: "数据还不足以确定这个预测值：它可能在任何位置。",
  },
  measured: {
    en: "The sensor says {value}, with a standard deviation of {deviation}.",
    zh: "传感器给出 {value}，标准差为 {deviation}。",
  },
  surprise: { en: "That is {distance} away from the prediction.", zh: "它与预测值相差 {distance}。" },
  severalMeasured: {
    en: "The sensors say {values}. The narrower a curve, the more it counts.",
    zh: "各传感器给出 {values}。曲线越窄，分量越重。",
  },
  indirect: {
    en: "No sensor reads only what is pictured, so the measurement has no shape here. It still corrects whatever is tied to it.",
    zh: "没有哪个传感器只测图中的状态，所以测量值在这里画不出来；但与它相关的状态仍会得到修正。",
  },
  gap: {
    en: "There is no measurement to use, so the prediction stands.",
    zh: "没有可用的测量值，预测值就是估计值。",
  },
  blended: {
    en: "The estimate moves {share}% of the way from the prediction to the measurement, to {mean}. It is surer than either: its standard deviation is {to}.",
    zh: "估计值从预测值向测量值走了 {share}% 的路程，到达 {mean}。它比两者都更有把握：标准差为 {to}。",
  },
  corrected: {
    en: "The new estimate is {mean}. Its standard deviation goes from {from} to {to}.",
    zh: "新的估计值为 {mean}，标准差从 {from} 变为 {to}。",
  },
  sheared: {
    en: "Every state in the ellipse moves on as the model says, and any noise swells it. The correlation of {first} and {second}, which is the ellipse’s tilt, goes from {from} to {to}.",
    zh: "椭圆内每个可能的状态都按模型前进，若有噪声，椭圆还会胀大。{first}与{second}的相关系数（即椭圆的倾斜）从 {from} 变为 {to}。",
  },
  tilted: {
    en: "The predicted state lies in the ellipse, 95 times in 100. The correlation of {first} and {second} is {to}.",
    zh: "按预测，状态有 95% 的把握落在椭圆内。{first}与{second}的相关系数为 {to}。",
  },
  strip: {
    en: "The measurement is a strip: it says where {first} is, and nothing about {second}.",
    zh: "测量值是一条带：它只说明{first}在哪里，对{second}只字未提。",
  },
  strips: {
    en: "Each measurement is a strip: it narrows one direction, and says nothing along the other.",
    zh: "每个测量值都是一条带：它只限定一个方向，对沿带的方向只字未提。",
  },
  taught: {
    en: "The strip keeps only part of the tilted ellipse. So {second}, which was not measured, is corrected too, by {shift}, and its standard deviation falls from {from} to {to}.",
    zh: "这条带只留下倾斜椭圆的一部分。因此没有被测量的{second}也得到了修正，修正量为 {shift}，标准差从 {from} 降到 {to}。",
  },
  untaught: {
    en: "The ellipse has next to no tilt, so measuring {first} teaches next to nothing about {second}.",
    zh: "椭圆几乎不倾斜，所以测量{first}对了解{second}几乎没有帮助。",
  },
  bothCorrected: {
    en: "The standard deviation of {first} goes from {firstFrom} to {firstTo}, and that of {second} from {from} to {to}.",
    zh: "{first}的标准差从 {firstFrom} 变为 {firstTo}，{second}的标准差从 {from} 变为 {to}。",
  },
} satisfies Record<string, Words>;

/** What each term of the equations is, and which mark shows it. */
export const termWords = {
  before: { en: "The last estimate: the grey dot.", zh: "上一步的估计值：灰点。" },
  beforeSpread: { en: "Its covariance: the grey shape’s width.", zh: "它的协方差：灰色图形的宽度。" },
  motion: { en: "The model’s motion: the dashed arrow.", zh: "模型的运动：虚线箭头。" },
  noise: { en: "The process noise: the width that it adds.", zh: "系统噪声：它所增加的宽度。" },
  predicted: { en: "The prediction: the purple dot.", zh: "预测值：紫点。" },
  predictedSpread: { en: "Its covariance: the purple shape’s width.", zh: "它的协方差：紫色图形的宽度。" },
  measured: { en: "The measurement: the orange dot or line.", zh: "测量值：橙色的点或线。" },
  measuredSpread: { en: "The sensor’s noise: the orange shape’s width.", zh: "观测噪声：橙色图形的宽度。" },
  sensing: { en: "Turns the prediction into a reading: the dotted line.", zh: "把预测值换算成读数：点线。" },
  innovation: { en: "The innovation: the orange arrow.", zh: "新息：橙色箭头。" },
  innovationSpread: {
    en: "Where a reading was expected: the pale range.",
    zh: "预计读数所在的范围：浅色区域。",
  },
  gain: { en: "The gain turns the orange arrow into the blue one.", zh: "增益：把橙色箭头变成蓝色箭头。" },
  after: { en: "The new estimate: the blue dot.", zh: "新的估计值：蓝点。" },
  afterSpread: { en: "Its covariance: the blue shape’s width.", zh: "它的协方差：蓝色图形的宽度。" },
} satisfies Record<string, Words>;
