# The commands are run, test, test-tools, dist and bench. The other targets are their steps.

.PHONY: run test dist bench setup setup-build setup-tools wasm package lint test-rust test-wasm test-unit test-package test-browser test-tools
.NOTPARALLEL:
SHELL := bash

# Rust may have been installed a moment ago, after this shell read its PATH.
export PATH := $(PATH):$(or $(CARGO_HOME),$(HOME)/.cargo)/bin

NODE := node --import tsx
NODE_TEST := $(NODE) --test --test-reporter=spec

run: package
	@node dist/package/cli.js serve $(if $(PORT),--port $(PORT))

test: lint test-rust test-wasm test-unit test-package test-browser

dist: wasm
	@$(NODE) scripts/build.ts

bench: setup dist
	$(NODE) benches/run.ts

setup:
	@scripts/setup.sh test

setup-build:
	@scripts/setup.sh build

setup-tools:
	@scripts/setup.sh tools

wasm: setup-build
	@scripts/build-wasm.sh

package: wasm
	@$(NODE) scripts/build.ts site package

lint: setup wasm
	cargo fmt --all --check
	npx biome ci --error-on-warnings
	npx tsc
	cargo clippy --locked --all-targets -- -D warnings
	scripts/wasm-env.sh cargo clippy --locked --all-targets --target wasm32-unknown-unknown -- -D warnings
	RUSTDOCFLAGS="-D warnings" cargo doc --locked --no-deps

test-rust: setup
	cargo test --locked

test-wasm: setup
	scripts/test-wasm.sh

test-unit: setup wasm
	$(NODE_TEST) tests/unit/*.test.ts

test-package: setup dist
	$(NODE_TEST) --test-concurrency=1 tests/package/*.test.ts

test-browser: setup dist
	$(NODE_TEST) --test-concurrency=1 tests/browser/*.test.ts

# The package and the docs' recipes in other people's tools. It is slow and large, so `test` leaves it out.
test-tools: setup-tools dist
	$(NODE_TEST) --test-concurrency=1 tests/tools/*.test.ts
