#!/usr/bin/env bash
# Installs what is missing, and says so. Running it again changes nothing.
#   scripts/setup.sh build   what `make run` and `make dist` need
#   scripts/setup.sh [test]  that, and what `make test` and `make bench` need
set -euo pipefail
. "$(dirname "${BASH_SOURCE[0]}")/common.sh"
cd "$root"

# Installs Debian packages, or prints the one command for someone who has the rights.
apt_install() {
  local command="apt-get update -q && apt-get install -qy --no-install-recommends $*"
  say "installing with apt: $*"
  if [ "$(id -u)" = 0 ]; then
    DEBIAN_FRONTEND=noninteractive sh -c "$command"
  elif sudo -n true 2>/dev/null; then
    sudo DEBIAN_FRONTEND=noninteractive sh -c "$command"
  else
    fail "that needs administrator rights. Run this, then try again:
  sudo sh -c '$command'"
  fi
}

# Names what is missing in this system's package manager: want APT DNF PACMAN BREW.
wanted=""
want() {
  if has apt-get; then wanted="$wanted $1"
  elif has dnf; then wanted="$wanted $2"
  elif has pacman; then wanted="$wanted $3"
  else wanted="$wanted $4"
  fi
}

install_wanted() {
  [ -n "$wanted" ] || return 0
  if has apt-get; then apt_install $wanted
  elif has dnf; then fail "run this, then try again: sudo dnf install$wanted"
  elif has pacman; then fail "run this, then try again: sudo pacman -S --needed$wanted"
  elif has brew; then say "installing with Homebrew:$wanted" && brew install $wanted
  else fail "install these, then try again:$wanted"
  fi
}

ensure_system_packages() {
  if [ "$(uname)" = Darwin ] && ! xcode-select -p >/dev/null 2>&1; then
    fail "Rust needs a linker. Run this, then try again: xcode-select --install"
  fi
  has cc || want "gcc libc6-dev" gcc gcc gcc
  { has node && has npm; } || want "nodejs npm" "nodejs npm" "nodejs npm" node
  has rustc || has curl || want "curl ca-certificates" curl curl curl
  if [ "$purpose" = test ]; then
    has git || want git git git git
    has python3 || want python3 python3 python python
    find_chrome >/dev/null || want chromium chromium chromium google-chrome
    has "${CHROMEDRIVER:-chromedriver}" || want chromium-driver chromedriver chromium chromedriver
  fi
  install_wanted
}

ensure_node_packages() {
  node -e 'const [a, b] = process.versions.node.split("."); process.exit(a * 1000 + +b < 20019 ? 1 : 0)' ||
    fail "building needs Node 20.19 or later, and this is $(node --version). See https://nodejs.org/en/download"
  node -e '
    const { packages } = require("./package-lock.json");
    for (const name of Object.keys(packages[""].devDependencies)) {
      const { version } = JSON.parse(fs.readFileSync(`node_modules/${name}/package.json`));
      if (version !== packages[`node_modules/${name}`].version) process.exit(1);
    }' 2>/dev/null && return
  say "installing the npm packages of package-lock.json"
  # An install from a git URL gets here inside another npm, whose settings must not apply.
  npm ci --include=dev --ignore-scripts --no-audit --no-fund --global=false --dry-run=false --prefix "$root"
}

add_target_with_rustup() {
  if ! has rustup; then
    say "installing rustup and stable Rust"
    curl --proto '=https' --connect-timeout 20 -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path || return 1
  fi
  if ! is_recent_rustc rustc; then
    say "updating stable Rust"
    rustup toolchain install stable || return 1
  fi
  say "adding the $wasm_target target with rustup"
  rustup target add "$wasm_target" && has_wasm_target
}

