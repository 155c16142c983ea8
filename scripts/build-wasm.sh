#!/usr/bin/env bash
# Builds the crate into web/wasm/, unless that is up to date.
#   --quick  for development: incremental, with no link-time optimisation and no wasm-opt
set -euo pipefail
. "$(dirname "${BASH_SOURCE[0]}")/common.sh"
cd "$root"

case "${1:-}" in
  "") profile=release ;;
  --quick) profile=quick ;;
  *) fail "usage: scripts/build-wasm.sh [--quick]" ;;
esac

sources=$(find Cargo.toml Cargo.lock .cargo crate/Cargo.toml crate/src scripts/{build-wasm.sh,crate-licenses.ts,crate-limits.ts,wasm-factory.ts} -type f |
  LC_ALL=C sort | node -e '
    const hash = require("crypto").createHash("sha256");
    for (const name of fs.readFileSync(0, "utf8").trim().split("\n")) hash.update(name).update(fs.readFileSync(name));
    console.log(hash.digest("hex").slice(0, 32));')
case "$(cat web/wasm/stamp 2>/dev/null)" in
  "release $sources" | "$profile $sources") exit 0 ;;
esac

# An install from a git URL builds in a new clone each time, so release builds are also kept outside it.
kept=$cache/wasm/$sources
if [ -d "$kept" ]; then
  say "taking the wasm module from $kept"
  rm -rf web/wasm
  cp -R "$kept" web/wasm
  exit 0
fi

# `cargo metadata` unpacks the sources, so that `compile` can name their folder.
fetch_crates() {
  scripts/wasm-env.sh cargo metadata --locked --all-features --format-version 1 --filter-platform "$wasm_target" >/dev/null
}

compile() {
  # Panic locations would otherwise publish the builder's folders. Cargo adds these flags to those of
  # .cargo/config.toml.
  local registry remap="'--remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}=cargo'"
  for registry in "${CARGO_HOME:-$HOME/.cargo}"/registry/src/*; do
    remap="$remap, '--remap-path-prefix=$registry=crates'"
  done
  # web/src/api/instance.ts resets the stack pointer after an exception.
  scripts/wasm-env.sh cargo rustc --locked --package filterlab --lib --crate-type cdylib --features allocator \
    --target "$wasm_target" --profile "$profile" \
    --config "target.$wasm_target.rustflags = [$remap]" \
    --config "profile.quick.inherits = 'release'" --config "profile.quick.lto = 'off'" \
    --config "profile.quick.opt-level = 1" --config "profile.quick.codegen-units = 64" \
    --config "profile.quick.incremental = true" -- -Clink-arg=--export=__stack_pointer "$@"
}

optimise() {
  # Large functions stay apart: merged, they leave V8 short of registers.
  node_modules/.bin/wasm-opt -O3 --one-caller-inline-max-function-size=40 --low-memory-unused --strip-debug \
    --enable-simd --enable-bulk-memory --enable-mutable-globals \
    --enable-sign-ext --enable-nontrapping-float-to-int --enable-reference-types --enable-multivalue "$1" -o "$1"
}

# Writes what was last compiled as NAME_bg.wasm, with its JavaScript and its types.
bind() {
  wasm-bindgen --target web --omit-default-module-path --remove-producers-section \
    --out-dir "$staging" --out-name "$1" "${CARGO_TARGET_DIR:-target}/$wasm_target/$profile/filterlab.wasm"
  if [ "$profile" = release ]; then optimise "$staging/$1_bg.wasm"; fi
  if [ "$profile" = quick ]; then
    # The complete module stands in for the partial ones.
    for name in $partial_modules; do
      for end in .js _bg.wasm; do cp "$staging/$1$end" "$staging/$name$end"; done
      add_factory "$name"
    done
  fi
  add_factory "$1"
}

add_factory() {
  node --import tsx scripts/wasm-factory.ts "$staging/$1" "$1 $sources"
}

build_complete() {
  fetch_crates
  compile
  bind filterlab
  node --import tsx scripts/crate-licenses.ts >"$staging/licenses.md"
  node --import tsx scripts/crate-limits.ts "$staging"
}

# build_partial NAME [FLAG...]  One of the page's smaller modules. crate/src/kinds.rs says what each has.
build_partial() {
  compile --cfg partial --cfg "partial=\"$1\"" --allow unused "${@:2}"
  bind "$1"
}

staging=build/wasm
partial_modules="starter linear learning equations"
rm -rf "$staging"
if [ "$profile" = release ]; then
  stage "compiling the estimators to wasm (a few minutes)" build_complete
  # These three are built for size: the first plot may download 300 KB, and any scenario 600.
  stage "compiling the small wasm module that draws the first plot" build_partial starter -Copt-level=s
  stage "compiling the page's module for the other linear kinds" build_partial linear -Copt-level=s
  stage "compiling the page's module for the kinds that learn" build_partial learning -Copt-level=s
  stage "compiling the page's module for typed equations" build_partial equations
else
  # A developer wants the compiler's warnings.
  build_complete
fi
echo "$profile $sources" >"$staging/stamp"
rm -rf web/wasm
mv "$staging" web/wasm

if [ "$profile" = release ]; then
  mkdir -p "$cache/wasm"
  find "$cache/wasm" -mindepth 1 -maxdepth 1 -mtime +7 -exec rm -rf {} +
  cp -R web/wasm "$kept.$$"
  mv "$kept.$$" "$kept"
fi
