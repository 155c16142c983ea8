import type { Plugin } from "vite";
import { supportWords } from "../../web/src/locales/support.ts";

/**
 * As it loads, uPlot makes a number format for the browser's language, and throws if that is no valid tag,
 * such as `C` or `en-US@posix`. The lab formats its own numbers, so any language will do.
 */
export const uPlotInAnyLanguage: Plugin = {
  name: "uplot-in-any-language",
  transform(code, id) {
    if (!/\/uPlot\.esm\.js$/.test(id)) return null;
    if (!code.includes("nav.language"))
      throw new Error("uPlot has changed: see if it still needs this plugin.");
    return code.replace("nav.language", '"en-US"');
  },
};

/** Written for browsers that cannot even parse the lab's modules. */
const REVEAL_NOTICE = `addEventListener("load", function () {
  if (!document.querySelector("filter-lab")) document.getElementById("not-started").removeAttribute("hidden");
});
`;

/** Tells why the page is empty, if its modules have not run. A strict policy allows a file, but no inline script. */
export function noticeIfNotStarted(place: "file" | "inline"): Plugin {
  const fileName = "not-started.js";
  const { en, zh } = supportWords.notStarted;
  return {
    name: "notice-if-not-started",
    buildStart() {
      if (place === "file") this.emitFile({ type: "asset", fileName, source: REVEAL_NOTICE });
    },
    transformIndexHtml: {
      order: "post",
      handler: () => [
        {
          tag: "div",
          attrs: { id: "not-started", role: "alert", hidden: true },
          children: `<p>${en}</p><p lang="zh-Hans">${zh}</p>`,
          injectTo: "body",
        },
        place === "file"
          ? { tag: "script", attrs: { src: `./${fileName}`, async: true }, injectTo: "body" }
          : { tag: "script", children: REVEAL_NOTICE, injectTo: "body" },
      ],
    },
  };
}
