#!/usr/bin/env bash
# Runs a command with the wasm toolchain and its tools on PATH, whichever route set-up took:
#   scripts/wasm-env.sh cargo clippy --target wasm32-unknown-unknown
set -euo pipefail
. "$(dirname "${BASH_SOURCE[0]}")/common.sh"

if ! has_wasm_target; then
  sysroot=$(debian_sysroot)
  [ -d "$sysroot" ] || fail "there is no wasm toolchain yet: run scripts/setup.sh"
  # Cargo looks for subcommands in its home first, where rustup's clippy is, unless PATH names that later.
  export PATH="$sysroot/bin:$PATH"
fi
exec "$@"
