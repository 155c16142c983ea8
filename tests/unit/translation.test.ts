import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { KINDS } from "../../web/src/kinds/index.ts";
import { LESSONS, loadLesson } from "../../web/src/lessons/catalog.ts";
import { textsOf } from "../../web/src/lessons/check.ts";
import { GLOSSARY } from "../../web/src/lessons/glossary.ts";
import { spansOf } from "../../web/src/lessons/markup.ts";
import { loadPreset, PRESETS } from "../../web/src/presets/index.ts";

const ROOT = new URL("../../", import.meta.url);
const HAN = /\p{Script=Han}/u;
/** Names that stay as they are in Chinese. */
const NAMES = /\b(Python|Wiener|filterlab|iframe)\b/g;

const read = (file) => readFileSync(new URL(file, ROOT), "utf8");
const filesIn = (folder, ending) =>
  readdirSync(new URL(folder, ROOT), { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => `${folder}${name}`);

const placeholdersOf = (text) =>
  [...new Set(Array.from(text.matchAll(/\{(\w+)\}/g), (match) => match[1]))].sort();
const hasWords = (text) => /[a-z]{3}/.test(text.replace(/\{\w+\}/g, "").replace(NAMES, ""));

/** What is wrong with one text, if anything. */
function faultOf({ en, zh }) {
  if (typeof en !== "string" || en.trim() === "") return "no English";
  if (typeof zh !== "string" || zh.trim() === "") return "no Chinese";
  if (hasWords(en) && !HAN.test(zh)) return "the Chinese is not translated";
  if (HAN.test(en) && en === zh && hasWords(en)) return "the English is not translated";
  // A message that quotes another takes each half of it, as {en} and {zh}.
  const expected = placeholdersOf(en.replaceAll("{en}", "{zh}"));
  if (String(expected) !== String(placeholdersOf(zh))) return "the placeholders differ";
  return undefined;
}

/** Every text in a value, by its path. A plain string where a label belongs counts as English alone. */
function* textsIn(value, path) {
  if (typeof value === "string" && /\.(title|summary|question|credit|label|name)$/.test(path)) {
    if (!path.endsWith("source.name")) yield [path, { en: value }];
  }
  if (typeof value !== "object" || value === null) return;
  if ("en" in value || "zh" in value) yield [path, value];
  else for (const [key, part] of Object.entries(value)) yield* textsIn(part, `${path}.${key}`);
}

function assertTranslated(texts, atLeast) {
  assert.ok(texts.length >= atLeast, `only ${texts.length} texts were found`);
  assert.deepEqual(
    texts.filter(([, text]) => faultOf(text)).map(([path, text]) => `${path}: ${faultOf(text)}`),
    [],
  );
}

/** The arguments of a Rust macro call, given the source after its opening bracket. */
function argumentsOf(source) {
  const found = [""];
  let depth = 0;
  for (const [token] of source.matchAll(/"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)'|./gs)) {
    if ("([{".includes(token)) depth++;
    if (")]}".includes(token) && depth-- === 0) break;
    if (token === "," && depth === 0) found.push("");
    else found[found.length - 1] += token;
  }
  return found.map((argument) => argument.trim());
}

function* messagesIn(source, file) {
  for (const call of source.matchAll(/\b(text|refusal)!\(/g)) {
    const [en, zh, ...values] = argumentsOf(source.slice(call.index + call[0].length)).slice(
      call[1] === "text" ? 0 : 2,
    );
    // Anything else is a macro passing its own arguments on.
    if (!en?.startsWith('"')) continue;
    const line = source.slice(0, call.index).split("\n").length;
    const given = ["path", ...values.map((value) => value.split("=")[0].trim())];
    yield [`${file}:${line}`, { en: en.slice(1, -1), zh: zh?.slice(1, -1), given }];
  }
}

test("the check catches each kind of fault", () => {
  assert.equal(faultOf({ en: "{n} rows", zh: "{n} 行" }), undefined);
  assert.equal(faultOf({ en: "{n} rows" }), "no Chinese");
  assert.equal(faultOf({ en: "{n} rows", zh: "{n} rows" }), "the Chinese is not translated");
  assert.equal(faultOf({ en: "{n} rows", zh: "{m} 行" }), "the placeholders differ");
  const [[, message]] = messagesIn('refusal!(join("a,", b), Shape, "{n}, (so", "{m} 行", n = f(1, 2))', "");
  assert.deepEqual(message, { en: "{n}, (so", zh: "{m} 行", given: ["path", "n"] });
});

test("the interface is in both languages", async () => {
  const texts = [];
  for (const file of filesIn("web/src/locales/", ".ts")) {
    for (const [name, table] of Object.entries(await import(new URL(file, ROOT).href))) {
      if (typeof table !== "object" || Array.isArray(table)) continue;
      texts.push(...textsIn(table, `${file} ${name}`));
    }
  }
  assertTranslated(texts, 100);
});

test("the kinds are in both languages", () => {
  assertTranslated([...textsIn(KINDS, "kinds")], 50);
});

test("the glossary is in both languages", () => {
  assertTranslated([...textsIn(GLOSSARY, "glossary")], 100);
});

test("no component holds a text of its own", () => {
  const literal =
    /(?<!=)>\s*[^<>{}=;()]*[a-z]{3}[^<>{}=;()]*<\/|\b(?:aria-label|title|placeholder|alt|label)="[^"]*"/g;
  const found = filesIn("web/src/", ".tsx").flatMap((file) =>
    Array.from(read(file).matchAll(literal), ([text]) => text.replace(/^[\w-]+=/, ""))
      .filter(hasWords)
      .map((text) => `${file}: ${text}`),
  );
  assert.deepEqual(found, []);
});

test("the scenarios are in both languages", async () => {
  const scenarios = await Promise.all(PRESETS.map(({ id }) => loadPreset(id)));
  assertTranslated(
    [...textsIn(PRESETS, "list"), ...scenarios.flatMap((each) => [...textsIn(each, each.preset)])],
    100,
  );
});

test("the lessons are in both languages, with the same figures and equations", async () => {
  const prose = (text) =>
    spansOf(text ?? "")
      .map(({ kind, content }) => ({ claim: `{${content}}`, math: "x", display: "x" })[kind] ?? content)
      .join("");
  const equations = (text) => spansOf(text).filter(({ kind }) => kind === "display");
  const texts = [];
  for (const { id } of LESSONS) {
    const lesson = await loadLesson(id);
    const plain = lesson.steps.flatMap(textsOf).filter((text) => typeof text === "string");
    assert.deepEqual(plain.map(prose).filter(hasWords), [], id);
    for (const [path, { en, zh }] of textsIn(lesson, id)) {
      texts.push([path, { en: prose(en), zh: prose(zh) }]);
      if (zh) assert.deepEqual(equations(zh), equations(en), path);
    }
  }
  assertTranslated(texts, 200);
});

test("the crate's messages are in both languages, and every placeholder gets a value", () => {
  const messages = filesIn("crate/src/", ".rs").flatMap((file) => [...messagesIn(read(file), file)]);
  assertTranslated(messages, 30);
  const unfilled = messages.filter(([, { en, given }]) =>
    placeholdersOf(en).some((name) => !given.includes(name)),
  );
  assert.deepEqual(unfilled, []);
});
