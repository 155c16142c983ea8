import type { Words } from "./words.ts";

/** Refusals of JSON files and pasted matrices, and of any file that is not text. */
export const fileWords = {
  workbook: {
    en: "This is an archive, or a kind of workbook that cannot be read here. Unpack it, or save the data as CSV or as .xlsx with no password.",
    zh: "这是压缩包，或此处无法读取的工作簿。请先解压，或把数据另存为 CSV 或不带密码的 .xlsx。",
  },
  binary: {
    en: "This is not a text file in a known encoding. Save it as UTF-8 text.",
    zh: "这不是已知编码的文本文件。请另存为 UTF-8 文本。",
  },
  unknownEncoding: {
    en: "“{encoding}” is not a known encoding. Examples: utf-8, utf-16le, gbk, windows-1252.",
    zh: "无法识别编码“{encoding}”。可用的例如：utf-8、utf-16le、gbk、windows-1252。",
  },
  tooLarge: {
    en: "The file is larger than the limit of {limit} MB.",
    zh: "文件超过了 {limit} MB 的上限。",
  },
  empty: { en: "The file is empty.", zh: "文件为空。" },
  notJson: {
    en: "This is not valid JSON: line {line}, column {column}, at “{text}”. {cause}",
    zh: "这不是有效的 JSON：第 {line} 行第 {column} 列，“{text}”处。{cause}",
  },
  jsonEnds: {
    en: "This is not valid JSON: the text ends before its brackets are closed.",
    zh: "这不是有效的 JSON：括号尚未闭合，文本就结束了。",
  },
  jsonComment: { en: "JSON has no comments.", zh: "JSON 不允许注释。" },
  jsonTrailingComma: { en: "No comma may follow the last item.", zh: "最后一项之后不能有逗号。" },
  jsonNotFinite: { en: "Numbers must be finite.", zh: "数值必须是有限数。" },
  jsonSyntax: {
    en: 'Names and text need straight double quotes ("), items need commas between them, and numbers are written like 0.5.',
    zh: '名称和文本须用半角双引号（"），各项之间须用半角逗号，数值应写成 0.5 的形式。',
  },
  jsonRepeated: {
    en: "The field {name} is given twice, the second time on line {line}.",
    zh: "字段 {name} 出现了两次，第二次在第 {line} 行。",
  },
  jsonTooDeep: {
    en: "The JSON is nested deeper than the limit of {limit} levels.",
    zh: "JSON 的嵌套超过了 {limit} 层的上限。",
  },
  matrixEmpty: {
    en: "There is no matrix here. Write one like [1 0; 0 1] or [[1, 0], [0, 1]].",
    zh: "这里没有矩阵。请写成 [1 0; 0 1] 或 [[1, 0], [0, 1]] 的形式。",
  },
  matrixEntry: {
    en: "Row {row}, column {column} of the matrix is “{text}”, which is not a finite number.",
    zh: "矩阵第 {row} 行第 {column} 列为“{text}”，不是有限数。",
  },
  matrixAmbiguous: {
    en: "“{text}” could have a decimal comma or a thousands separator. Write it with a decimal point and no separator.",
    zh: "“{text}”中的符号既可能是小数点，也可能是千位分隔符。请用句点作小数点，且不加分隔符。",
  },
  matrixCommas: {
    en: "In “{text}”, the commas could be decimal commas or separate the entries. Use decimal points, and one kind of separator.",
    zh: "“{text}”中的逗号既可能是小数点，也可能用于分隔元素。请用句点作小数点，并只用一种分隔符。",
  },
  matrixRagged: {
    en: "Row {row} of the matrix has {count} entries, but row 1 has {width}.",
    zh: "矩阵第 {row} 行有 {count} 个元素，而第 1 行有 {width} 个。",
  },
  matrixBrackets: {
    en: "The brackets do not describe one matrix. Write it like [1 0; 0 1] or [[1, 0], [0, 1]].",
    zh: "这些括号无法构成一个矩阵。请写成 [1 0; 0 1] 或 [[1, 0], [0, 1]] 的形式。",
  },
  matrixSize: {
    en: "A matrix has from 1 to {limit} rows and columns.",
    zh: "矩阵的行数和列数须在 1 到 {limit} 之间。",
  },
} satisfies Record<string, Words>;
