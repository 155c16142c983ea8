import type { Words } from "./words.ts";

/** The words of a model from parts: its editor and its plots. */
export const partWords = {
  level: { en: "Level", zh: "水平" },
  trend: { en: "Slope", zh: "斜率" },
  velocity: { en: "Velocity", zh: "速度" },
  acceleration: { en: "Acceleration", zh: "加速度" },
  seasons: { en: "Season", zh: "季节项" },
  cycle: { en: "Cycle", zh: "循环项" },
  wander: { en: "Wander", zh: "短期起伏" },
  arma: { en: "ARMA noise", zh: "ARMA 噪声" },
  regression: { en: "Effect of an input", zh: "输入的作用" },
  noise: { en: "Sensor noise", zh: "观测噪声" },
  numbered: { en: "{name} {number}", zh: "{name} {number}" },

  sd: { en: "random step", zh: "随机步长" },
  noiseSd: { en: "standard deviation", zh: "标准差" },
  scale: { en: "factor on the stated accuracy", zh: "所给精度的倍数" },
  period: { en: "period", zh: "周期" },
  harmonics: { en: "waves", zh: "谐波数" },
  damping: { en: "share left after a step", zh: "每步保留的比例" },
  halfLife: { en: "half-life", zh: "半衰期" },
  ar: { en: "AR coefficient", zh: "AR 系数" },
  ma: { en: "MA coefficient", zh: "MA 系数" },
  numberOf: { en: "{part}: {number}", zh: "{part}：{number}" },
  ofChannel: { en: "{channel} · {name}", zh: "{channel} · {name}" },

  countsRows: {
    en: "A random step is a standard deviation over one row, and 0 keeps the part fixed. Periods count in rows.",
    zh: "随机步长是每行变化量的标准差，取 0 表示该成分固定不变。周期以行计。",
  },
  countsTime: {
    en: "A random step is a standard deviation over one unit of time ({unit}), and 0 keeps the part fixed. Periods count in that unit.",
    zh: "随机步长是每单位时间（{unit}）变化量的标准差，取 0 表示该成分固定不变。周期也以该单位计。",
  },
  ownUnit: { en: "the data's own", zh: "数据自身的单位" },
  add: { en: "Add a part: {name}", zh: "添加成分：{name}" },
  remove: { en: "Remove a part: {name}", zh: "移除成分：{name}" },
  log: { en: "The parts multiply (log scale)", zh: "各成分相乘（对数尺度）" },
  blended: {
    en: "The forecast is averaged with other structures ({count}), which these numbers do not change.",
    zh: "预报还与另外 {count} 个结构作了平均，这里的数值不会改变它们。",
  },
  unblend: { en: "Forecast with these parts alone", zh: "只用这些成分预报" },
  fit: { en: "Fit, with standard errors", zh: "拟合并给出标准误差" },
  standardError: { en: "± {error} (standard error)", zh: "± {error}（标准误差）" },
  toMatrices: { en: "Turn into matrices", zh: "转换为矩阵" },
  showParts: { en: "Draw the signal and its parts", zh: "绘制信号及其各成分" },

  signal: { en: "Measurement shown", zh: "显示的测量值" },
  forecastBand: { en: "95% of readings to come", zh: "未来读数的 95% 区间" },
  logOf: { en: "ln {name}", zh: "ln {name}" },
  onLogScale: { en: "log scale", zh: "对数尺度" },
  north: { en: "North", zh: "北向" },
  east: { en: "East", zh: "东向" },
  speed: { en: "Speed", zh: "速率" },
  perRow: { en: "m a row", zh: "米/行" },
  perUnit: { en: "m a unit of time", zh: "米/单位时间" },
  heading: { en: "Heading, clockwise from north", zh: "航向（自正北顺时针）" },
  noNoise: {
    en: "This model takes the sensor for nearly perfect, so the estimate repeats the readings. Its narrow band does not make them exact: it misses any error of the sensor that changes slowly.",
    zh: "此模型把传感器当作几乎没有噪声，因此估计值只是重复读数。不确定带很窄并不表示读数准确：它不包含传感器缓慢变化的误差。",
  },
} satisfies Record<string, Words>;

/** The words of a change of kind, and of a blur. */
export const changeWords = {
  scaledName: { en: "{name}, on the model's scale", zh: "{name}（按模型的尺度）" },
  scaledData: {
    en: "The data have changed with the model: they are now as its parts saw them, in metres or logarithms where it had those, and without its listed outliers. Undo brings both back.",
    zh: "数据已随模型一起改变：现在是各成分所见的数据，即已按需换成米或对数，并去除了所列野值。“撤销”可同时恢复两者。",
  },
  fromLevel: {
    en: "The last model has no counterpart of this kind, so this one starts from a level that was fitted to the data.",
    zh: "原模型在这一类中没有对应的模型，因此改从按数据拟合的水平模型开始。",
  },
  fromData: {
    en: "The last model cannot be split into parts, so these were found from the data.",
    zh: "原模型无法拆分为成分，因此这些成分是根据数据找出的。",
  },
  noGate: {
    en: "This kind rejects no outliers, so they count again.",
    zh: "这一类模型不剔除野值，因此野值会重新计入。",
  },
  noAngles: {
    en: "This kind knows no angles, so it takes each whole turn in the readings for a jump.",
    zh: "这一类模型不能处理角度，因此会把读数中的整圈跳变当作真实的跳变。",
  },
  blur: { en: "Your own blur", zh: "使用自己的模糊核" },
  blurAbout: {
    en: "Paste or load the sensor's response to one pulse, a number a row of the data. It becomes B.",
    zh: "粘贴或载入传感器对单个脉冲的响应，数据的每一行对应一个数。它将成为 B。",
  },
  loadBlur: { en: "Load a blur", zh: "载入模糊核" },
  useBlur: { en: "Use this blur", zh: "使用此模糊核" },
  fitRest: { en: "Fit the rest", zh: "拟合其余参数" },
  blurSize: {
    en: "Numbers in the blur: {count}. Their sum is {sum}, by which a steady signal is multiplied.",
    zh: "模糊核共有 {count} 个数，总和为 {sum}，恒定的信号会被乘以这个倍数。",
  },
  blurCommas: {
    en: "These commas could be decimal marks. Write the blur with points, as in 0.5 0.3 0.2.",
    zh: "这些逗号可能是小数点。请用句点作小数点，例如 0.5 0.3 0.2。",
  },
  noBlur: {
    en: "A blur is one row or one column of numbers, with no gaps, and not all zero.",
    zh: "模糊核应为一行或一列数，不能有缺测，也不能全为零。",
  },
} satisfies Record<string, Words>;
