import assert from "node:assert/strict";
import { test } from "node:test";
import { selectColumns } from "../../web/src/data/select.ts";
import { readTable } from "../../web/src/data/table.ts";
import { findGrid } from "../../web/src/data/time-grid.ts";
import { guessColumns } from "../../web/src/panels/data/guess-columns.ts";
import { logBytes } from "../support/tables.ts";

const GAP = Number.NaN;
const utc = (iso) => Date.parse(iso) / 1000;
const lines = (...texts) => `${texts.join("\r\n")}\r\n`;

function read(content, y, { time, input, ...options } = {}) {
  const table = readTable(Buffer.from(content), options);
  const selection = selectColumns(table, { y: [y], time, input }, options);
  const notes = [...table.notes, ...selection.notes];
  return {
    ...selection,
    table,
    names: table.columns.map(({ name }) => name),
    units: table.columns.map(({ unit }) => unit ?? ""),
    values: [...selection.recording.y[0]],
    times: [...(selection.recording.time?.values ?? [])],
    codes: notes.map(({ code }) => code),
    said: notes.map(({ text }) => text.en).join("\n"),
  };
}

const TOA5 = lines(
  '"TOA5","Mast","CR1000","1234","CR1000.Std.32","CPU:mast.CR1","5678","Hourly"',
  '"TIMESTAMP","RECORD","BattV_Min","AirT_Avg","Rain_Tot"',
  '"TS","RN","Volts","Deg C","mm"',
  '"","","Min","Avg","Tot"',
  '"2024-01-01 00:00:00",0,12.5,3.25,0',
  '"2024-01-01 01:00:00",1,12.4,"NAN",0.2',
  '"2024-01-01 02:00:00",2,12.4,2.75,0',
);

/** Each header: the file, the line of its names, the names, and one column's values. */
for (const [form, content, headerLine, names, y, values] of [
  ["Campbell's TOA5", TOA5, 2, "TIMESTAMP RECORD BattV_Min AirT_Avg Rain_Tot", "AirT_Avg", [3.25, GAP, 2.75]],
  [
    "TOA5 with no units",
    TOA5.replace('"Volts","Deg C","mm"', '"","",""').replace("1234", "E12"),
    2,
    "TIMESTAMP RECORD BattV_Min AirT_Avg Rain_Tot",
    "Rain_Tot",
    [0, 0.2, 0],
  ],
  [
    "the USGS's RDB",
    lines(
      "# Data provided for site 01646500",
      "agency_cd\tsite_no\tdatetime\ttz_cd\t69928_00060\t69928_00060_cd",
      "5s\t15s\t20d\t6s\t14n\t10s",
      "USGS\t01646500\t2024-05-01 00:00\tEDT\t\t",
      "USGS\t01646500\t2024-05-01 00:15\tEDT\t9120\tP",
      "USGS\t01646500\t2024-05-01 00:30\tEDT\t9080\tP:e",
    ),
    2,
    "agency_cd site_no datetime tz_cd 69928_00060 69928_00060_cd",
    "69928_00060",
    [GAP, 9120, 9080],
  ],
  [
    "RDB with units too",
    "date\tq\n10d\t8n\n\tm3/s\n2024-01-01\t5\n2024-01-02\t6\n",
    1,
    "date q",
    "q",
    [5, 6],
  ],
  ["printf formats", "t,y\n%d,%6.2f\n1,5.5\n2,6\n", 1, "t y", "y", [5.5, 6]],
  ["Fortran formats", "t y\nI4 F8.2\n1 5.5\n2 6\n", 1, "t y", "y", [5.5, 6]],
  ["types under units", "t,y\ns,m\nint,float\n1,5.5\n2,6\n", 1, "t y", "y", [5.5, 6]],
  [
    "Rigol's",
    logBytes("scope-units-row.csv"),
    1,
    "X CH1 CH2 Start Increment",
    "CH1",
    [0.12, 0.14, 0.1, 0.16],
  ],
  [
    "Rigol's, with one channel",
    "X,CH1,Start,Increment,\nSequence,Volt,-6e-03,1e-05\n0,2.4e-01,\n1,2.0e-01,\n",
    1,
    "X CH1 Start Increment",
    "CH1",
    [0.24, 0.2],
  ],
  [
    "pandas'",
    logBytes("three-header-rows.csv"),
    1,
    "Date Close High Low Open Volume",
    "Low",
    [40.8, 41.1, 41.2, 41.4],
  ],
  [
    "pandas', with two tickers",
    "Price,Close,Close,Open,Open\nTicker,A,B,A,B\nDate,,,,\n2025-03-03,1.5,2.5,3,4\n2025-03-04,5.5,6.5,7,8\n",
    1,
    "Date Close Close Open Open",
    "Close B",
    [2.5, 6.5],
  ],
  [
    "a buoy's",
    lines(
      "#YY  MM DD hh mm WDIR WSPD",
      "#yr  mo dy hr mn degT m/s",
      "2024 01 31 23 50 120  5.5",
      "2024 02 01 00 00 130  6.5",
    ),
    1,
    "YY MM DD hh mm WDIR WSPD",
    "WSPD",
    [5.5, 6.5],
  ],
]) {
  test(`reads the header rows of ${form}, with or without their line`, () => {
    for (const options of [{}, { headerLine }]) {
      const found = read(content, y, options);
      assert.deepEqual([found.names.join(" "), found.values], [names, values]);
      assert.deepEqual(
        found.codes.filter((code) => !["preamble", "units"].includes(code)),
        [],
      );
    }
  });
}

