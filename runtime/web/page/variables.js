// The Variables view: the tree or a memory area, beside the trends.

/** @import { View } from "./types.js" */

import { html } from "./dom.js";
import { Memory } from "./memory.js";
import { linkTo } from "./route.js";
import { Tree } from "./tree.js";
import { Trends } from "./trends.js";
import { liveGroup } from "./value.js";

/**
 * @param {URLSearchParams} query
 * @returns {View}
 */
export function variablesView(query) {
  const area = query.get("area") ?? "";
  const memory = area === "W" || area === "D" ? new Memory(area) : undefined;
  const list = memory ?? new Tree(query.get("search") ?? "");
  const trends = new Trends();

  const tabs = ["", "W", "D"].map((name) => {
    const href = linkTo("variables", name ? { area: name } : {});
    const label = name ? `${name} memory` : "Variables";
    return html("a", { class: "tab", href, "aria-current": name === area && "page" }, label);
  });
  const left = html("section", "panel", html("div", "title", ...tabs, ...list.tools), list.element);

  return {
    ...liveGroup(html("div", "variables", left, trends.element), [list, trends]),
    refresh: async () => memory?.refresh(),
    close: () => trends.close(),
  };
}
