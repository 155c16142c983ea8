import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { unpackFragment } from "../../web/src/scenario/link.ts";
import { estimateOf, newPage, openLab, scenarioOf, setScenario, settled } from "../support/browser.ts";
import { button, levelScenario, plot } from "./lab-page.ts";

const field = (page, name) => page.getByRole("textbox", { name, exact: true });
const heading = (page, name) => page.locator(".lesson").getByRole("heading", { name, exact: true });

async function linkIn(page, name) {
  await page.waitForFunction((box) => box.value !== "", await field(page, name).elementHandle());
  return field(page, name).inputValue();
}

async function follow(t, link) {
  const page = await newPage(t);
  await page.goto(link);
  await settled(page);
  return page;
}

test("a new scenario gets its own title, names, units and sliders, which its link keeps", async (t) => {
  const page = await openLab(t);
  await page.getByRole("combobox", { name: "Scenario" }).selectOption({ label: "New scenario" });
  await field(page, "Title").fill("A <b>tank</b>");
  await field(page, "State 1").fill("Level");
  await field(page, "Unit of State 1").fill("cm");
  await page.getByLabel("Write English and Chinese separately").check();
  await field(page, "State 2 (English)").fill("Inflow");
  await field(page, "State 2 (中文)").fill("流量");
  await page.getByLabel("Write English and Chinese separately").uncheck();
  await button(page, "Add a slider").click();
  await page.getByRole("combobox", { name: "Sets" }).selectOption("model.F.1.1");
  await field(page, "Label").fill("Drag");
  await field(page, "To").fill("-1");
  await page.getByText("“From” must be less than “To”.").waitFor();
  await field(page, "To").fill("0.8");
  await button(page, "Share").click();

  const student = await follow(t, await linkIn(page, "Link to this scenario"));
  await student.getByRole("heading", { name: "A <b>tank</b>" }).waitFor();
  assert.equal(await plot(student).getAttribute("aria-label"), "Level (cm)");
  await student.getByRole("slider", { name: "Drag" }).press("Home");
  await student.getByRole("slider", { name: "Drag" }).press("End");
  const { model, labels, lesson, view } = await scenarioOf(student);
  assert.deepEqual([model.F[1][1], labels.x[1].name], [0.8, { en: "Inflow", zh: "流量" }]);
  assert.deepEqual([lesson, view.open], [undefined, ["model"]]);
});

test("a lesson is written from views, reordered, previewed, and handed out as a link and a file", async (t) => {
  const page = await openLab(t, "?scenario=thermometer");
  const add = () => button(page, "Add this view as a lesson step").click();
  await button(page, "Write a lesson").click();
  await field(page, "Lesson title").fill("Week 3");
  await add();
  await field(page, "Step title").fill("Noise");
  await field(page, "Text").fill("Look:\n- dots\n- a line");
  await field(page, "Something to try").fill("Raise R.");
  await page.getByRole("slider", { name: "Sensor noise R" }).press("End");
  await button(page, "Make “Show me” give the present view").click();
  await page.getByLabel("Ask a question").check();
  await page.getByText("Step 1: the question and each answer need a text.").waitFor();
  for (const [name, text] of Object.entries({
    Question: "Which?",
    "Answer 1": "This",
    "Answer 2": "That",
    "Reply to answer 1": "Just so",
  })) {
    await field(page, name).fill(text);
  }

  await setScenario(page, { ...levelScenario([4, 2]), view: { picture: [0], open: ["author"] } });
  await page.getByText(/uses the file “level.csv”/).waitFor();
  await add();
  await field(page, "Step title").fill("Two readings");
  await button(page, "Move earlier: Two readings").click();
  await button(page, "Remove: Noise").click();
  await button(page, "Undo that").click();

  await page.reload();
  await button(page, "Preview").click();
  await heading(page, "Two readings").waitFor();

  const student = await follow(t, await linkIn(page, "Link to this lesson"));
  await plot(student, "picture").waitFor();
  assert.deepEqual(
    (await estimateOf(student))[0].map((value) => value.toFixed(9)),
    ["2.000000000", "2.000000000"],
  );
  await button(student, "Next").click();
  await heading(student, "Noise").waitFor();
  assert.deepEqual(await student.locator(".lesson li").allTextContents(), ["dots", "a line"]);
  await student.getByRole("radio", { name: "This" }).check();
  await student.locator(".lesson-feedback.right").filter({ hasText: "Just so" }).waitFor();
  assert.deepEqual((await scenarioOf(student)).model.R, [[1]]);
  await button(student, "Show me").click();
  await student.waitForFunction(() => document.querySelector("filter-lab").scenario.model.R[0][0] === 100);

  const [saved] = await Promise.all([
    page.waitForEvent("download"),
    button(page, "Save lesson file").click(),
  ]);
  const buffer = readFileSync(await saved.path());
  await button(student, "Write a lesson").click();
  const picker = student.locator("[data-panel=author] input[type=file]");
  await picker.setInputFiles({
    name: "cut.json",
    mimeType: "application/json",
    buffer: buffer.subarray(0, 99),
  });
  await student.locator("[data-panel=author] .notice.bad").waitFor();
  await picker.setInputFiles({ name: saved.suggestedFilename(), mimeType: "application/json", buffer });
  await button(student, "2. Noise").click();
  assert.equal(await field(student, "Reply to answer 1").inputValue(), "Just so");
});

test("a link carries the lesson only while the model is the lesson's, and a reload always does", async (t) => {
  const page = await openLab(t, "?show=share");
  const shared = async () => new URL(await linkIn(page, "Link to this scenario"));
  const lessonIn = async ({ hash }) => (await unpackFragment(hash)).lesson;
  assert.ok(await lessonIn(await shared()));

  await page.waitForURL(/#v1/);
  const unedited = page.url();
  await page.locator(".sliders input[type=range]").first().press("End");
  await page.waitForURL(({ href }) => href !== unedited);
  assert.equal((await shared()).search, "");
  assert.deepEqual(
    [await lessonIn(await shared()), await lessonIn(new URL(page.url()))],
    [undefined, undefined],
  );
  await page.getByLabel("Include the open lesson step").check();
  assert.ok(await lessonIn(await shared()));
  await page.reload();
  await page.locator(".lesson").waitFor();
});

test("once the world is its own, the sliders say that they are the filter's belief", async (t) => {
  const page = await openLab(t, "?scenario=thermometer&show=experiments");
  const names = () => page.locator(".sliders .slider > :first-child").allTextContents();
  assert.deepEqual(await names(), ["Sensor noise R", "Process noise Q"]);
  await page.locator("[data-panel=experiments]").getByRole("checkbox", { checked: true }).first().click();
  await page.getByRole("slider", { name: /^World: Sensor/ }).waitFor();
  assert.deepEqual(await names(), [
    "Sensor noise R, as the filter believes",
    "Process noise Q, as the filter believes",
  ]);
});