test("keeps the units of a logger's header, and an oscilloscope's interval", () => {
  assert.deepEqual(read(TOA5, "3").units, ["", "", "Volts", "Deg C", "mm"]);
  assert.equal(read(logBytes("scope-units-row.csv"), "CH1", { time: "X" }).secondsPerUnit, 1e-6);
});

test("names stay names under details of the export, or under headings", () => {
  assert.deepEqual(read("Site,North,Roof\ntime,V,A\n1,5,6\n2,7,8\n", "V").names, ["time", "V", "A"]);
  assert.deepEqual(read("When,Part,What\nyear,month,y\n2020,1,6\n2020,2,8\n", "y").names, [
    "year",
    "month",
    "y",
  ]);
});

for (const [form, content, names] of [
  ["a time that has no name", logBytes("short-header.csv"), ["", "Temp", "Press", "Alt"]],
  ["rows that end in a separator", "a,b,\n1,5.5,2,\n2,3.5,4,\n3,2,1,\n", ["", "a", "b"]],
  ["whole numbers that are no decimals", "t,a\n1,512,5\n2,514,10\n3,511,0\n", ["t", "a", ""]],
  ["dates that have no name", "a;b\n2024-01-01;1,5;2\n2024-01-02;3,5;4\n", ["", "a", "b"]],
  ["a count beside whole numbers", "a,b\n100,512,498\n200,514,490\n300,511,499\n", ["", "a", "b"]],
  ["R's row names", "a b\nnorth 1.5 2\nsouth 3.5 4\n", ["", "a", "b"]],
  ["a last column that has no name", "time,a\n1,1.5,7\n2,2.5,9\n3,2,8\n", ["time", "a", ""]],
  ["several columns that have none", "a\tb\n5.5\t1\t7\t2\n3\t2\t9\t2\n4\t2\t8\t1\n", ["a", "b", "", ""]],
  ["one name for date and clock", "Time,a\n2024-01-01,10:00,1.5\n2024-01-01,10:01,2\n", ["Time", "", "a"]],
  ["units as words of their own", "temp hum\n21.5 C 40 %\n21.7 C 41 %\n", ["temp", "", "hum", ""]],
]) {
  test(`places a short header over ${form}, and says how`, () => {
    const found = read(content, String(names.findLastIndex(Boolean) + 1).replace(/^1$/, "2"));
    assert.deepEqual(found.names, names);
    assert.ok(found.codes.includes("short-header"));
    assert.doesNotMatch(found.said, /decimal/);
  });
}

test("asks where a short header could as well be numbers split at their commas", () => {
  for (const content of ["t,y\n1,5,5\n2,6,5\n3,6,25\n", "t,y\n0.5,1,234.5\n1.5,2,345.5\n"]) {
    assert.throws(() => read(content, "y"), { path: "delimiter", code: "ambiguous" });
    assert.deepEqual(read(content, "y", { delimiter: "," }).names, ["t", "y", ""]);
  }
});

/** Rows t = 1, 2, … with y = 10 t + 0.5 and u = −t, of which some are replaced. */
function log(rows, replaced, delimiter = ",") {
  const body = Array.from(
    { length: rows },
    (_, at) => replaced[at + 1] ?? `${at + 1},${10 * at + 10.5},${-at - 1}`,
  );
  return lines("t,y,u", ...body).replaceAll(",", delimiter);
}

