// The recipes of docs/embedding.md, in the tools that they are for.

import assert from "node:assert/strict";
import { join } from "node:path";
import { test } from "node:test";
import { build } from "esbuild";
import { estimateOf, newPage, scenarioOf, serveForTests, settled } from "../support/browser.ts";
import { assertFilteredNile, NILE_FLOW, NILE_SCENARIO } from "../support/nile.ts";
import { Project } from "../support/project.ts";
import { samplesOf } from "../support/samples.ts";
import { PYTHON_TOOLS, projectBesideTools, startServer, TOOLS } from "./support/tools.ts";

const site = await serveForTests({ headers: { "access-control-allow-origin": "*" } });

/** The sample that contains `mark`, pointed at the site under test. */
function recipe(language, mark) {
  const { code } = samplesOf("docs/embedding.md", language).find((sample) => sample.code.includes(mark));
  return code.replaceAll("https://example.org/filterlab/", site.url);
}

test("reveal.js: the lab stays on its slide, scrolls to an open panel, and is sharp", async (t) => {
  const deck = `<!doctype html><link rel="stylesheet" href="reveal.css">
    <div class="reveal"><div class="slides"><section>First</section></div></div>
    ${recipe("html", "<section>")}
    <script src="reveal.js"></script>
    <script>document.querySelector(".slides").append(document.querySelector("body > section")); Reveal.initialize()</script>`;
  const server = await serveForTests({
    folder: join(TOOLS, "reveal.js/dist"),
    files: { "index.html": deck },
  });
  const page = await newPage(t, { viewport: { width: 1920, height: 1080 } });
  await page.goto(server.url);
  await page.locator(".reveal.ready").waitFor();
  await page.keyboard.press("ArrowRight");
  await settled(page);
  const lab = page.locator("filter-lab");
  const waitUntil = async (check) =>
    page.waitForFunction(check, await lab.elementHandle(), { timeout: 10_000 });
  const isSharp = ({ shadowRoot }) => {
    const canvases = [...shadowRoot.querySelectorAll(".chart canvas")];
    const errors = canvases.map((canvas) =>
      Math.abs(canvas.width / canvas.getBoundingClientRect().width - 1),
    );
    return Reveal.getScale() > 1.1 && errors.length > 0 && Math.max(...errors) < 0.02;
  };
  const isOnSlide = (element) => element.getBoundingClientRect().bottom <= innerHeight;

  await lab.getByRole("button", { name: "Diagnostics" }).click();
  const lastPlot = lab.locator('[data-panel="diagnostics"] .plot').last();
  await lab.locator('[data-panel="diagnostics"] table').first().waitFor();
  await waitUntil(isOnSlide);
  await waitUntil(isSharp);
  await page.mouse.move(700, 700);
  await page.mouse.wheel(0, 10_000);
  await waitUntil((element) => element.scrollTop + element.clientHeight >= element.scrollHeight - 1);
  const { y, height } = await lastPlot.boundingBox();
  assert.ok(y > 0 && y + height < 1080, `the last plot is at ${y}`);

  await page.setViewportSize({ width: 1400, height: 900 });
  await waitUntil(isOnSlide);
  await waitUntil(isSharp);
  await lab.getByRole("slider", { name: / R$/ }).press("ArrowLeft");
  assert.equal(await page.evaluate("Reveal.getIndices().h"), 1);
});

test("MkDocs Material: a page reached by instant navigation shows its own scenario", async (t) => {
  const project = new Project();
  // Material tries to run the JSON in a script, as the docs warn.
  const page = await newPage(t, { allowErrors: /SyntaxError|Unexpected token/ });
  const server = await serveForTests({ folder: join(project.folder, "site") });
  const inScript = recipe("html", "application/json").replace(/^<script.*\n/, "");
  project.write({
    "mkdocs.yml": `site_name: Course\nsite_url: ${server.url}\nuse_directory_urls: false
theme: { name: material, font: false, features: [navigation.instant] }\n${recipe("yaml", "extra_javascript")}`,
    "docs/index.md": recipe("markdown", "smoothing"),
    "docs/script.md": `# In a script\n\n<div>${inScript}</div>`,
    "docs/template.md": `# In a template\n\n<div>${inScript.replace(/script( type=".*")?/g, "template")}</div>`,
  });
  await project.run(join(PYTHON_TOOLS, "mkdocs"), "build");
  await page.goto(server.url, { waitUntil: "networkidle" });
  await settled(page);
  assert.equal((await scenarioOf(page)).lesson.id, "smoothing");

  await page.evaluate("window.isSamePage = true");
  for (const name of ["In a script", "In a template"]) {
    await page.locator(".md-sidebar--primary").getByRole("link", { name }).click();
    await page.getByRole("heading", { name }).waitFor();
    await settled(page);
    assertFilteredNile((await estimateOf(page))[0]);
  }
  assert.equal(await page.evaluate("window.isSamePage"), true);
});

