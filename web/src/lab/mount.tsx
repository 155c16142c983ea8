import { render } from "preact";
import base from "../styles/base.css?inline";
import controls from "../styles/controls.css?inline";
import layout from "../styles/layout.css?inline";
import plots from "../styles/plots.css?inline";
import widths from "../styles/widths.css?inline";
import { App } from "./app.tsx";
import { createLab } from "./store.ts";
import type { Lab, LabOptions } from "./types.ts";

export type { LabOptions };

/** Draws a lab in `root`, and runs its scenario once the estimators are ready. */
export function mountLab(root: ShadowRoot, options: LabOptions = {}): Lab {
  const container = root.appendChild(document.createElement("div"));
  const lab = createLab(root, options, () => {
    render(null, container);
    container.remove();
  });
  lab.addStyles([base, controls, plots, layout, widths].join("\n"));
  render(<App lab={lab} standalone={options.standalone === true} />, container);
  return lab;
}