const withGaps = (rows, gaps) =>
  Array.from({ length: rows }, (_, at) => (gaps.includes(at + 1) ? GAP : 10 * at + 10.5));

for (const [form, text] of [
  ["two lines run together", "#,30.5,-34,40.5,-4"],
  ["a line that lost its start", "~.5,-3"],
  ["noise in a cell", "#,3\xff0.5,-3"],
  ["a logger's error", "#,ERR,-3"],
  ["a message", "Watchdog reset by timer now"],
  ["the header again", "t,y,u"],
]) {
  test(`${form} is a named gap wherever it stands, and strict reading refuses it`, () => {
    for (const [row, delimiter] of [
      [3, ","],
      [2, "\t"],
      [6, ";"],
      [5, " "],
    ]) {
      const content = log(9, { [row]: text.replace("#", row) }, delimiter);
      const { values, said, times, codes } = read(content, "y", { time: "t" });
      assert.deepEqual(values, withGaps(9, [row]));
      assert.deepEqual(times, [1, 2, 3, 4, 5, 6, 7, 8, 9]);
      assert.deepEqual([...new Set(codes)], ["garbled"]);
      assert.match(said, new RegExp(`line ${row + 1} `));
      assert.throws(() => read(content, "y", { strict: true }), {
        message: new RegExp(`Line ${row + 1}\\b`),
      });
    }
  });
}

test("a garbled first or last line keeps its time, and the input its value", () => {
  const { values, times, recording, codes } = read(
    log(12, { 1: "1,2,3,4", 5: "5,5,5,5", 12: "12,1,2,3" }),
    "y",
    {
      time: "t",
      input: ["u"],
    },
  );
  assert.deepEqual(values, withGaps(12, [1, 5, 12]));
  assert.deepEqual([times[0], times[11]], [1, 12]);
  assert.deepEqual([...recording.input[0]], [-2, -2, -3, -4, -4, -6, -7, -8, -9, -10, -11, -11]);
  assert.deepEqual(codes, ["garbled", "input-held"]);
});

test("a garbled time makes its row a gap only where the time is used", () => {
  const content = log(8, { 4: "4?x,40.5,-4" });
  assert.deepEqual(read(content, "y", { time: "t" }).values, withGaps(8, [4]));
  assert.deepEqual(read(content, "y").values, withGaps(8, []));
});

test("a row as long as the others has lost nothing, though the header is longer", () => {
  assert.deepEqual(read("t,y,note\n1,5\n2x,6\n3,7\n4,8\n", "y").values, [5, 6, 7, 8]);
});

test("a garbled month lies on the calendar", () => {
  const content = "date,y\n2024-01-01,1\n2024-02-01,2,2,2\n2024-03-01,3\n2024-04-01,4\n2024-05-01,4\n";
  const { times, codes } = read(content, "y", { time: "date" });
  assert.deepEqual([times[1], codes], [utc("2024-02-01"), ["garbled"]]);
});

test("names each of the few garbled lines of a long log, and refuses many", () => {
  const every = (step, text) =>
    Object.fromEntries(Array.from({ length: 2000 / step }, (_, at) => [step * at + 2, text]));
  for (const text of ["7,1,2,3", "7,x,3"]) {
    const { said, values } = read(log(2000, every(50, text)), "y");
    const rows = Object.keys(every(50)).map(Number);
    assert.deepEqual(values, withGaps(2000, rows));
    for (const row of rows) assert.match(said, new RegExp(`line ${row + 1}\\b`));
    assert.throws(() => read(log(2000, every(10, text)), "y"), { message: /^Line 3\b/ });
  }
});

