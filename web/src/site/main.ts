import { defineElement, FilterLabElement } from "../element/element.ts";
// The site needs the lab at once, so the page names it for the browser to fetch early.
import "../element/session.ts";
import { attachAddress, restoreWork } from "./address.ts";

/** The element's attributes that the address may set. `src` is left out: no link makes the site fetch anything. */
const QUERY_ATTRIBUTES = ["lesson", "step", "scenario", "lang", "theme", "show", "hide"];

defineElement();
const element = new FilterLabElement({ restore: restoreWork, attach: attachAddress });
for (const [name, value] of new URLSearchParams(location.search)) {
  if (QUERY_ATTRIBUTES.includes(name)) element.setAttribute(name, value);
}
document.body.style.margin = "0";
document.body.append(element);
