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
    en: "Line {line} (“{text}”) has too few cells. Its last columns were taken as gaps, as in any other short line.",
    zh: "第 {line} 行（“{text}”）的单元格不足。该行及其他不足的行，末尾各列均按缺测处理。",
  },
  lineBreaks: {
    en: "A quoted cell that starts on line {line} runs over several lines, which were read as one row.",
    zh: "第 {line} 行起有一个带引号的单元格跨越多行，已按一条记录读取。",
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