for (const [form, content, y, values, unit] of [
  ["a degree sign", "t,y\n1,19.5°C\n2,-3°C\n3,NA\n", "y", [19.5, -3, GAP], "°C"],
  ["a space", "t,y\n1,5 m\n2,6 m\n", "y", [5, 6], "m"],
  ["a decimal comma", "t;y\n1;45,5 %\n2;46 %\n", "y", [45.5, 46], "%"],
  ["one column", "y\n1013.2 hPa\n1013.4 hPa\n", "y", [1013.2, 1013.4], "hPa"],
  ["one column with decimal commas", "y\n21,5C\n21,25C\n", "y", [21.5, 21.25], "C"],
  [
    "a header set out like its rows",
    "time t1, t2\n09:00:00 1.5C, 2C\n09:00:02 3.5C, 4C\n",
    "t1",
    [1.5, 3.5],
    "C",
  ],
  ["no header", "3.3V\n3.2V\n", "1", [3.3, 3.2], "V"],
  ["every column", "21.5 C, 40 %\n21.7 C, 41 %\n", "2", [40, 41], "%"],
  ["spaces between columns", "10ms 9.81m/s2\n20ms 9.79m/s2\n", "2", [9.81, 9.79], "m/s2"],
  ["spaces and commas", "1 19.25C, 20.5C\n2 19.5C, 20.25C\n", "2", [19.25, 19.5], "C"],
  [
    "a stamp before commas",
    "2024-03-14 09:00:00 19.25C,2V\n2024-03-14 09:00:02 19.5C,3V\n",
    "2",
    [19.25, 19.5],
    "C",
  ],
  ["one other unit", "y\n5V\n6V\n900mV\n7V\n8V\n9V\n8V\n7V\n", "y", [5, 6, GAP, 7, 8, 9, 8, 7], "V"],
]) {
  test(`reads a unit after every number, with ${form}`, () => {
    const found = read(content, y);
    assert.deepEqual(found.values, values);
    assert.ok(found.units.includes(unit), String(found.units));
  });
}

test("a hemisphere is no unit, since dropping it would lose the sign", () => {
  assert.throws(() => read("t,lat\n1,33.86S\n2,33.87S\n", "lat"), { message: /33\.86S/ });
  assert.deepEqual(read("t,power\n1,33W\n2,34W\n", "power").values, [33, 34]);
});

test("reads a serial monitor's stamps before a list of values", () => {
  const content = lines("10:00:00.100 -> x,y", "10:00:00.200 -> 512,498", "10:00:00.300 -> 514,490");
  const { names, values, times } = read(content, "y", { time: "time" });
  assert.deepEqual(
    [names, values, times],
    [
      ["time", "x", "y"],
      [498, 490],
      [36000.2, 36000.3],
    ],
  );
});

/** Each way to write two readings, of which hum is 40 and then 41.5. */
for (const [form, write] of Object.entries({
  "equals signs": (t, h) => `temp=${t} hum=${h}`,
  tabs: (t, h) => `temp:${t}\thum:${h}`,
  "spaces and units": (t, h) => `Temp: ${t} *C, Hum: ${h} %`,
  "names of several words": (t, h) => `Heat index: ${t}°C 70.1°F  Hum: ${h}%`,
  "a serial monitor's stamp": (t, h) => `10:00:${t}.125 -> temp:${t},hum:${h}`,
  "a date and a level": (t, h) => `[2024-01-01 10:00:${t}] INFO temp=${t}; hum=${h}; state=ok`,
  "a count": (t, h) => `${t}00,temp:${t},hum:${h}`,
  "a changing order": (t, h) => (t % 2 ? `temp:${t},hum:${h}` : `hum:${h},temp:${t}`),
  "one value a line": (t, h) => `Temperature = ${t} *C\nLight = 300 lux\nHum = ${h} %\n`,
  "a message with each reading": (t, h) => `Requesting temperatures...DONE\ntemp:${t},hum:${h}`,
  "a line of words with each reading": (t, h) => `temp:${t},hum:${h}\nFan: ${t % 2 ? "on" : "off"}`,
  "a heading": (t, h) => `DHT: temp=${t} hum=${h}`,
  "decimal commas": (t, h) => `temp=${t};hum=${String(h).replace(".", ",")}`,
  JSON: (t, h) => `{"temp": ${t}, "ok": true, "hum": ${h}}`,
})) {
  test(`reads labelled values with ${form}`, () => {
    const { values, codes } = read(lines("Booting v1.2", "Rate: 10", write(21, 40), write(22, 41.5)), "hum");
    assert.deepEqual(
      [values, codes],
      [
        [40, 41.5],
        ["labelled", "preamble"],
      ],
    );
  });
}

test("the axes of several sensors keep apart, and an index is no time", () => {
  const imu = (row) => [
    `Acceleration X: 0, Y: ${row}, Z: 9.8 m/s^2`,
    `Rotation X: 0, Y: -${row}, Z: 0 rad/s`,
    "",
  ];
  assert.deepEqual(read(lines(...[1, 2, 3].flatMap(imu)), "Rotation Y").values, [-1, -2, -3]);
  assert.deepEqual(read("Hum: 40% Heat index: 21°C\nHum: 41% Heat index: 21°C\n", "hum").codes, ["labelled"]);
});

