// Debian's Firefox and WebKit behind one small interface. Playwright drives only builds of its own.

import { spawnSync } from "node:child_process";
import puppeteer from "puppeteer-core";
import { eventually, start, startServer } from "./tools.ts";

export interface Engine {
  goto(url: string): Promise<unknown>;
  /** The value of an expression, once its promise has settled. */
  evaluate(expression: string): Promise<unknown>;
  /** Chooses a file on the disk in the input that the expression gives. */
  choose(input: string, path: string): Promise<unknown>;
  close(): Promise<unknown>;
}

export async function firefox(): Promise<Engine> {
  const found = spawnSync("sh", ["-c", "command -v firefox-esr || command -v firefox"], { encoding: "utf8" });
  const browser = await puppeteer.launch({
    browser: "firefox",
    executablePath: found.stdout.trim(),
    defaultViewport: { width: 1280, height: 900 },
  });
  const page = await browser.newPage();
  return {
    goto: (url) => page.goto(url),
    evaluate: (expression) => page.evaluate(expression),
    choose: async (input, path) => (await page.evaluateHandle(input)).uploadFile(path),
    close: () => browser.close(),
  };
}

/** WebKitGTK has no headless mode, so it gets a screen in memory. */
export async function webkit(): Promise<Engine> {
  const screen = start("Xvfb", ["-displayfd", "1", "-screen", "0", "1280x900x24", "-nolisten", "tcp"]);
  const [display] = await eventually(() => /^\d+$/m.exec(screen.output()), screen.output);
  const env = { ...process.env, DISPLAY: `:${display}` };
  const driver = await startServer("WebKitWebDriver", ["--host=127.0.0.1", "--port=PORT"], { env });

  let session = `${driver.url}session`;
  async function send(path, body, method = "POST") {
    const { value } = await (await fetch(session + path, { method, body: JSON.stringify(body) })).json();
    if (value?.error) throw new Error(`${value.error}: ${value.message}`);
    return value;
  }
  const stop = () => driver.stop().then(screen.stop);
  try {
    session += `/${(await send("", { capabilities: {} })).sessionId}`;
  } catch (error) {
    await stop();
    throw error;
  }
  const evaluate = (expression) => send("/execute/sync", { script: `return ${expression}`, args: [] });
  return {
    goto: (url) => send("/url", { url }),
    evaluate,
    choose: async (input, text) =>
      send(`/element/${Object.values(await evaluate(input))[0]}/value`, { text }),
    close: () => send("", undefined, "DELETE").finally(stop),
  };
}
