# Sourced by the other scripts: where the tools live, and how to find them.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cache=${FILTERLAB_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/filterlab}
wasm_target=wasm32-unknown-unknown
export PATH="$cache/tools/bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin"

say() { printf 'filterlab: %s\n' "$*" >&2; }
fail() { say "$@"; exit 1; }
has() { command -v "$1" >/dev/null 2>&1; }

# stage TITLE COMMAND...  Shows the title, and keeps the command's output in a log. If the command fails, this
# shows the end of the log, and ends the script.
stage() {
  local status log=$root/build/stage.log
  say "$1"
  shift
  if [ -n "${FILTERLAB_VERBOSE:-}" ]; then
    "$@"
    return
  fi
  mkdir -p "$root/build"
  # Under `||` or `if`, bash would run on past a failure inside the command.
  set +e
  (set -e; "$@") >"$log" 2>&1 </dev/null
  status=$?
  set -e
  [ "$status" != 0 ] || return 0
  tail -n 40 "$log" >&2
  fail "that failed. The whole log is in $log"
}

# Whether this rustc is at least as new as the crate's `rust-version`.
is_recent_rustc() {
  local wanted found
  wanted=$(sed -n 's/^rust-version = "1\.\([0-9]*\).*/\1/p' "$root/crate/Cargo.toml")
  found=$("$1" --version 2>/dev/null | sed -n 's/^rustc 1\.\([0-9]*\).*/\1/p')
  [ "${found:-0}" -ge "$wanted" ]
}

# Whether the rustc on PATH can build the crate for wasm as it is.
has_wasm_target() {
  is_recent_rustc rustc && [ -d "$(rustc --print sysroot)/lib/rustlib/$wasm_target/lib" ]
}

# A standard library serves only the compiler that built it, so the folder is named after that.
debian_sysroot() {
  echo "$cache/sysroot-$(/usr/bin/rustc --version 2>/dev/null | cksum | cut -d' ' -f1)"
}

find_chrome() {
  local name
  for name in "${FILTERLAB_CHROME:-}" chromium chromium-browser google-chrome google-chrome-stable \
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome" \
    "/Applications/Chromium.app/Contents/MacOS/Chromium"; do
    if [ -n "$name" ] && command -v "$name"; then return 0; fi
  done
  return 1
}
