export const IS_OFFLINE = import.meta.env.MODE === "offline";

/** The address of one of the site's files, wherever the lab is embedded. This module lies in its `assets/`. */
export function siteFile(name: "index.html" | "embed.js"): string {
  if (IS_OFFLINE) return location.href;
  const assets = import.meta.url;
  return new URL(`../${name}`, assets).href;
}
