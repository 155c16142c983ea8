import assert from "node:assert/strict";
import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { parseJson } from "../../web/src/data/decode.ts";
import { parseMatrix } from "../../web/src/data/matrix-text.ts";
import { selectColumns } from "../../web/src/data/select.ts";
import { readTable } from "../../web/src/data/table.ts";
import { csvChunks } from "../../web/src/export/csv.ts";
import { damaged } from "./damage.ts";
import { FORMULA_TARGETS } from "./formulas.ts";
import { type Target, unlessRefused } from "./harness.ts";
import { LOG_TARGETS } from "./logs.ts";

const sheets = fc.record({
  rows: fc.array(
    fc.array(fc.option(fc.integer({ min: -2e6, max: 2e6 }), { freq: 8 }), { minLength: 3, maxLength: 3 }),
    { minLength: 2, maxLength: 12 },
  ),
  width: fc.integer({ min: 1, max: 3 }),
  decimals: fc.nat(4),
  time: fc.constantFrom("", "year", "date"),
  delimiter: fc.constantFrom(",", ";", "\t", "  ", ", "),
  locale: fc.constantFrom("en-US", "de-DE", "fr-FR"),
  useGrouping: fc.boolean(),
  gap: fc.constantFrom("", "NA", "#N/A", "null"),
  above: fc.constantFrom(
    "",
    "# made 2024-01-31, by hand\n",
    "Tank 3, run 12\n\n",
    "Rate,100\nSite,Aswan\n\n",
  ),
  header: fc.boolean(),
  units: fc.boolean(),
  quoteAll: fc.boolean(),
  lineEnd: fc.constantFrom("\n", "\r\n", "\r"),
  encoding: fc.constantFrom("utf8", "utf16le"),
});

/** A sheet as a spreadsheet would save it. Its first and last rows are complete, so that they are not in doubt. */
function save(sheet) {
  const { width, decimals, time, delimiter, locale, useGrouping, header, quoteAll } = sheet;
  const isInner = (row) => row > 0 && row < sheet.rows.length - 1;
  const values = sheet.rows.map((cells, row) =>
    cells
      .slice(0, width)
      .map((cell) => (cell === null && isInner(row) ? Number.NaN : (cell ?? 7) / 10 ** decimals)),
  );
  const format = new Intl.NumberFormat(locale, {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
    useGrouping,
  });
  const gap = delimiter === "  " ? sheet.gap || "NaN" : sheet.gap;
  const stamp = (row) => (time === "year" ? String(1871 + row) : `2024-01-${String(row + 10)}`);
  const line = (first, cells) =>
    [...(time ? [first] : []), ...cells.slice(0, width)]
      .map((cell) =>
        quoteAll || cell.includes(delimiter[0]) || (delimiter === "  " && /\s/.test(cell))
          ? `"${cell}"`
          : cell,
      )
      .join(delimiter);
  const lines = [
    ...(header ? [line(time, ["level", "水温", "wind"])] : []),
    ...(header && sheet.units ? [line("-", ["m", "°C", "m/s"])] : []),
    ...values.map((cells, row) =>
      line(
        stamp(row),
        cells.map((value) => (Number.isNaN(value) ? gap : format.format(value))),
      ),
    ),
  ];
  const above = header || sheet.above.startsWith("#") ? sheet.above : "";
  return { values, text: `${above}${lines.join("\n")}\n`.replaceAll("\n", sheet.lineEnd) };
}

/** A saved sheet reads back exactly, unless the reader asks, or says that it had to choose. */
const savedTables: Target = {
  cases: sheets
    .map((sheet) => ({ ...save(sheet), encoding: sheet.encoding, first: sheet.time ? 2 : 1, sheet }))
    .map(({ sheet, ...saved }) => ({
      ...saved,
      // "1.234" and nothing else is read with a decimal point, by design.
      settled:
        sheet.locale === "de-DE" && sheet.useGrouping && sheet.decimals === 0 ? { decimal: "comma" } : {},
    })),
  check({ values, text, encoding, first, settled }) {
    try {
      const table = readTable(Buffer.from(`\ufeff${text}`, encoding), settled);
      const { recording, notes } = selectColumns(table, { y: values[0].map((_, at) => `#${first + at}`) });
      const read = values.map((_, row) => recording.y.map((channel) => channel[row]));
      const chose = [...table.notes, ...notes].some(({ code }) =>
        ["decimal", "thousands", "two-columns"].includes(code),
      );
      assert.ok(
        (isDeepStrictEqual(read, values) && table.lines.length === values.length) || chose,
        "misread",
      );
      return true;
    } catch (error) {
      if (error.code === "ambiguous") return false;
      throw error.name === "FilterlabError" ? new Error(`refused with the code ${error.code}`) : error;
    }
  },
};

const damagedTables: Target = {
  cases: fc.record({
    content: fc.oneof(
      { weight: 9, arbitrary: damaged(sheets.map((sheet) => save(sheet).text)) },
      { weight: 1, arbitrary: fc.uint8Array({ maxLength: 200 }) },
    ),
    options: fc.constantFrom(
      {},
      {},
      { headerLine: 0 },
      { headerLine: 2 },
      { delimiter: " " },
      { blankRows: "gap" },
      { sort: true },
      { sort: false },
    ),
  }),
  check({ content, options }) {
    const table = unlessRefused(() => readTable(Buffer.from(content), options));
    if (!table) return false;
    assert.ok(
      table.lines.every((line, row) => line > (table.lines[row - 1] ?? 0)),
      "lines out of order",
    );
    const columns = { y: [`#${table.columns.length}`], time: options.sort === undefined ? undefined : "#1" };
    const { y, time } = unlessRefused(() => selectColumns(table, columns, options))?.recording ?? {};
    if (!y) return false;
    assert.ok(
      y[0].length === table.lines.length &&
        !y[0].some((value) => Math.abs(value) === Number.POSITIVE_INFINITY),
      "bad values",
    );
    assert.ok(!time || time.values.every(Number.isFinite), "bad times");
    return [...csvChunks([{ name: table.columns[0].name, values: y[0], ...time }])].length > 0;
  },
};

/** The engine's own parser is the oracle, but for what `parseJson` adds: marks, repeated names and depth. */
const json: Target<string> = {
  cases: damaged(fc.json({ maxDepth: 3 })),
  check(text) {
    let expected: unknown;
    try {
      expected = JSON.parse(text.replace(/^\ufeff/, ""));
    } catch {
      assert.equal(
        unlessRefused(() => parseJson(text)),
        undefined,
        "accepted bad JSON",
      );
      return false;
    }
    try {
      assert.deepEqual(parseJson(text), expected);
    } catch (error) {
      assert.match(error.message, /given twice|nested deeper/, "refused good JSON");
    }
    return true;
  },
};

const matrices: Target<string> = {
  cases: damaged(
    fc.constantFrom(
      "F = [1 -2.5; 3e-3 4];",
      "np.array([[1., 2.],\n [3, 4]]).T",
      "1,5\t2\n3\t4\n",
      "0.5 * diag([1, 2])",
    ),
  ),
  check(text) {
    const rows = unlessRefused(() => parseMatrix(text));
    assert.ok(
      !rows || rows.every((row) => row.length === rows[0].length && row.every(Number.isFinite)),
      "bad matrix",
    );
    return rows !== undefined;
  },
};

export const PARSER_TARGETS = {
  "saved tables": savedTables,
  "damaged tables": damagedTables,
  ...LOG_TARGETS,
  ...FORMULA_TARGETS,
  JSON: json,
  matrices,
};
