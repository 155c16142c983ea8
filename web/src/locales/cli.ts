import type { OptionName } from "../data/types.ts";
import type { Words } from "./words.ts";

export const cliWords = {
  help: {
    en: `Optimal state estimation, from the command line.

Usage:
  filterlab auto DATA.csv [options]
  filterlab run MODEL.json DATA.csv --y COLUMN[,COLUMN] [options]
  filterlab fit MODEL.json DATA.csv --y COLUMN[,COLUMN] [--free NAME[,NAME]] [options]
  filterlab serve [--port N]

auto needs no model: it finds one, and says which. It prints CSV in which each measured
column NAME has NAME_estimate and NAME_sd. It picks the columns itself, unless --y, --time
or --sd name them (none turns the last two off), and takes --input and --forecast as run does.

  --period N             a period to try, in rows; 1 means no season
  --parts                adds each part of the signal, such as the level and the seasons
  --why                  gives the reasons for the choice, and the runners-up
  --save FILE            saves the model, for run, fit or the lab

run prints CSV: the estimates x1, x2, …, then their variances and the innovations.
MODEL.json is a model, or a scenario saved from the lab. Give - for either file,
or leave out DATA.csv, to read standard input. A column is a name, or a number from 1.
The data may be a table or a log in text, a GPX track, or an .xlsx workbook.

  --y COLUMNS            the measurements
  --input COLUMNS        the inputs of a model with B (also --u or --v)
  --time COLUMN          times or dates, or their parts, as year,month; a continuous model follows them
  --sd COLUMNS           each measurement's own standard deviation: one column for all, or one each
  --lag N|all            overrides the model's lag: 0 filters, above 0 smooths, below 0 predicts
  --forecast N           adds N rows past the last, with their times
  --signal               adds what each sensor would read without its noise
  --sort                 puts the rows in order of time
  --fill-gaps            fills in, as gaps, the rows missing from an even grid of times
  --strict               refuses garbled lines, of which a few otherwise become gaps
  --names                names the result's columns after yours: lat_estimate, not x1
  --live                 prints each row as its line arrives from a pipe or a serial port, until the
                         input ends or Ctrl+C; not with --lag all, --sort, --fill-gaps or --sheet

fit prints the model with its most likely values, and lists them with their standard errors.

  --free NAMES           what to fit, such as Q,R or level.sd; by default the sizes of the noises

These are worked out from the file, unless given:
  --delimiter NAME       comma, semicolon, tab, space, bar, none, or any one character
  --decimal MARK         point or comma
  --date-order ORDER     dmy, mdy or ymd
  --encoding NAME        such as utf-8, utf-16le, gbk or windows-1252
  --header-line N        the line of the column names; 0 for none
  --missing TEXT         a further value that means "not measured"; may be repeated
  --blank-rows RULE      gap or skip
  --sheet NAME           a workbook's sheet, by name or by number from 1

serve serves the lab to this machine alone, and prints its address.

  --port N               by default {port}, or any free port if that is taken

  --lang en|zh           the language of messages; by default that of the locale
  -h, --help
  --version

Examples:
  filterlab auto sales.csv --forecast 12
  filterlab run level.json nile.csv --y volume --time year --lag all
  filterlab run level.json /dev/ttyUSB0 --y temp --live`,
    zh: `在命令行中做最优状态估计。

用法：
  filterlab auto DATA.csv [选项]
  filterlab run MODEL.json DATA.csv --y 列[,列] [选项]
  filterlab fit MODEL.json DATA.csv --y 列[,列] [--free 名称[,名称]] [选项]
  filterlab serve [--port N]

auto 不需要模型：它自行寻找模型，并说明找到的是什么。它输出 CSV，每个测量列 NAME
对应 NAME_estimate 和 NAME_sd。各列由它自行选取，也可用 --y、--time、--sd 指定
（后两者写作 none 表示不用）；--input 和 --forecast 的用法与 run 相同。

  --period N             要尝试的周期，以行计；1 表示没有季节项
  --parts                追加信号的各个成分，如水平和季节项
  --why                  给出选择的理由，以及其余候选结构
  --save FILE            保存模型，供 run、fit 或实验室使用

run 输出 CSV：先是估计值 x1、x2、…，然后是误差方差和新息。
MODEL.json 是模型，或从实验室保存的场景。任一文件写作 -，或省略 DATA.csv，
即从标准输入读取。列可用列名或从 1 开始的序号指定。
数据可以是文本表格或日志、GPX 轨迹，或 .xlsx 工作簿。

  --y COLUMNS            测量值
  --input COLUMNS        含 B 的模型的控制输入（也可写作 --u 或 --v）
  --time COLUMN          时间或日期，也可分列给出，如 year,month；continuous 模型按这些时间运行
  --sd COLUMNS           每个测量值自己的标准差：全部共用一列，或各用一列
  --lag N|all            取代模型中的滞后：0 为滤波，大于 0 为平滑，小于 0 为预报
  --forecast N           在最后一行之后追加 N 行预报及其时间
  --signal               追加各传感器在没有噪声时应有的读数
  --sort                 按时间排序各行
  --fill-gaps            把等间隔时间网格上缺少的行按缺测补齐
  --strict               遇到内容错乱的行即拒绝；否则少量这样的行按缺测处理
  --names                按你的列名命名结果各列，如 lat_estimate，而非 x1
  --live                 从管道或串口每收到一行就输出一行，直到输入结束或按下 Ctrl+C；
                         不能与 --lag all、--sort、--fill-gaps 或 --sheet 同用

fit 输出取最大似然值后的模型，并列出这些值及其标准误差。

  --free NAMES           要拟合的量，如 Q,R 或 level.sd；默认为各噪声的大小

以下各项若未指定，则根据文件判断：
  --delimiter NAME       comma、semicolon、tab、space、bar、none，或任意单个字符
  --decimal MARK         point（句点）或 comma（逗号）
  --date-order ORDER     dmy、mdy 或 ymd
  --encoding NAME        例如 utf-8、utf-16le、gbk、windows-1252
  --header-line N        列名所在的行；0 表示没有表头
  --missing TEXT         另一种表示缺测的写法；可多次指定
  --blank-rows RULE      gap（算作缺测）或 skip（跳过）
  --sheet NAME           工作簿中的工作表，用名称或从 1 开始的序号指定

serve 仅向本机提供实验室页面，并输出其地址。

  --port N               默认为 {port}；若已被占用，则任选空闲端口

  --lang en|zh           消息的语言；默认跟随系统区域设置
  -h, --help
  --version

示例：
  filterlab auto sales.csv --forecast 12
  filterlab run level.json nile.csv --y volume --time year --lag all
  filterlab run level.json /dev/ttyUSB0 --y temp --live`,
  },
  error: { en: "filterlab: {message}", zh: "filterlab：{message}" },
  remark: { en: "{message}", zh: "{message}" },
  warning: { en: "filterlab: warning: {message}", zh: "filterlab：警告：{message}" },
  inFile: { en: "{file}: {message}", zh: "{file}：{message}" },
  withHint: { en: "{message} {hint}", zh: "{message}{hint}" },
  standardInput: { en: "standard input", zh: "标准输入" },
  seeHelp: { en: "See filterlab --help.", zh: "参见 filterlab --help。" },
  reading: { en: "Reading", zh: "正在读取" },
  estimating: { en: "Estimating", zh: "正在估计" },
  searching: { en: "Finding a model", zh: "正在寻找模型" },
  fitting: { en: "Fitting", zh: "正在拟合" },
  writing: { en: "Writing", zh: "正在写出" },

  needsCommand: {
    en: "A command is needed: auto, run, fit or serve.",
    zh: "需要一个命令：auto、run、fit 或 serve。",
  },
  unknownCommand: {
    en: "There is no command “{name}”. The commands are auto, run, fit and serve.",
    zh: "没有“{name}”这个命令。可用的命令是 auto、run、fit 和 serve。",
  },
  unknownOption: { en: "{command} has no option {name}.", zh: "{command} 没有 {name} 这个选项。" },
  needsValue: { en: "{name} needs a value.", zh: "{name} 需要一个值。" },
  takesNoValue: { en: "{name} takes no value.", zh: "{name} 不接受值。" },
  givenTwice: { en: "{name} is given twice.", zh: "{name} 指定了两次。" },
  notAChoice: {
    en: "{name} is “{value}”, but must be one of: {choices}.",
    zh: "{name} 为“{value}”，但只能是：{choices}。",
  },
  notWhole: {
    en: "{name} is “{value}”, but must be a whole number from {min} to {max}.",
    zh: "{name} 为“{value}”，但必须是 {min} 到 {max} 之间的整数。",
  },
  notALag: {
    en: "--lag is “{value}”, but must be a whole number or all.",
    zh: "--lag 为“{value}”，但必须是整数或 all。",
  },
  extraArgument: {
    en: "The argument “{value}” was not expected. Join columns with commas, and put quotes around names with spaces.",
    zh: "多余的参数“{value}”。多个列请用逗号连接，含空格的名称请加引号。",
  },
  needsFiles: {
    en: "{command} needs a model file and a data file.",
    zh: "{command} 需要模型文件和数据文件。",
  },
  oneStandardInput: {
    en: "Only one of the two files can come from standard input.",
    zh: "两个文件中只能有一个来自标准输入。",
  },
  measurementCount: {
    en: "The model takes {count} column(s) of measurements, but --y names {given}. The columns are: {list}.",
    zh: "模型需要 {count} 列测量值，但 --y 指定了 {given} 列。现有的列：{list}。",
  },
  inputCount: {
    en: "The model takes {count} column(s) of inputs, but --input names {given}. The columns are: {list}.",
    zh: "模型需要 {count} 列控制输入，但 --input 指定了 {given} 列。现有的列：{list}。",
  },
  deviationCount: {
    en: "--sd names {given} columns for {count} of measurements. Name one for all, or one for each.",
    zh: "测量值有 {count} 列，但 --sd 指定了 {given} 列。请为全部测量值指定一列，或为每列各指定一列。",
  },
  needsTime: {
    en: "This model needs the time of each row. Name its column with --time. The columns are: {list}.",
    zh: "此模型需要每一行的时间，请用 --time 指定所在的列。现有的列：{list}。",
  },
  editsIgnored: {
    en: "The scenario has dragged measurements. They are not applied to this file.",
    zh: "场景中有被拖动过的测量值，它们不会应用到此文件。",
  },

  needsData: { en: "auto needs a data file.", zh: "auto 需要数据文件。" },
  notAPeriod: {
    en: "--period is “{value}”, but must be a number above 0.",
    zh: "--period 为“{value}”，但必须是大于 0 的数。",
  },
  savesOverData: {
    en: "--save names the data file, which would be lost. Name another.",
    zh: "--save 指定的正是数据文件，保存会覆盖数据。请另选一个文件。",
  },
  nothingMeasured: {
    en: "No column has the 3 or more measurements that a model needs. Name one with --y. The columns are: {list}.",
    zh: "没有哪一列含有建模所需的至少 3 个测量值。请用 --y 指定。现有的列：{list}。",
  },
  takesAccuracy: {
    en: "“{accuracy}” is taken for the accuracy of {columns}. To do without it, use --sd none.",
    zh: "已把“{accuracy}”当作 {columns} 的精度。若不想使用，请加 --sd none。",
  },
  newestFirst: {
    en: "The rows run from the newest to the oldest. The result is in order of time.",
    zh: "各行按时间从新到旧排列，结果则按时间先后排列。",
  },
  fallingTimes: {
    en: "The times fall from one row to the next. Put the rows in order with --sort, name another column with --time, or take them as they come with --time none.",
    zh: "时间在相邻两行之间出现倒退。可用 --sort 按时间排序，用 --time 另选一列，或用 --time none 按原有顺序处理。",
  },
  speedUnit: {
    en: "The file gives no unit of time, so the speed is in metres for each unit of its times, or for each row if it has none.",
    zh: "文件未给出时间单位，因此速度的单位是米每时间单位；若没有时间列，则是米每行。",
  },
  reason: { en: "  {reason}", zh: "  {reason}" },
  runnerUp: { en: "  {behind} behind: {name}", zh: "  落后 {behind}：{name}" },
  parameter: { en: "{name} = {value} ± {error}", zh: "{name} = {value} ± {error}" },
  bareParameter: { en: "{name} = {value}", zh: "{name} = {value}" },
  logLikelihood: { en: "log-likelihood = {value}", zh: "对数似然 = {value}" },

  noFile: { en: "There is no such file.", zh: "文件不存在。" },
  isFolder: { en: "This is a folder, not a file.", zh: "这是文件夹，不是文件。" },
  unreadable: { en: "The file cannot be read ({cause}).", zh: "无法读取文件（{cause}）。" },
  unwritable: { en: "The result cannot be written ({cause}).", zh: "无法写出结果（{cause}）。" },

  serving: { en: "The lab is at {url}\nPress Ctrl+C to stop.", zh: "实验室地址：{url}\n按 Ctrl+C 停止。" },
  noSite: {
    en: "The lab's files are not in {folder}. Install the package again.",
    zh: "{folder} 中没有实验室的文件。请重新安装此软件包。",
  },
  portRefused: {
    en: "Port {port} is taken or not allowed ({cause}). Choose another with --port.",
    zh: "端口 {port} 已被占用或无权使用（{cause}）。请用 --port 另选一个。",
  },
} satisfies Record<string, Words>;

