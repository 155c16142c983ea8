import type { Words } from "./words.ts";

/** What the table reader says. The page and the command line each add how to set the option concerned. */
export const tableWords = {
  noData: { en: "The file has no rows of numbers.", zh: "文件中没有数值行。" },
  lineTooLong: {
    en: "Line {line} is longer than the limit of {limit} characters. A table has one row a line.",
    zh: "第 {line} 行超过了 {limit} 个字符的上限。表格应每行一条记录。",
  },
  tooManyRows: {
    en: "The file has more rows than the limit of {limit}.",
    zh: "文件的行数超过了 {limit} 的上限。",
  },
  tooManyColumns: {
    en: "The file has {count} columns, and the limit is {limit}. Time must run down the rows.",
    zh: "文件有 {count} 列，上限为 {limit}。时间应沿行的方向向下排列。",
  },
  tooManyCellsInAll: {
    en: "The file has {rows} rows of {columns} columns, and the limit is {limit} cells. Remove the columns that you do not need.",
    zh: "文件有 {rows} 行、{columns} 列，而单元格数的上限为 {limit}。请删去不需要的列。",
  },
  badDelimiter: {
    en: "“{text}” cannot separate columns. A separator is one character, and not a digit or a quote.",
    zh: "“{text}”不能用作分隔符。分隔符须是单个字符，且不能是数字或引号。",
  },
  guessedEncoding: {
    en: "The file is not valid UTF-8, and was read as {encoding}. That affects names, not numbers.",
    zh: "文件不是有效的 UTF-8，已按 {encoding} 读取。这只影响名称，不影响数值。",
  },

  oneColumn: {
    en: "“{text}” on line {line} was read as one number, and the file as one column.",
    zh: "第 {line} 行的“{text}”被读作一个数，整个文件按单列读取。",
  },
  twoColumns: {
    en: "“{text}” on line {line} was read as two columns, not as one number.",
    zh: "第 {line} 行的“{text}”被读作两列，而不是一个数。",
  },
  oneColumnOrTwo: {
    en: "“{text}” on line {line} is ambiguous: it could be two columns, or one number with a decimal comma or a thousands separator.",
    zh: "第 {line} 行的“{text}”有歧义：既可能是两列，也可能是一个带小数逗号或千位分隔符的数。",
  },
  tooManyCells: {
    en: "Line {line} has {count} cells, but the table has {width} columns: “{text}”. A decimal comma, a thousands separator or a separator inside text needs quotes around its cell.",
    zh: "第 {line} 行有 {count} 个单元格，而表格只有 {width} 列：“{text}”。含小数逗号、千位分隔符或分隔符的单元格须加引号。",
  },
  unaligned: {
    en: "Line {line} has {count} values for {width} columns, and their positions do not show which is which: “{text}”. Write NA for a gap.",
    zh: "第 {line} 行有 {count} 个值，而表格有 {width} 列，且无法按位置对应：“{text}”。缺测处请写 NA。",
  },
  headerUnaligned: {
    en: "The names on line {line} do not line up with the {width} columns below: “{text}”. Put quotes around names with spaces, or make the line a comment with #.",
    zh: "第 {line} 行的列名与下方的 {width} 列无法对应：“{text}”。请给含空格的列名加引号，或用 # 将该行改为注释。",
  },
  noSuchHeader: { en: "Line {line} has no column names.", zh: "第 {line} 行没有列名。" },
  preamble: {
    en: "Text above the data was skipped, from line {line} (“{text}”); lines in all: {count}.",
    zh: "已跳过数据上方的文字，自第 {line} 行（“{text}”）起，共 {count} 行。",
  },
  aboveNames: {
    en: "Line {line} (“{text}”) was taken as the column names, and the other text above the data was skipped.",
    zh: "第 {line} 行（“{text}”）被当作列名，数据上方的其他文字已跳过。",
  },
  noHeader: {
    en: "The file has no header, so its columns go by their numbers, from 1.",
    zh: "文件没有表头，各列以从 1 开始的序号表示。",
  },
  numberedHeader: {
    en: "Line {line} (“{text}”) was taken as the column names, though it has numbers.",
    zh: "第 {line} 行（“{text}”）虽含数字，仍被当作列名。",
  },
  unitsRow: { en: "Line {line} (“{text}”) was taken as units.", zh: "第 {line} 行（“{text}”）被当作单位。" },
  comments: {
    en: "Comments were skipped, from line {line} (“{text}”); lines in all: {count}.",
    zh: "已跳过注释，自第 {line} 行（“{text}”）起，共 {count} 行。",
  },
  footer: {
    en: "Totals or remarks below the data were skipped, from line {line} (“{text}”); lines in all: {count}.",
    zh: "已跳过数据下方的合计或说明，自第 {line} 行（“{text}”）起，共 {count} 行。",
  },
  blankSkipped: {
    en: "Blank lines were skipped, and are not gaps. The first is line {line}.",
    zh: "空行已跳过，不算作缺测。第一处在第 {line} 行。",
  },
  blankBelow: {
    en: "Empty rows below the data were left out, and are not gaps.",
    zh: "数据下方的空行已略去，不算作缺测。",
  },
  longRows: {
    en: "Line {line} (“{text}”) has more separators than the other lines. Check that no number in it is split in two.",
    zh: "第 {line} 行（“{text}”）的分隔符比其他行多。请确认其中没有数值被拆成两半。",
  },
  blankGaps: {
    en: "Blank lines were taken as gaps: {count} in all, the first on line {line}.",
    zh: "空行被当作缺测：共 {count} 行，第一处在第 {line} 行。",
  },
  shortRows: {
    en: "There are too few cells on {lines}. The last columns were taken as gaps there.",
    zh: "{lines}的单元格不足，末尾各列已按缺测处理。",
  },
  tooFewCells: {
    en: "Line {line} has too few cells: “{text}”.",
    zh: "第 {line} 行的单元格不足：“{text}”。",
  },
  lineBreaks: {
    en: "A quoted cell that starts on line {line} runs over several lines, which were read as one row.",
    zh: "第 {line} 行起有一个带引号的单元格跨越多行，已按一条记录读取。",
  },

  shortHeader: {
    en: "Line {line} has {count} names for {width} columns. “{name}” was taken as the name of column {number}. If that is wrong, choose columns by their numbers.",
    zh: "第 {line} 行只有 {count} 个列名，而数据有 {width} 列。“{name}”被当作第 {number} 列的列名。若有误，请用序号指定各列。",
  },
  splitNumbers: {
    en: "Line {line} has {width} cells, as the other rows do, but the header has {count} names: “{text}”. That is ambiguous: either names are missing, or the numbers have commas in them and need quotes. If names are missing, choose the comma as the separator.",
    zh: "第 {line} 行和其他各行都有 {width} 个单元格，而表头只有 {count} 个列名：“{text}”。这有歧义：可能是缺少列名，也可能是数值中含逗号而未加引号。若是缺少列名，请指定逗号为分隔符。",
  },

  quotedLine: {
    en: "line {line} (“{text}”)",
    zh: "第 {line} 行（“{text}”）",
  },
  numberedLine: {
    en: "line {line}",
    zh: "第 {line} 行",
  },
  andMore: {
    en: "{list} and {count} more",
    zh: "{list}及另外 {count} 行",
  },
  garbledLines: {
    en: "Garbled lines were taken as gaps: {lines}.",
    zh: "以下各行内容错乱，已按缺测处理：{lines}。",
  },
  garbledCells: {
    en: "Column {column} has cells that cannot be read, which were taken as gaps: {lines}.",
    zh: "{column}有无法读取的单元格，已按缺测处理：{lines}。",
  },
  tooManyGarbled: {
    en: "{cause} Too many of the lines are like this to take them as gaps.",
    zh: "{cause}这样的行太多，不能按缺测处理。",
  },
  inputHeld: {
    en: "In garbled rows, the input in column {column} keeps its last value.",
    zh: "在内容错乱的行中，{column}的控制输入沿用前一个值。",
  },
  labelled: {
    en: "The lines hold labelled values. Each label was taken as the name of a column.",
    zh: "各行是带标签的数值，每个标签被当作一列的列名。",
  },
  labelledSpread: {
    en: "The lines hold labelled values. Each label was taken as the name of a column, and a new row starts where a label comes round again.",
    zh: "各行是带标签的数值，每个标签被当作一列的列名；标签再次出现时另起一条记录。",
  },
  labelsLacking: {
    en: "A label that the other lines have is lacking on {lines}. Its value was taken as a gap.",
    zh: "{lines}缺少其他各行都有的标签，其值已按缺测处理。",
  },
  messages: {
    en: "The logger's messages were skipped, from line {line} (“{text}”); lines in all: {count}.",
    zh: "已跳过记录仪输出的提示信息，自第 {line} 行（“{text}”）起，共 {count} 行。",
  },
  notLabelled: {
    en: "Line {line} is not a line of labelled values like the others: “{text}”.",
    zh: "第 {line} 行与其他各行不同，不是带标签的数值：“{text}”。",
  },
  manyNotLabelled: {
    en: "Line {line} is not a line of labelled values like the others: “{text}”. There are {count} such lines, too many to take as gaps.",
    zh: "第 {line} 行与其他各行不同，不是带标签的数值：“{text}”。这样的行有 {count} 行，太多而不能按缺测处理。",
  },

  notText: {
    en: "This is a workbook, an archive or a GPX track, not a table in text. readTableFile reads workbooks and tracks.",
    zh: "这是工作簿、压缩包或 GPX 轨迹，不是文本表格。工作簿和轨迹请用 readTableFile 读取。",
  },
  unusedOption: {
    en: "The option “{name}” does not apply to a file of this format, and was not used.",
    zh: "选项“{name}”不适用于这种格式的文件，未予使用。",
  },
  badXml: {
    en: "The file's XML is damaged ({cause}).",
    zh: "文件中的 XML 已损坏（{cause}）。",
  },
  onLine: {
    en: "Line {line}: {cause}",
    zh: "第 {line} 行：{cause}",
  },
  xmlTooDeep: {
    en: "The file's XML is nested deeper than the limit of {limit} levels.",
    zh: "文件中的 XML 嵌套超过了 {limit} 层的上限。",
  },
  xmlTextTooLong: {
    en: "The file's XML has a text longer than the limit of {limit} characters.",
    zh: "文件的 XML 中有一段文本超过了 {limit} 个字符的上限。",
  },
  noPoints: {
    en: "The GPX file has no track points, route points or waypoints.",
    zh: "GPX 文件中没有轨迹点、路线点或航点。",
  },
  segments: {
    en: "The file has {count} segments, which were joined in order. The column “segment” numbers them.",
    zh: "文件中有 {count} 段，已按顺序连接。“segment”列给出各段的序号。",
  },
  otherPoints: {
    en: "Waypoints or route points beside the main line were left out: {count} in all.",
    zh: "主线之外的航点或路线点已略去，共 {count} 个。",
  },
  gpxStops: {
    en: "The GPX file stops short, on line {line}.",
    zh: "GPX 文件不完整，在第 {line} 行中断。",
  },
  gpxCut: {
    en: "The GPX file stops short, on line {line}. The complete points before that were read.",
    zh: "GPX 文件不完整，在第 {line} 行中断。已读取此前完整的各点。",
  },
  badWorkbook: {
    en: "The workbook or archive is damaged, and cannot be unpacked ({cause}).",
    zh: "工作簿或压缩包已损坏，无法解压（{cause}）。",
  },
  badSheet: {
    en: "The sheet “{name}” is damaged. Open the workbook in a spreadsheet, and save it again.",
    zh: "工作表“{name}”已损坏。请用电子表格软件打开工作簿并重新保存。",
  },
  tooLargeUnpacked: {
    en: "Unpacked, the workbook is larger than the limit of {limit} MB.",
    zh: "工作簿解压后超过了 {limit} MB 的上限。",
  },
  noSuchSheet: {
    en: "There is no sheet “{name}”. The sheets are: {list}.",
    zh: "没有“{name}”这个工作表。现有的工作表：{list}。",
  },
  inSheet: {
    en: "Sheet “{name}”: {cause} The sheets are: {list}.",
    zh: "工作表“{name}”：{cause}现有的工作表：{list}。",
  },
  sheetChosen: {
    en: "The sheet “{name}” was read. The sheets are: {list}.",
    zh: "已读取工作表“{name}”。现有的工作表：{list}。",
  },
  unsolvedFormulas: {
    en: "The sheet has formulas with no saved result ({count} in all), shown as #FORMULA!. Open the workbook in a spreadsheet, and save it again.",
    zh: "工作表中有未保存计算结果的公式（共 {count} 个），显示为 #FORMULA!。请用电子表格软件打开工作簿并重新保存。",
  },

  notANumber: {
    en: "Line {line}, column {column}: “{text}” is not a number.",
    zh: "第 {line} 行{column}：“{text}”不是数值。",
  },
  infinite: {
    en: "Line {line}, column {column}: “{text}” is infinite, and data must be finite.",
    zh: "第 {line} 行{column}：“{text}”是无穷大，而数据必须是有限数。",
  },
  notADate: {
    en: "Line {line}, column {column}: “{text}” is not a date or time like the others.",
    zh: "第 {line} 行{column}：“{text}”不是与其他各行同类的日期或时间。",
  },
  ambiguousNumber: {
    en: "Line {line}, column {column}: “{text}” is ambiguous. Its mark could be a decimal mark or a thousands separator, and the file does not show which.",
    zh: "第 {line} 行{column}：“{text}”有歧义。其中的符号既可能是小数点，也可能是千位分隔符，从文件中无法判断。",
  },
  takenAsThousands: {
    en: "Line {line}, column {column}: the mark in “{text}” was read as a thousands separator, to agree with the other numbers in the file.",
    zh: "第 {line} 行{column}：根据文件中的其他数值，“{text}”中的符号被读作千位分隔符。",
  },
  takenAsDecimal: {
    en: "Line {line}, column {column}: the mark in “{text}” was read as a decimal mark. It could also be a thousands separator.",
    zh: "第 {line} 行{column}：“{text}”中的符号被读作小数点，但它也可能是千位分隔符。",
  },
  otherMark: {
    en: "Line {line}, column {column}: “{text}” does not have the decimal mark that was chosen.",
    zh: "第 {line} 行{column}：“{text}”所用的小数点与所选的不符。",
  },
  mixedMarks: {
    en: "Line {line}, column {column}: “{text}” has another decimal mark than “{other}” on line {otherLine}. Use one mark in a column.",
    zh: "第 {line} 行{column}：“{text}”与第 {otherLine} 行的“{other}”所用小数点不同。同一列请只用一种。",
  },
  sentinel: {
    en: "Line {line}, column {column}: {text} was read as a measurement, but often stands for a missing one.",
    zh: "第 {line} 行{column}：{text} 被读作测量值，但它常用来表示缺测。",
  },
  ambiguousDate: {
    en: "Line {line}, column {column}: the date “{text}” is ambiguous. No date in the column shows the order of day, month and year.",
    zh: "第 {line} 行{column}：日期“{text}”有歧义。该列中没有哪个日期能表明年、月、日的顺序。",
  },
  impossibleDate: {
    en: "Line {line}, column {column}: “{text}” is no date in the order of day, month and year that the column is read in.",
    zh: "第 {line} 行{column}：按该列的年、月、日顺序，“{text}”不是有效日期。",
  },

  namedColumn: { en: "{number} ({name})", zh: "第 {number} 列（{name}）" },
  unnamedColumn: { en: "{number}", zh: "第 {number} 列" },
  noSuchColumn: {
    en: "There is no column “{name}”. The columns are: {list}.",
    zh: "没有“{name}”这一列。现有的列：{list}。",
  },
  repeatedName: {
    en: "Columns {first} and {second} are both named “{name}”. Choose one by its number.",
    zh: "第 {first} 列和第 {second} 列都叫“{name}”。请用序号指定。",
  },
  timesNotNumbers: {
    en: "Column {column} holds dates or times, not measurements.",
    zh: "{column}是日期或时间，不是测量值。",
  },
  inputGap: {
    en: "Line {line}, column {column}: the input is missing. An input drives the state, so every row needs one.",
    zh: "第 {line} 行{column}：控制输入缺测。输入驱动状态，因此每一行都必须有值。",
  },
  emptyColumn: {
    en: "Column {column} has no values: every row is a gap.",
    zh: "{column}没有数值：各行均为缺测。",
  },

  deviationCount: {
    en: "{given} columns of standard deviations are named for {count} of measurements. Name one for all, or one for each.",
    zh: "为 {count} 列测量值指定了 {given} 列标准差。请为全部测量值指定一列，或为每列各指定一列。",
  },
  needsTime: {
    en: "Sorting rows and filling in gaps need a time column.",
    zh: "排序和补齐缺失的行都需要时间列。",
  },
  noTime: {
    en: "Line {line}, column {column}: the time is missing.",
    zh: "第 {line} 行{column}：缺少时间。",
  },
  unreadTime: { en: "The times could not be checked. {cause}", zh: "无法检查时间。{cause}" },
  descending: {
    en: "The times in column {column} are descending at line {line} (places in all: {count}). The model takes the rows in the order of the file.",
    zh: "{column}的时间在第 {line} 行出现倒退（共 {count} 处）。模型按文件中的顺序处理各行。",
  },
  repeated: {
    en: "A time in column {column} is repeated on line {line} (places in all: {count}). The model takes every row as one even step.",
    zh: "{column}的时间在第 {line} 行出现重复（共 {count} 处）。模型把每一行都当作等间隔的一步。",
  },
  uneven: {
    en: "The times in column {column} are uneven at line {line} (places in all: {count}). The model takes every row as one even step.",
    zh: "{column}的时间在第 {line} 行间隔不均匀（共 {count} 处）。模型把每一行都当作等间隔的一步。",
  },
  missingRows: {
    en: "The times in column {column} are uneven: rows are missing from their grid ({count} in all), first before line {line}. The model takes every row as one even step.",
    zh: "{column}的时间间隔不均匀：等间隔网格上缺少 {count} 行，第一处在第 {line} 行之前。模型把每一行都当作等间隔的一步。",
  },
  pause: {
    en: "The times in column {column} pause before line {line}, for {length} (pauses in all: {count}). The model takes a pause as one ordinary step.",
    zh: "{column}的时间在第 {line} 行之前有一次暂停，长度为{length}（共 {count} 次暂停）。模型把暂停当作普通的一步。",
  },
  pauseSteps: {
    en: "about {steps} steps",
    zh: "约 {steps} 步",
  },
  pauseSpan: {
    en: "about {steps} steps, or {span}",
    zh: "约 {steps} 步，即 {span}",
  },
  years: {
    en: "{count} years",
    zh: "{count} 年",
  },
  days: {
    en: "{count} days",
    zh: "{count} 天",
  },
  hours: {
    en: "{count} hours",
    zh: "{count} 小时",
  },
  minutes: {
    en: "{count} minutes",
    zh: "{count} 分钟",
  },
  seconds: {
    en: "{count} seconds",
    zh: "{count} 秒",
  },
  notDateParts: {
    en: "The columns “{name}” do not make a date. List the year, month, day, hour, minute and second, as far as the file has them, or a date and a time of day.",
    zh: "“{name}”这几列不能组成日期。请依次列出文件中已有的年、月、日、时、分、秒，或列出日期和时刻两列。",
  },
  filled: {
    en: "Rows missing from the even grid of times were filled in as gaps: {count} in all.",
    zh: "等间隔时间网格上缺少的行已按缺测补齐，共 {count} 行。",
  },
  filledWithInputs: {
    en: "Rows missing from the even grid of times were filled in as gaps: {count} in all. In them, each input keeps its last value.",
    zh: "等间隔时间网格上缺少的行已按缺测补齐，共 {count} 行。这些行的控制输入沿用前一个值。",
  },
  noGrid: {
    en: "No rows were filled in, since the times do not rise along an even grid.",
    zh: "时间并未沿等间隔网格递增，因此没有补齐任何行。",
  },
  tooManyToFill: {
    en: "Filling in the gaps would make {rows} rows, and the limit is {limit}.",
    zh: "补齐后将有 {rows} 行，而上限为 {limit}。",
  },
} satisfies Record<string, Words>;
