#!/usr/bin/env bash
# Runs the crate's wasm tests in headless Chrome. Arguments go to `cargo test`.
set -euo pipefail
. "$(dirname "${BASH_SOURCE[0]}")/common.sh"
cd "$root"

chrome=$(find_chrome) || fail "found no Chromium or Chrome: run scripts/setup.sh, or set FILTERLAB_CHROME"
driver=$(command -v "${CHROMEDRIVER:-chromedriver}") || fail "found no chromedriver: run scripts/setup.sh"

# Chromium's sandbox refuses to start as root, and is kept for everyone else.
mkdir -p build
export WASM_BINDGEN_TEST_WEBDRIVER_JSON=$root/build/webdriver.json
node -e '
  const args = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
    "--disable-component-update", "--disable-sync", ...(process.getuid() === 0 ? ["--no-sandbox"] : [])];
  console.log(JSON.stringify({ "goog:chromeOptions": { binary: process.argv[1], args } }));
' "$chrome" >"$WASM_BINDGEN_TEST_WEBDRIVER_JSON"

export WASM_BINDGEN_TEST_TIMEOUT=300
exec scripts/wasm-env.sh wasm-pack test --headless --chrome --chromedriver "$driver" --mode no-install crate "$@"