/** How to set each of the reader's options. */
export const flagHints = {
  encoding: { en: "To choose another, use --encoding.", zh: "可用 --encoding 另行指定。" },
  delimiter: {
    en: "To set the separator, use --delimiter comma, semicolon, tab, space or none (one column).",
    zh: "可用 --delimiter comma、semicolon、tab、space 或 none（单列）指定分隔符。",
  },
  decimal: {
    en: "To set the decimal mark, use --decimal point or --decimal comma.",
    zh: "可用 --decimal point 或 --decimal comma 指定小数点。",
  },
  dateOrder: {
    en: "To set the order, use --date-order dmy, mdy or ymd.",
    zh: "可用 --date-order dmy、mdy 或 ymd 指定顺序。",
  },
  headerLine: {
    en: "To set the line of the names, use --header-line N (0 for none).",
    zh: "可用 --header-line N 指定列名所在的行（0 表示没有）。",
  },
  missing: {
    en: "If it stands for a gap, give it with --missing.",
    zh: "若它表示缺测，请用 --missing 指定。",
  },
  blankRows: {
    en: "To choose, use --blank-rows gap or --blank-rows skip.",
    zh: "可用 --blank-rows gap 或 --blank-rows skip 选择处理方式。",
  },
  strict: { en: "To refuse such a file, use --strict.", zh: "可用 --strict 拒绝这样的文件。" },
  sheet: { en: "To choose a workbook's sheet, use --sheet.", zh: "可用 --sheet 指定工作簿中的工作表。" },
  sort: { en: "To put them in order of time, use --sort.", zh: "可用 --sort 按时间排序。" },
  fillGaps: { en: "To fill them in as gaps, use --fill-gaps.", zh: "可用 --fill-gaps 将其按缺测补齐。" },
} satisfies Record<OptionName, Words>;
