import assert from "node:assert/strict";
import fc from "fast-check";
import { readGpx } from "../../web/src/data/formats/gpx.ts";
import { readWorkbook } from "../../web/src/data/formats/xlsx.ts";
import { selectColumns } from "../../web/src/data/select.ts";
import { readTable } from "../../web/src/data/table.ts";
import { LOGS, logBytes, workbookOf } from "../support/tables.ts";
import { damaged } from "./damage.ts";
import { type Target, unlessRefused } from "./harness.ts";

const MARKUP = [
  "<",
  ">",
  "/",
  '"',
  "&",
  "&#0;",
  "<![CDATA[",
  "<!--",
  "<a>",
  "</c>",
  "<row>",
  "<trkpt>",
  "9",
  "-",
  "Z",
  "e9",
];

const reading = fc.integer({ min: -99999, max: 99999 }).map((hundredths) => hundredths / 100);
const readings = fc.array(fc.tuple(reading, reading), { minLength: 8, maxLength: 30 });
const clock = (row) => `10:00:${10 + row}`;

/** Each form of log: the lines above its data, and a line with the readings a and b. */
const FORMS = {
  rdb: [
    "# gauge\nsite\tdate\ta\tb\n5s\t20d\t14n\t14n\n",
    (a, b, row) => `X\t2024-01-01 ${clock(row)}\t${a}\t${b}`,
  ],
  toa5: [
    '"TOA5","S","CR6","12","OS","CPU:x","34","T"\n"TIMESTAMP","RECORD","a","b"\n"TS","RN","V","Deg C"\n"","","Avg","Smp"\n',
    (a, b, row) => `"2024-01-01 ${clock(row)}",${row},${a},${b}`,
  ],
  "short header": ["a,b\n", (a, b, row) => `${row / 4},${a},${b}`],
  units: ["t;a;b\n", (a, b, row) => `${row};${a}°C;${b} hPa`],
  stamps: [`${clock(-1)}.000 -> a,b\n`, (a, b, row) => `${clock(row)}.000 -> ${a},${b}`],
  colons: ["ready\n", (a, b) => `a:${a},b:${b}`],
  equals: ["", (a, b, row) => `${clock(row)} a = ${a} V  b = ${b} mA`],
  "date parts": ["year month day a b\n", (a, b, row) => `2024 1 ${row + 1} ${a} ${b}`],
};

const logs = fc
  .record({
    form: fc.constantFrom(...Object.keys(FORMS)),
    rows: readings,
    garbled: fc.option(fc.integer({ min: 1, max: 7 })),
  })
  .map(({ form, rows, garbled }) => {
    const [above, write] = FORMS[form];
    // A lost line end runs two readings together.
    const lines = rows.map(([a, b], row) => write(a, b, row).repeat(row === garbled ? 2 : 1));
    const values = rows.map(([, b], row) => (row === garbled ? Number.NaN : b));
    return {
      text: `${above}${lines.join("\n")}\n`,
      values,
      line: garbled && garbled + above.split("\n").length,
    };
  });

/** A log reads back exactly, and a garbled line of it is a gap that a note names. */
const savedLogs: Target = {
  cases: logs,
  check({ text, values, line }) {
    const table = readTable(Buffer.from(text));
    const { recording, notes } = selectColumns(table, { y: ["b"] });
    assert.deepEqual([...recording.y[0]], values, "misread");
    const named = [...table.notes, ...notes].some(
      (note) => note.code === "garbled" && note.text.en.includes(`line ${line} `),
    );
    assert.equal(named, Boolean(line), "a garbled line was not named");
    return true;
  },
};

/** Whatever is read has one finite value or gap a row in each column, and finite times. */
function isWellFormed(read): boolean {
  const table = unlessRefused(read);
  if (!table) return false;
  for (const { kind, values } of table.columns) {
    assert.ok(kind === "text" || values.length === table.lines.length, "a column has the wrong length");
    assert.ok(!values.some((value) => Math.abs(value) === Number.POSITIVE_INFINITY), "an infinite value");
  }
  const selection = unlessRefused(() =>
    selectColumns(table, { y: [`#${table.columns.length}`] }, { timed: true }),
  );
  assert.ok(selection?.recording.time?.values.every(Number.isFinite) ?? true, "bad times");
  return true;
}

const samples = LOGS.filter(({ file }) => /\.(csv|txt)$/.test(file)).map(({ file }) =>
  String(logBytes(file)),
);

const damagedLogs: Target = {
  cases: fc.record({
    text: damaged(
      fc.oneof(
        logs.map(({ text }) => text),
        fc.constantFrom(...samples),
      ),
    ),
    options: fc.constantFrom({}, {}, { strict: true }, { headerLine: 1 }),
  }),
  check: ({ text, options }) => isWellFormed(() => readTable(Buffer.from(text), options)),
};

function trackOf(rows) {
  const point = ([a, b], row) =>
    `<trkpt lat="${a / 20}" lon="1"><ele>${b}</ele><time>2024-01-01T${clock(row)}Z</time></trkpt>\n`;
  return `<gpx><trk><trkseg>${rows.map(point).join("")}</trkseg></trk></gpx>`;
}

function sheetOf(rows) {
  const names = ["day", "a", "b"].map((name) => `<c t="inlineStr"><is><t>${name}</t></is></c>`);
  const row = ([a, b], at) =>
    `<row r="${at + 2}"><c s="1"><v>${45000 + at}</v></c><c r="B${at + 2}"><v>${a}</v></c><c><f>1</f><v>${b}</v></c></row>`;
  return `<row>${names.join("")}</row>${rows.map(row).join("")}`;
}

const savedFormats: Target = {
  cases: readings,
  check(rows) {
    const expected = rows.map(([, b]) => b);
    assert.deepEqual(
      [...readGpx(Buffer.from(trackOf(rows)), {}).columns[3].values],
      expected,
      "misread track",
    );
    assert.deepEqual(
      [...readWorkbook(workbookOf(sheetOf(rows)), {}).columns[2].values],
      expected,
      "misread sheet",
    );
    return true;
  },
};

const damagedTracks: Target<string> = {
  cases: damaged(readings.map(trackOf), MARKUP),
  check: (text) => isWellFormed(() => readGpx(Buffer.from(text), {})),
};

const damagedWorkbooks: Target<Uint8Array> = {
  cases: fc.oneof(
    damaged(readings.map(sheetOf), MARKUP).map((rows) => workbookOf(rows)),
    fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(255)), { minLength: 1, maxLength: 3 }).map((edits) => {
      const bytes = new Uint8Array(logBytes("sheets.xlsx"));
      for (const [place, byte] of edits) bytes[place % bytes.length] = byte;
      return bytes;
    }),
  ),
  check: (bytes) => isWellFormed(() => readWorkbook(bytes, {})),
};

export const LOG_TARGETS = {
  "saved logs": savedLogs,
  "damaged logs": damagedLogs,
  "saved tracks and workbooks": savedFormats,
  "damaged tracks": damagedTracks,
  "damaged workbooks": damagedWorkbooks,
};
