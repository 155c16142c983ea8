#!/usr/bin/env bash
# Installs what is missing, and says so. Running it again changes nothing.
#   scripts/setup.sh build   what `make run` and `make dist` need
#   scripts/setup.sh [test]  that, and what `make test` and `make bench` need
#   scripts/setup.sh tools   what `build` does, and what `make test-tools` needs
set -euo pipefail
. "$(dirname "${BASH_SOURCE[0]}")/common.sh"
cd "$root"

# Installs Debian packages, or prints the one command for someone who has the rights.
apt_install() {
  local command="apt-get update -q && apt-get install -qy --no-install-recommends $*"
  if [ "$(id -u)" = 0 ]; then
    stage "installing with apt: $*" env DEBIAN_FRONTEND=noninteractive sh -c "$command"
  elif sudo -n true 2>/dev/null; then
    stage "installing with apt: $*" sudo DEBIAN_FRONTEND=noninteractive sh -c "$command"
  else
    fail "installing $* needs administrator rights. Run this, then try again:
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
  if [ "$purpose" != build ]; then
    has git || want git git git git
    has python3 || want python3 python3 python python
    find_chrome >/dev/null || want chromium chromium chromium google-chrome
    has "${CHROMEDRIVER:-chromedriver}" || want chromium-driver chromedriver chromium chromedriver
  fi
  if [ "$purpose" = tools ]; then
    python3 -c 'import ensurepip' 2>/dev/null || want python3-venv python3 python python
    has firefox-esr || has firefox || want firefox-esr firefox firefox firefox
    if [ "$(uname)" = Linux ]; then
      has WebKitWebDriver || want webkit2gtk-driver webkitgtk6.0 webkitgtk-6.0 ""
      has Xvfb || want xvfb xorg-x11-server-Xvfb xorg-server-xvfb ""
    fi
  fi
  install_wanted
}

ensure_node() {
  node -e 'const [a, b] = process.versions.node.split("."); process.exit(a * 1000 + +b < 20019 ? 1 : 0)' ||
    fail "building needs Node 20.19 or later, and this is $(node --version). See https://nodejs.org/en/download"
}

# ensure_node_packages LOCK_FILE
ensure_node_packages() {
  local folder
  folder=$(cd "$(dirname "$1")" && pwd)
  (cd "$folder" && node -e '
    const { packages } = require("./package-lock.json");
    for (const name of Object.keys(packages[""].devDependencies)) {
      const { version } = JSON.parse(fs.readFileSync(`node_modules/${name}/package.json`));
      if (version !== packages[`node_modules/${name}`].version) process.exit(1);
    }' 2>/dev/null) && return
  # An install from a git URL gets here inside another npm, whose settings must not apply.
  stage "installing the npm packages of $1" \
    npm ci --include=dev --ignore-scripts --no-audit --no-fund --global=false --dry-run=false --prefix "$folder"
}

ensure_python_packages() {
  local wanted=tests/tools/requirements.txt folder=build/python
  cmp -s "$wanted" "$folder/requirements.txt" && return
  python3 -m venv --clear "$folder"
  stage "installing the Python packages of $wanted" "$folder/bin/pip" install --no-compile --requirement "$wanted"
  cp "$wanted" "$folder/"
}

install_rustup() {
  curl --proto '=https' --connect-timeout 20 -sSf https://sh.rustup.rs | sh -s -- -y --no-modify-path
}

# Its failure is no error, as there is another route. So each stage runs in a subshell, which the failure ends.
add_target_with_rustup() {
  has rustup || (stage "installing rustup and stable Rust" install_rustup) || return 1
  is_recent_rustc rustc || (stage "updating stable Rust" rustup toolchain install stable) || return 1
  (stage "adding the $wasm_target target with rustup" rustup target add "$wasm_target") && has_wasm_target
}

# Debian ships a recent compiler and the library's source, but no wasm build of that library.
ensure_debian_sysroot() {
  if ! is_recent_rustc /usr/bin/rustc || [ ! -d /usr/lib/rustlib/src/rust ] || ! has wasm-ld-22 ||
    [ ! -x /usr/bin/cargo-clippy ]; then
    apt_install rustc-web cargo-web rust-web-src rust-web-clippy lld-22
  fi
  [ -d "$(debian_sysroot)" ] ||
    stage "building Rust's standard library for wasm (once, a minute or two)" build_debian_sysroot
}

build_debian_sysroot() {
  local sysroot work libraries tool
  sysroot=$(debian_sysroot)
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
  ensure_debian_sysroot
}

# The tools run for seconds, so optimising them would cost more time than it saves.
cargo_install() {
  stage "installing $1 in $cache/tools (once, a few minutes)" \
    scripts/wasm-env.sh cargo install --debug --config profile.dev.debug=false --force --root "$cache/tools" "$@"
}

ensure_wasm_bindgen() {
  local version
  version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p;}' Cargo.lock)
  [ "$(wasm-bindgen --version 2>/dev/null)" = "wasm-bindgen $version" ] ||
    cargo_install wasm-bindgen-cli --version "$version"
}

ensure_test_tools() {
  # The lock file of 0.15.1 needs Rust 1.91, which is newer than the crate asks for.
  has wasm-pack || cargo_install wasm-pack --version 0.14.0 --locked
  if cargo fmt --version >/dev/null 2>&1 && cargo clippy --version >/dev/null 2>&1; then return; fi
  say "adding rustfmt and clippy"
  rustup component add rustfmt clippy 2>/dev/null || apt_install rustfmt-web rust-web-clippy
}

purpose=${1:-test}
[[ "$purpose" =~ ^(build|test|tools)$ ]] || fail "usage: scripts/setup.sh [build|test|tools]"
ensure_system_packages
ensure_node
ensure_node_packages package-lock.json
ensure_wasm_toolchain
ensure_wasm_bindgen
if [ "$purpose" = test ]; then ensure_test_tools; fi
if [ "$purpose" = tools ]; then
  ensure_node_packages tests/tools/package-lock.json
  ensure_python_packages
fi
