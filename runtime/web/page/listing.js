// ST or IL, with the values that each line names beside it.

/** @import { Listing, Live, Span, Variable } from "./types.js" */

import { html } from "./dom.js";
import { linkInto } from "./route.js";
import { Rows } from "./rows.js";
import { hasMembers, liveGroup, liveValue } from "./value.js";

/** Values line up after the code, unless a line is longer than this. */
const maxCodeWidth = 56;

/** @param {Span[]} spans */
function textOf(spans) {
  return spans.map((span) => span.text).join("");
}

/** @param {Span} span */
function spanElement({ style, text, variable }) {
  return variable && hasMembers(variable)
    ? html("a", { href: linkInto(variable), title: variable.type }, text)
    : html("span", style, text);
}

/**
 * @param {Span[]} spans
 * @param {number} number
 */
function liveLine(spans, number) {
  /** @type {Map<string, { text: string, variable: Variable }>} */
  const named = new Map();
  for (const { text, variable } of spans) {
    if (variable && !hasMembers(variable)) {
      named.set(variable.path, { text, variable });
    }
  }

  const watches = html("span", "watches");
  const values = [...named.values()].map(({ text, variable }) => {
    const value = liveValue(variable);
    watches.append(html("span", "", `${text} `, value.element));
    return value;
  });

  const code = html("code", "", ...spans.map(spanElement));
  return liveGroup(html("div", "", html("span", "number", String(number)), code, watches), values);
}

/**
 * @param {Listing} listing
 * @returns {Live}
 */
export function liveListing({ file, first_line, lines }) {
  const isWritten = lines.map((spans) => textOf(spans).trim() !== "");
  const first = Math.max(isWritten.indexOf(true), 0);
  const shown = lines.slice(first, isWritten.lastIndexOf(true) + 1);

  const rows = new Rows((index) => liveLine(shown[index], first_line + first + index));
  rows.reset(shown.length);

  const widest = shown.reduce((width, spans) => Math.max(width, textOf(spans).length), 0);
  const element = html(
    "div",
    "listing",
    html("p", { class: "file dim", title: file }, file.split("/").at(-1)),
    rows.element,
  );
  element.style.setProperty("--column", `${Math.min(widest, maxCodeWidth) + 3}ch`);
  return liveGroup(element, [rows]);
}