test("Jupyter Book shows a lesson", async (t) => {
  const project = new Project();
  project.write({
    "_config.yml": recipe("yaml", "sphinx"),
    "_toc.yml": "format: jb-book\nroot: index",
    "index.md": `# Course\n\n${recipe("markdown", "smoothing")}`,
  });
  await project.run(join(PYTHON_TOOLS, "jupyter-book"), "build", ".");
  const server = await serveForTests({ folder: join(project.folder, "_build/html") });
  // These errors are the theme's own.
  const page = await newPage(t, { allowErrors: /THEBE_JS_URL|invalid theme mode/ });
  await page.goto(server.url);
  await page.locator("filter-lab[state=ready] .uplot canvas").first().waitFor();
  assert.equal((await scenarioOf(page)).lesson.id, "smoothing");
});

test("Jupyter Notebook: data go into the lab, and its estimate comes out", async (t) => {
  const sources = [
    recipe("python", "anywidget"),
    recipe("python", "numpy.nan").replace("1120, 1160, numpy.nan, 1210", `${NILE_FLOW}, numpy.nan`),
    recipe("python", "print"),
  ];
  const cells = sources.map((source, index) => {
    return {
      id: `cell${index}`,
      cell_type: "code",
      source,
      metadata: {},
      outputs: [],
      execution_count: null,
    };
  });
  const metadata = { kernelspec: { name: "python3", display_name: "Python 3" } };
  const project = new Project();
  project.write({ "flow.ipynb": JSON.stringify({ cells, metadata, nbformat: 4, nbformat_minor: 5 }) });
  const token = crypto.randomUUID();
  const home = join(project.folder, ".jupyter");
  const server = await startServer(
    join(PYTHON_TOOLS, "jupyter-notebook"),
    ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=PORT"],
    {
      cwd: project.folder,
      env: {
        ...process.env,
        JUPYTER_TOKEN: token,
        JUPYTER_CONFIG_DIR: home,
        JUPYTER_DATA_DIR: home,
        IPYTHONDIR: home,
      },
    },
  );
  // The notebook throws an error of its own as it starts.
  const page = await newPage(t, { viewport: { width: 1440, height: 2400 }, allowErrors: /static\/notebook/ });
  try {
    await page.goto(`${server.url}notebooks/flow.ipynb?token=${token}`);
    // The indicator reads idle before there is a kernel, and a cell that is run then only asks for one.
    await page.locator(".jp-Toolbar-kernelName", { hasText: "Python 3" }).waitFor();
    await page.locator('.jp-Notebook-ExecutionIndicator[data-status="idle"]').waitFor();
    const cell = (index) => page.locator(".jp-CodeCell").nth(index);
    async function run(index) {
      await cell(index).locator(".cm-content").click();
      await page.keyboard.press("Control+Enter");
    }
    async function printedLevel(count) {
      await run(2);
      await cell(2)
        .locator(".jp-InputPrompt", { hasText: `[${count}]` })
        .waitFor();
      return JSON.parse(await cell(2).locator(".jp-OutputArea-output").textContent());
    }
    await run(0);
    await cell(0).locator(".jp-InputPrompt", { hasText: "[1]" }).waitFor();
    await run(1);
    await settled(page);
    const level = await printedLevel(3);
    assertFilteredNile(level.slice(0, 100));
    assert.equal(level[100], level[99]);

    await page.locator("filter-lab").getByRole("slider", { name: / R$/ }).press("ArrowRight");
    await settled(page);
    const [[sensorVariance]] = (await scenarioOf(page)).model.R;
    assert.ok(sensorVariance > 15099);
    assertFilteredNile((await printedLevel(4)).slice(0, 100), sensorVariance);
  } finally {
    await page.close();
    await server.stop();
  }
});

test("React: a scenario goes in, and results come out", async (t) => {
  const project = projectBesideTools();
  project.write({
    "filter-lab.jsx": recipe("jsx", "FilterLab"),
    "main.jsx": `import { StrictMode, useState } from "react";
      import { createRoot } from "react-dom/client";
      import { FilterLab } from "./filter-lab.jsx";
      function App() {
        const [scenario, setScenario] = useState(${JSON.stringify(NILE_SCENARIO)});
        const [result, setResult] = useState();
        return <>
          <button id="doubt" onClick={() => setScenario({ ...scenario, model: { ...scenario.model, R: [[90000]] } })} />
          <FilterLab scenario={scenario} onResult={setResult} hide="toolbar" />
          <output id="level">{result?.estimate.x[0].join()}</output>
        </>;
      }
      createRoot(document.querySelector("main")).render(<StrictMode><App /></StrictMode>);`,
    "index.html": `<!doctype html><main></main><script src="main.js"></script>
      <script type="module" src="${site.url}embed.js"></script>`,
  });
  const options = { bundle: true, jsx: "automatic", outdir: ".", absWorkingDir: project.folder } as const;
  await build({ entryPoints: ["main.jsx"], ...options });
  const page = await newPage(t);
  await page.goto((await serveForTests({ folder: project.folder })).url);
  const first = await page.locator("#level:not(:empty)").textContent();
  assertFilteredNile(first.split(",").map(Number));
  await page.locator("#doubt").click();
  const second = await page.locator("#level", { hasNotText: first }).textContent();
  assertFilteredNile(second.split(",").map(Number), 90000);
});
