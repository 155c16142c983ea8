import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import type { KalmanModel, Series } from "../../web/src/api/index.ts";

export interface Peer {
  estimate(states: number, numbers: Float64Array, y: Series, smooth: boolean, reuse?: Series): Series;
  filterOnly(numbers: Float64Array, y: Series, runs: number): number;
}

export type Size = readonly [states: number, sensors: number];

/** Builds the peer for these sizes, with the flags of our own module: SIMD128, link-time optimisation, wasm-opt -O3. */
export function loadAdskalman(sizes: readonly Size[]): Peer {
  const [folder, target] = ["build/adskalman", "wasm32-unknown-unknown"];
  const [list, text] = [
    resolve(folder, "sizes.rs"),
    `sizes!(${sizes.map(([n, m]) => `${n} ${m},`).join(" ")})`,
  ];
  mkdirSync(folder, { recursive: true });
  // Writing the same text again would make cargo build again.
  if (!existsSync(list) || readFileSync(list, "utf8") !== text) writeFileSync(list, text);
  const run = (...command: string[]): unknown =>
    execFileSync("scripts/wasm-env.sh", command, {
      stdio: "inherit",
      env: { ...process.env, PEER_SIZES: list },
    });
  const manifest = "benches/adskalman/Cargo.toml";
  run(
    "cargo",
    "build",
    "--quiet",
    "--locked",
    "--release",
    "--manifest-path",
    manifest,
    "--target",
    target,
    "--target-dir",
    folder,
  );
  run(
    "wasm-bindgen",
    "--target",
    "nodejs",
    "--out-dir",
    folder,
    `${folder}/${target}/release/adskalman_peer.wasm`,
  );
  const wasm = `${folder}/adskalman_peer_bg.wasm`;
  run(
    "node_modules/.bin/wasm-opt",
    "-O3",
    "--one-caller-inline-max-function-size=40",
    "--low-memory-unused",
    wasm,
    "-o",
    wasm,
  );
  writeFileSync(`${folder}/package.json`, '{ "type": "commonjs" }');
  return createRequire(import.meta.url)(resolve(folder, "adskalman_peer.js"));
}

export function peerNumbers({ F, H, Q, R, x0, P0 }: KalmanModel): Float64Array {
  return Float64Array.from([F, H, Q, R, x0, P0].flat(3));
}