test("a label that is left out is a gap, and one that comes late has its column", () => {
  const content = `${"a:1,b:2\n".repeat(500)}a:3\na:4,b:nan,c:7\na:5,b:6,c:8\n`;
  assert.deepEqual(read(content, "b").values.slice(-4), [2, GAP, GAP, 6]);
  assert.deepEqual(read(content, "c").values.slice(-3), [GAP, 7, 8]);
});

test("garbled lines of labelled values are named gaps", () => {
  for (const bad of [
    "mp:21,hum:40",
    "temp:21,hum:4temp:22,hum:41",
    "Failed to read!",
    "temp:21,hu",
    "temp:2",
    "temp:21,hum:4@.1",
  ]) {
    const content = lines(...[1, 2, 3, 4, 5].map((row) => (row === 3 ? bad : `temp:2${row},hum:4${row}`)));
    const { values, said, names } = read(content, "hum");
    assert.deepEqual(
      [names, values],
      [
        ["temp", "hum"],
        [41, 42, GAP, 44, 45],
      ],
    );
    assert.match(said, /line 3 /);
    assert.throws(() => read(content, "hum", { strict: true }), { message: /Line 3/ });
  }
});

test("values that are words of their own keep their numbers as columns", () => {
  const content = "Temp: 21.5 Hum: 40\nTemp: 21.7 Hum: 41\n";
  for (const y of ["4", "hum"]) assert.deepEqual(read(content, y).values, [40, 41]);
});

test("a table is not taken for labelled values", () => {
  assert.deepEqual(read("y,note\n5,mode=1\n6,mode=2\n", "y").names, ["y", "note"]);
  assert.deepEqual(
    read("Gain: 1\nRange: 5\nGain: 2\nRange: 5\nGain: 2\nRange: 5\nRate: 5\ny\n5\n6\n", "y").values,
    [5, 6],
  );
});

for (const [form, content, time, ...expected] of [
  ["year and month", "year,month,y\n2020,11,1\n2020,12,1\n2021,1,1\n", "year", "2020-11-01", "2020-12-01"],
  [
    "a month first",
    "Month,Day,Year,y\n2,28,2024,1\n2,29,2024,1\n3,1,2024,1\n",
    "Day",
    "2024-02-28",
    "2024-02-29",
  ],
  [
    "names of months",
    "Year,Month,y\n2020,Nov,1\n2020,December,1\n2021,Jan,1\n",
    "year",
    "2020-11-01",
    "2020-12-01",
  ],
  ["quarters", "year,quarter,y\n2020,Q3,1\n2020,Q4,1\n2021,Q1,1\n", "year", "2020-07-01", "2020-10-01"],
  ["days of the year", "YEAR,DOY,y\n2024,365,1\n2024,366,1\n2025,1,1\n", "year", "2024-12-30", "2024-12-31"],
  ["Chinese names", "年,月,日,y\n2024,1,30,1\n2024,1,31,1\n2024,2,1,1\n", "年", "2024-01-30", "2024-01-31"],
  [
    "MM and mm",
    "YY MM DD hh mm y\n98 1 31 23 40 1\n98 1 31 23 50 1\n98 2 1 0 0 1\n",
    "YY",
    "1998-01-31T23:40Z",
    "1998-01-31T23:50Z",
  ],
  [
    "a clock",
    "yr,mo,dy,time,y\n2024,1,1,22:00,1\n2024,1,1,23:00,1\n2024,1,2,00:00,1\n",
    "time",
    "2024-01-01T22:00Z",
    "2024-01-01T23:00Z",
  ],
  [
    "a minimum that is no minute",
    "year,month,day,min,y\n2024,1,1,5,1\n2024,1,2,3,1\n",
    "year",
    "2024-01-01",
    "2024-01-02",
  ],
  ["a list of columns", "a,b,y\n11,2020,1\n12,2020,1\n1,2021,1\n", "b,a", "2020-11-01", "2020-12-01"],
]) {
  test(`joins a date split into ${form}, and finds it even`, () => {
    const { times, codes, recording } = read(content, "y", { time });
    assert.deepEqual([times.slice(0, 2), recording.time.dates, codes], [expected.map(utc), true, []]);
    assert.deepEqual(read(content, "y").codes, []);
  });
}

test("joins unnamed columns into a date, fills its gaps, and leaves a plain column of years alone", () => {
  const unnamed = read("1958 11 7\n1958 12 3\n1959 2 9\n", "3", { time: "1", fillGaps: true });
  assert.deepEqual(unnamed.times, ["1958-11-01", "1958-12-01", "1959-01-01", "1959-02-01"].map(utc));
  assert.deepEqual(read("year,month,y\n2020,3,1\n2021,7,1\n", "y", { time: "year" }).times, [2020, 2021]);
  assert.throws(() => read("a,b,y\n1,50,1\n2,60,1\n", "y", { time: "a,b" }), {
    message: /do not make a date/,
  });
});

