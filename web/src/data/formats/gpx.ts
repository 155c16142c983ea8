import { FilterlabError } from "../../api/error.ts";
import type { Progress } from "../../api/types.ts";
import { tableWords } from "../../locales/table.ts";
import { Collector, PREVIEW_ROWS } from "../collector.ts";
import { decodeChunks, detectEncoding } from "../encoding.ts";
import { unusedOptions } from "../format.ts";
import { parseNumeral } from "../numbers.ts";
import { excerpt, note, refusal } from "../refusal.ts";
import { checkWidth } from "../size.ts";
import type { Heading, ReadOptions, Table } from "../types.ts";
import { XmlReader } from "./xml.ts";

/** Points of tracks, of routes, and waypoints. A file is read as the first of these sorts that it has. */
const SORTS = ["trkpt", "rtept", "wpt"];
const FIRST_COLUMNS = ["time", "lat", "lon", "ele"];
const UNITS = new Map(
  Object.entries({ lat: "°", lon: "°", ele: "m", speed: "m/s", course: "°", atemp: "°C" }),
);
const ALIASES = new Map(
  Object.entries({ lat: ["latitude"], lon: ["longitude"], ele: ["elevation", "altitude"] }),
);
/** These are words, even where they look like numbers. */
const DESCRIPTIONS = ["name", "desc", "cmt", "sym", "type", "src", "text", "fix"];
const LINE_ENDS = /(?<=\n)/;

interface Point {
  sort: string;
  line: number;
  /** Counts the file's segments and routes. */
  segment: number;
  /** The text of every element inside the point, its extensions included, by name. */
  fields: Map<string, string>;
}

/** Calls `visit` with each point. Returns the last line if the file stops short, as when a battery runs out. */
function visitPoints(chunks: Iterable<string>, visit: (point: Point) => void): number | undefined {
  let [line, segment] = [1, 0];
  let point: Point | undefined;
  const reader = new XmlReader({
    open(name, attribute) {
      if (name === "trkseg" || name === "rte") segment += 1;
      if (point || !SORTS.includes(name)) return;
      const position = ["lat", "lon"].map((field) => [field, attribute(field)?.trim() ?? ""] as const);
      point = { sort: name, line, segment, fields: new Map(position) };
    },
    close(name, text) {
      if (name === point?.sort) {
        visit(point);
        point = undefined;
      } else if (point && text.trim() && !DESCRIPTIONS.includes(name) && !point.fields.has(name)) {
        checkWidth(point.fields.set(name, text.trim()).size);
      }
    },
  });
  try {
    for (const chunk of chunks) {
      for (const piece of chunk.split(LINE_ENDS)) {
        reader.write(piece);
        if (piece.endsWith("\n")) line += 1;
      }
    }
  } catch (error) {
    if (!(error instanceof FilterlabError) || error.code !== "syntax") throw error;
    throw refusal("file", "syntax", tableWords.onLine, { line, cause: error.text });
  }
  try {
    reader.end();
    return undefined;
  } catch (error) {
    if (error instanceof FilterlabError) return line;
    throw error;
  }
}

/** What the points of one sort have in them. */
interface Survey {
  count: number;
  names: Set<string>;
  segments: number;
  lastSegment?: number;
}

function headingOf(name: string): Heading {
  const unit = UNITS.get(name);
  return { name: excerpt(name), ...(unit && { unit }), aliases: ALIASES.get(name) ?? [] };
}

/** A row for each point: its time, its position, and every other number that it carries. */
export function readGpx(bytes: Uint8Array, options: ReadOptions & Progress): Table {
  const encoding = detectEncoding(bytes, options.encoding).name;
  const surveys = new Map<string, Survey>();
  const cutAt = visitPoints(decodeChunks(bytes, encoding), ({ sort, segment, fields }) => {
    const survey = surveys.get(sort) ?? { count: 0, names: new Set(["lat", "lon"]), segments: 0 };
    surveys.set(sort, survey);
    survey.count += 1;
    survey.segments += Number(segment !== survey.lastSegment);
    survey.lastSegment = segment;
    for (const [name, text] of fields) {
      if (!survey.names.has(name) && (name === "time" || parseNumeral(text)))
        checkWidth(survey.names.add(name).size);
    }
  });
  if (cutAt && options.strict) throw refusal("file", "syntax", tableWords.gpxStops, { line: cutAt });
  const [sort, ...otherSorts] = SORTS.filter((sort) => surveys.has(sort));
  const survey = surveys.get(sort ?? "");
  if (!survey) throw refusal("file", "empty", tableWords.noPoints);

  const { count, names, segments } = survey;
  const fields = [...new Set([...FIRST_COLUMNS.filter((name) => names.has(name)), ...names])];
  const numbered = segments > 1 && sort !== "wpt";
  const headings = [...fields, ...(numbered ? ["segment"] : [])].map(headingOf);
  const collector = new Collector(headings, count, options);
  const segmentNumbers = new Map<number, string>();
  visitPoints(decodeChunks(bytes, encoding), (point) => {
    if (point.sort !== sort) return;
    if (!segmentNumbers.has(point.segment))
      segmentNumbers.set(point.segment, String(segmentNumbers.size + 1));
    collector.add(point.line, [
      ...fields.map((name) => point.fields.get(name)),
      segmentNumbers.get(point.segment),
    ]);
    if (collector.rows % 4096 === 0) options.onProgress?.(collector.rows / count);
  });

  const others = otherSorts.reduce((sum, other) => sum + (surveys.get(other)?.count ?? 0), 0);
  const notes = [
    ...unusedOptions(options, ["sheet", "delimiter", "headerLine", "blankRows"]),
    numbered && note("segments", tableWords.segments, { count: segments }),
    others > 0 && note("other-points", tableWords.otherPoints, { count: others }),
    cutAt !== undefined && note("garbled", tableWords.gpxCut, { line: cutAt }, "strict"),
  ];
  const { columns, lines, preview } = collector.finish(",");
  return {
    format: "gpx",
    columns,
    lines,
    preview: preview.slice(0, PREVIEW_ROWS),
    notes: notes.filter((entry) => entry !== false),
    encoding,
    delimiter: "",
    headerLine: 0,
  };
}
