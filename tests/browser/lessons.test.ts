import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import axe from "axe-core";
import { LESSONS, loadLesson } from "../../web/src/lessons/catalog.ts";
import { PARTS } from "../../web/src/lessons/parts.ts";
import { changed } from "../../web/src/lessons/steps.ts";
import { lessonWords as words } from "../../web/src/locales/lessons.ts";
import { say } from "../../web/src/locales/words.ts";
import { getAt } from "../../web/src/scenario/paths.ts";
import { newPage, openLab, scenarioOf, setScenario, settled, siteUrl } from "../support/browser.ts";
import { serve } from "../support/server.ts";
import { pictureOf, plot } from "./lab-page.ts";

const FROZEN = readFileSync(new URL("../fixtures/lesson-v1.json", import.meta.url));

const button = (page, label, language = "en") =>
  page.locator(".lesson").getByRole("button", { name: say(label, language), exact: true });
const heading = (page, name) => page.locator(".lesson").getByRole("heading", { name, exact: true });

async function chooseFile(page, buffer) {
  await page
    .locator(".lesson input[type=file]")
    .setInputFiles({ name: "mine.json", mimeType: "application/json", buffer });
}

async function walkStep(page, step, language) {
  await heading(page, say(step.title, language)).waitFor();
  await settled(page);
  for (const [index, choice] of step.question?.choices.entries() ?? []) {
    await page.locator(".lesson").getByRole("radio").nth(index).check();
    await page.locator(`.lesson-feedback.${choice.correct ? "right" : "wrong"}`).waitFor();
    await page.locator(".lesson .equation:not(:has(math))").first().waitFor({ state: "detached" });
    assert.doesNotMatch(await page.locator(".lesson").innerText(), /[{}$\\]|\*\*|undefined|NaN/);
  }
  if (!step.try?.set) return;
  const before = JSON.stringify(await scenarioOf(page));
  await button(page, words.showMe, language).click();
  await page.waitForFunction(
    (old) => JSON.stringify(document.querySelector("filter-lab").scenario) !== old,
    before,
  );
  await settled(page);
  const after = await scenarioOf(page);
  for (const [path, value] of Object.entries(step.try.set)) assert.deepEqual(getAt(after, path), value);
}

test("every lesson file is in the course", () => {
  const files = readdirSync(new URL("../../web/src/lessons/course/", import.meta.url));
  assert.deepEqual(files.sort(), LESSONS.map(({ id }) => `${id}.json`).sort());
});

for (const [language, { title, ids }] of [...PARTS.map((part) => ["en", part]), ["zh", PARTS[0]]]) {
  test(`a student walks through "${title.en}" in ${language}`, async (t) => {
    const page = await openLab(t, `?lang=${language}&lesson=${ids[0]}`, { reducedMotion: "reduce" });
    const following = LESSONS[LESSONS.findIndex(({ id }) => id === ids.at(-1)) + 1];
    for (const id of ids) {
      const { steps } = await loadLesson(id);
      const last = following || id !== ids.at(-1) ? words.nextLesson : words.finish;
      for (const step of steps) {
        await walkStep(page, step, language);
        await button(page, step === steps.at(-1) ? last : words.next, language).click();
      }
    }
    if (following)
      await heading(page, say((await loadLesson(following.id)).steps[0].title, language)).waitFor();
    else await page.locator(".lesson").waitFor({ state: "detached" });
  });
}

test("the axes hold still while a lesson's slider moves, and the line moves between them", async (t) => {
  const page = await openLab(t, "?lesson=variance");
  const axes = () =>
    plot(page)
      .locator(".uplot canvas:not(.chart-marks)")
      .evaluate((canvas) => canvas.toDataURL());
  const [marks, held] = [await pictureOf(page), await axes()];
  await page.getByRole("slider", { name: "Variance of the scale" }).press("Home");
  await settled(page);
  assert.notEqual(await pictureOf(page), marks);
  assert.equal(await axes(), held);
  await page.getByRole("button", { name: "Leave the lesson" }).click();
  await settled(page);
  await pictureOf(page);
  assert.notEqual(await axes(), held);
});

test("the picture's axis holds still too", async (t) => {
  const page = await openLab(t, "?lesson=combining&step=3", { reducedMotion: "reduce" });
  const ticks = () =>
    plot(page, "picture").locator("svg text").filter({ hasText: /^\d+$/ }).allTextContents();
  await page.getByText("50% of the way").waitFor();
  await plot(page, "picture").locator("svg text").first().waitFor();
  const held = await ticks();
  assert.ok(held.length > 3);
  await button(page, words.showMe).click();
  await page.getByText("10% of the way").waitFor();
  await page.evaluate(() => new Promise(requestAnimationFrame));
  assert.deepEqual(await ticks(), held);
});

test("a term opens its entry in the glossary, which leads to the lesson that teaches it", async (t) => {
  const page = await openLab(t, "?lang=en");
  await button(page, "R").click();
  await page.getByRole("note").getByText("A large R means a poor sensor.").waitFor();
  await button(page, "Variance: a number for doubt").click();
  await heading(page, "Measuring scatter").waitFor();
});

