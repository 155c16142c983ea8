import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

const FENCE = /^```.*?^```/gms;
const all = (text, pattern) => text.match(pattern) ?? [];

/** All of one section that a translation leaves as it is. The order within a sentence is free. */
function skeletonOf(section) {
  const prose = section.replace(FENCE, "");
  const words = prose.replace(/`[^`]*`|\]\([^)]*\)/g, "");
  return {
    level: all(section, /^#+/)[0],
    code: all(section, FENCE).map((block) => block.replace(/ +(#|\/\/) .*/g, "")),
    inlineCode: all(prose, /`[^`]*`/g).sort(),
    links: all(prose, /\]\((?!README)[^)]*\)/g).sort(),
    figures: all(words, /\d+(?:[.,]\d+)*/g).sort(),
    items: all(prose, /^(?:-|\d+\.) /gm).length,
    tableRows: all(prose, /^\|/gm).length,
  };
}

function skeletonsOf(name) {
  const text = readFileSync(new URL(`../../${name}`, import.meta.url), "utf8");
  return text.split(/^(?=##+ )/m).map(skeletonOf);
}

test("the Chinese README has the English one's sections, code, links and figures", () => {
  const english = skeletonsOf("README.md");
  assert.ok(english.length > 3 && english.some(({ figures }) => figures.length > 0));
  assert.deepEqual(skeletonsOf("README.zh.md"), english);
});
