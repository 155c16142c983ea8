import assert from "node:assert/strict";
import { copyFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { assertFilteredNile, NILE_FLOW, NILE_MODEL } from "../support/nile.ts";
import { nileProgram, Project } from "../support/project.ts";
import { ROOT } from "../support/server.ts";

/** A repository of the files as they are now, committed or not, with nothing built. */
async function snapshot() {
  const repository = new Project();
  await repository.run("git", "init", "--quiet");
  await repository.run("git", "--work-tree", ROOT, "add", "--all");
  const author = ["-c", "user.name=filterlab", "-c", "user.email=", "-c", "commit.gpgsign=false"];
  await repository.run("git", ...author, "commit", "--quiet", "--no-verify", "--message", "Snapshot");
  return pathToFileURL(repository.folder).href;
}

const repository = await snapshot();

test("the package installs from a git URL, and filters the Nile", async () => {
  const project = await new Project().install(`git+${repository}`);
  project.write({ "main.js": `${nileProgram()}console.log(level);` });
  assertFilteredNile(JSON.parse(await project.run("node", "main.js")));
  assert.match(await project.run("node_modules/.bin/filterlab", "--help"), /serve/);
  assert.ok(existsSync(join(project.folder, "node_modules/filterlab/dist/package/site/embed.js")));
});

test("the crate is a git dependency of a native program, and filters the Nile", async () => {
  const project = new Project();
  project.write({
    "Cargo.toml": `[package]
      name = "river"
      edition = "2024"
      [dependencies]
      filterlab = { git = "${repository}" }
      [profile.dev]
      debug = false`,
    "src/main.rs": `use filterlab::{Data, Model, Options, estimate};
      fn main() -> filterlab::Result<()> {
          let model = Model::from_json(r#"${JSON.stringify(NILE_MODEL)}"#)?;
          let data = Data::new(vec![${JSON.stringify(NILE_FLOW)}.map(f64::from).to_vec()]);
          println!("{:?}", estimate(&model, &data, &Options::default())?.x()[0]);
          Ok(())
      }`,
  });
  // The same versions and a lasting target folder, so that only the first run compiles the dependencies.
  copyFileSync(join(ROOT, "Cargo.lock"), join(project.folder, "Cargo.lock"));
  const output = await project.run("cargo", "run", "--quiet", "--target-dir", join(ROOT, "target/dependent"));
  assertFilteredNile(JSON.parse(output));
});