/** The date as a year with a fraction, from the engine's own calendar. */
function decimalYear(milliseconds, digits) {
  const year = new Date(milliseconds).getUTCFullYear();
  return (year + (milliseconds - Date.UTC(year)) / (Date.UTC(year + 1) - Date.UTC(year))).toFixed(digits);
}

for (const [form, timeOf] of Object.entries({
  "the middles of months": (row) => decimalYear(Date.UTC(1958, 2 + row, 15), 4),
  "the starts of months, to two decimals": (row) => decimalYear(Date.UTC(1999, row, 1), 2),
  days: (row) => decimalYear(Date.UTC(2019, 10, 1 + row, 12), 4),
  "weeks, to three decimals": (row) => decimalYear(Date.UTC(1974, 4, 19 + 7 * row), 3),
  "days in years of 365.25": (row) => (2003.5 + row / 365.25).toFixed(4),
})) {
  test(`decimal years at ${form} are even, and a row that is left out is missed`, () => {
    const rows = Array.from({ length: 800 }, (_, row) => `${timeOf(row)},1`);
    const whole = read(lines("decimal date,y", ...rows), "y", { time: "1" });
    assert.deepEqual(
      [whole.codes, whole.times[5], whole.secondsPerUnit],
      [[], Number(timeOf(5)), 365.25 * 86400],
    );
    const holed = lines("decimal date,y", ...rows.toSpliced(9, 1));
    assert.deepEqual(read(holed, "y").codes, ["time-missing"]);
    const { times } = read(holed, "y", { fillGaps: true });
    assert.ok(Math.abs(times[9] - timeOf(9)) < 0.15 * (times[10] - times[9]));
  });
}

test("decimal years that are uneven are still called so", () => {
  assert.deepEqual(read("year,y\n2019.04,1\n2019.1,1\n2019.27,1\n2019.3,1\n", "y").codes, ["time-uneven"]);
});

test("a long pause is reported as a pause, on the grid or off it", () => {
  const paused = (...times) => lines("time (s),y", ...times.map((time) => `${time},1`));
  const onGrid = read(paused(0, 1, 2, 17002, 17003), "y");
  assert.deepEqual(onGrid.codes, ["time-pause"]);
  assert.match(onGrid.said, /pause before line 5, for about 17000 steps, or 4\.72 hours/);
  assert.equal(read(paused(0, 1, 2, 17002, 17003), "y", { fillGaps: true }).values.length, 17004);
  assert.deepEqual(read(paused(0, 1, 2, 500.4, 501.4), "y").codes, ["time-pause"]);
  assert.deepEqual(read(paused(0, 1.1, 2, 3.3, 500, 501), "y").codes, ["time-pause", "time-uneven"]);
});

test("a model that takes times gets them as they are, with their unit", () => {
  const { times, codes, secondsPerUnit } = read("time_ms,y\n0,1\n7,1\n7,1\n9000,1\n", "y", { timed: true });
  assert.deepEqual([times, codes, secondsPerUnit], [[0, 7, 7, 9000], [], 1e-3]);
  assert.deepEqual(read("t,y\n2,1\n1,1\n", "y", { timed: true }).codes, ["time-descending"]);
});

test("times go on past the last row, by their own step or by the calendar", () => {
  const next = (times, dates) =>
    findGrid({ values: Float64Array.from(times), dates }).after(times.length - 1, 2);
  assert.equal(next([0.1, 0.2, 0.3], false), 0.5);
  assert.equal(next(["2023-11-30", "2023-12-31"].map(utc), true), utc("2024-02-29"));
});

test("the lab's first choice is a measurement, not a part of the date or a count", () => {
  const guess = (content) => guessColumns(readTable(Buffer.from(content)), { y: 1, input: 0 });
  const noaa = "year,month,decimal date,average\n1958,3,1958.2027,315.7\n1958,4,1958.2877,317.4\n";
  assert.deepEqual(guess(noaa), { y: ["average"], time: "year" });
  assert.deepEqual(guess(TOA5), { y: ["BattV_Min"], time: "TIMESTAMP" });
  assert.deepEqual(guess(logBytes("rdb-format-row.txt")), { y: ["flow"], time: "datetime" });
});