# Debian ships a recent compiler and the library's source, but no wasm build of that library.
build_debian_sysroot() {
  if ! is_recent_rustc /usr/bin/rustc || [ ! -d /usr/lib/rustlib/src/rust ] || ! has wasm-ld-22 ||
    [ ! -x /usr/bin/cargo-clippy ]; then
    apt_install rustc-web cargo-web rust-web-src rust-web-clippy lld-22
  fi
  local sysroot work libraries tool
  sysroot=$(debian_sysroot)
  [ ! -d "$sysroot" ] || return 0
  say "building Rust's standard library for wasm in $sysroot (once, a minute or two)"
  mkdir -p "$cache"
  work=$(mktemp -d "$cache/work.XXXXXX")
  trap "rm -rf '$work'" EXIT
  mkdir "$work/src"
  printf '[package]\nname = "empty"\nedition = "2024"\n[workspace]\n' >"$work/Cargo.toml"
  touch "$work/src/lib.rs"
  (cd "$work" && RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 \
    RUSTFLAGS="-Zforce-unstable-if-unmarked -Cembed-bitcode=yes --remap-path-prefix=$(realpath /usr/lib/rustlib/src/rust)=rust --remap-path-prefix=/usr/lib/rustlib/src/rust=rust" \
    /usr/bin/cargo build --release --target "$wasm_target" --target-dir target -Zbuild-std=std,panic_abort,test)

  libraries=$work/sysroot/lib/rustlib/$wasm_target/lib
  mkdir -p "$libraries" "$work/sysroot/bin"
  cp "$work/target/$wasm_target"/release/deps/*.{rlib,rmeta} "$libraries"
  rm "$libraries"/libempty-*
  ln -s "/usr/lib/rustlib/$(/usr/bin/rustc --print host-tuple)" "$work/sysroot/lib/rustlib/"
  for tool in rustc rustdoc; do
    printf '#!/bin/sh\nexec /usr/bin/%s --sysroot "%s" "$@"\n' "$tool" "$sysroot" >"$work/sysroot/bin/$tool"
  done
  printf '#!/bin/sh\nSYSROOT="%s" exec /usr/bin/cargo-clippy "$@"\n' "$sysroot" >"$work/sysroot/bin/cargo-clippy"
  chmod +x "$work"/sysroot/bin/*
  ln -s /usr/bin/cargo "$work/sysroot/bin/cargo"
  ln -s "$(command -v wasm-ld-22)" "$work/sysroot/bin/rust-lld"
  # Moved into place whole, so that an interrupted build is never taken for a finished one.
  [ -d "$sysroot" ] || mv "$work/sysroot" "$sysroot"
}

ensure_wasm_toolchain() {
  if has_wasm_target || [ -d "$(debian_sysroot)" ] || add_target_with_rustup; then return; fi
  has apt-get || fail "rustup could not add the wasm target. With a network, run this, then try again:
  rustup default stable && rustup target add $wasm_target"
  say "rustup could not add the wasm target, so Debian's Rust will build for wasm"
  build_debian_sysroot
}

# The tools run for seconds, so optimising them would cost more time than it saves.
cargo_install() {
  say "installing $1 in $cache/tools (once, a few minutes)"
  scripts/wasm-env.sh cargo install --debug --config profile.dev.debug=false --force --root "$cache/tools" "$@"
}

ensure_wasm_bindgen() {
  local version
  version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)
  [ "$(wasm-bindgen --version 2>/dev/null)" = "wasm-bindgen $version" ] ||
    cargo_install wasm-bindgen-cli --version "$version"
}

ensure_test_tools() {
  has wasm-pack || cargo_install wasm-pack --version 0.15.1 --locked
  if cargo fmt --version >/dev/null 2>&1 && cargo clippy --version >/dev/null 2>&1; then return; fi
  say "adding rustfmt and clippy"
  rustup component add rustfmt clippy 2>/dev/null || apt_install rustfmt-web rust-web-clippy
}

purpose=${1:-test}
[ "$purpose" = build ] || [ "$purpose" = test ] || fail "usage: scripts/setup.sh [build|test]"
ensure_system_packages
ensure_node_packages
ensure_wasm_toolchain
ensure_wasm_bindgen
if [ "$purpose" = test ]; then ensure_test_tools; fi
