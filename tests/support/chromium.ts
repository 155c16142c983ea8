import { spawnSync } from "node:child_process";
import { type Browser, chromium } from "playwright-core";
import { ROOT } from "./server.ts";

/** Starts the system's Chromium: the one that `FILTERLAB_CHROME` names, or else the one that set-up found. */
export function launchChromium(): Promise<Browser> {
  const found = spawnSync("bash", ["-c", ". scripts/common.sh && find_chrome"], {
    cwd: ROOT,
    encoding: "utf8",
  });
  if (found.status !== 0)
    throw new Error("Found no Chromium: run scripts/setup.sh, or set FILTERLAB_CHROME.");
  return chromium.launch({
    executablePath: found.stdout.trim(),
    args: ["--disable-gpu", "--disable-quic"],
  });
}
