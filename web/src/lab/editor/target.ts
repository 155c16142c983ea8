import { type Signal, signal } from "@preact/signals";
import type { Lab } from "../types.ts";

const targets = new WeakMap<Lab, Signal<string>>();

/** The path of the model that the editor shows: the filter's, the world's or a comparison's. */
export function editedPath(lab: Lab): Signal<string> {
  const path = targets.get(lab) ?? signal("model");
  targets.set(lab, path);
  return path;
}