test("a challenge fails the start and passes a good filter, and the site remembers it", async (t) => {
  const page = await openLab(t, "?lesson=tune-thermometer");
  assert.equal(await plot(page).getByText("Truth").count(), 0);
  await button(page, "Score my filter").click();
  await page.getByText("Not yet.").waitFor();
  await setScenario(page, changed(await scenarioOf(page), { "model.Q.0.0": 0.25 }));
  await button(page, "Score my filter").click();
  await page.getByText("Passed.").waitFor();
  await button(page, words.next).click();
  await heading(page, "An honest band").waitFor();

  const later = await page.context().newPage();
  await later.goto(await siteUrl());
  await button(later, words.resume).click();
  await heading(later, "An honest band").waitFor();
  await later.getByRole("button", { name: "Lessons", exact: true }).click();
  const entry = later.getByRole("button", { name: "Challenge: tune it blind" });
  await entry.getByText("1/2").waitFor();
  await button(later, "Forget my progress").click();
  await entry.getByText("1/2").waitFor({ state: "detached" });
});

test("a saved scenario of a step that has moved opens beside that step's text", async (t) => {
  const page = await openLab(t, "?scenario=target");
  await setScenario(page, { ...(await scenarioOf(page)), lesson: { id: "vector", step: 3 } });
  await heading(page, "A misplaced transpose").waitFor();
});

for (const [language, colorScheme] of [
  ["en", "light"],
  ["zh", "dark"],
]) {
  test(`a step with a table and feedback passes axe and fits a phone: ${language}, ${colorScheme}`, async (t) => {
    const page = await openLab(t, `?lesson=wiener&step=2&lang=${language}`, {
      colorScheme,
      viewport: { width: 375, height: 700 },
    });
    await page.locator(".lesson math").first().waitFor();
    await page.evaluate(axe.source);
    for (const choice of await page.locator(".lesson").getByRole("radio").all()) {
      await choice.check();
      const { violations } = await page.evaluate(() =>
        globalThis.axe.run({ fromShadowDom: ["filter-lab", ".lesson"] }),
      );
      assert.deepEqual(
        violations.map(({ id }) => id),
        [],
      );
      assert.ok(await page.locator(".lesson").evaluate((card) => card.scrollWidth <= card.clientWidth + 1));
    }
  });
}

test("the keyboard goes on from the heading of the new step", async (t) => {
  const page = await openLab(t, "?lang=en");
  await button(page, words.next).press("Enter");
  await heading(page, "Calm is not the same as right").and(page.locator(":focus")).waitFor();
});

test("a lecturer's lesson opens from a file, stays text, and survives a reload", async (t) => {
  const page = await openLab(t, "?lang=en&show=lessons");
  await chooseFile(page, FROZEN);
  await heading(page, "The running mean").waitFor();
  assert.match(
    await page.locator(".lesson").innerText(),
    /is 0\.100\. <b>This stays text<\/b>, and costs \$0/,
  );
  await button(page, words.next).click();
  await heading(page, "A worse ruler").waitFor();
  await settled(page);
  await page.reload();
  await heading(page, "A worse ruler").waitFor();
  await page.locator(".lesson .equation").waitFor();
  assert.equal(await page.locator(".lesson [href]").count(), 0);
});

test("a course page shows a lesson by URL and one inline, typeset under a strict policy", async (t) => {
  const costly = ["\\def\\a{x}\\a", "\\begin{alignedat}{999999999}x\\end{alignedat}"];
  const inline = changed(JSON.parse(String(FROZEN)), {
    "steps.0.text": costly.map((tex) => `$${tex}$`).join(" "),
  });
  const host = await serve({
    headers: {
      "content-security-policy":
        "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; connect-src 'self'",
    },
    files: {
      "mine.json": String(FROZEN),
      "host.html": `<!doctype html><script type="module" src="embed.js"></script>
        <filter-lab id="linked" src="mine.json"></filter-lab>
        <filter-lab id="inline"><script type="application/json">${JSON.stringify(inline)}</script></filter-lab>`,
    },
  });
  t.after(host.close);
  const page = await newPage(t);
  await page.goto(`${host.url}host.html`);
  const typeset = page.locator("#linked .equation-block math");
  assert.equal(await typeset.evaluate((math) => getComputedStyle(math).flexWrap), "wrap");
  await page.locator("#inline").scrollIntoViewIfNeeded();
  for (const tex of costly) await page.locator("#inline .equation").getByText(tex, { exact: true }).waitFor();
});

test("a faulty lesson file is refused, and leaves the work alone", async (t) => {
  const page = await openLab(t, "?lang=en&scenario=nile&show=lessons");
  await chooseFile(page, Buffer.from(String(FROZEN).replace("[[4]]", "[[-4]]")));
  await page.getByText(/Step 2 of the lesson/).waitFor();
  assert.equal((await scenarioOf(page)).preset, "nile");
});

test("the step panel follows the playhead", async (t) => {
  const page = await openLab(t, "?lang=en&scenario=nile&show=step");
  // The innovation's equation holds the measurement: 1120 in 1871, 1160 in 1872.
  const innovation = page.locator(".step-line math").nth(2);
  await innovation.filter({ hasText: "1120" }).waitFor();
  await page.getByRole("button", { name: "Next row" }).click();
  await innovation.filter({ hasText: "1160" }).waitFor();
});
