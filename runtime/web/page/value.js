// One live value on the screen.

/** @import { Live, Variable } from "./types.js" */

import { html, setText } from "./dom.js";
import { formatValue } from "./format.js";
import { inspector } from "./inspector.js";
import { session } from "./session.js";

/** @param {Variable} variable */
export function hasMembers({ kind }) {
  return kind === "array" || kind === "structure" || kind === "block";
}

/**
 * @param {Variable} variable One that has no members.
 * @returns {Live}
 */
export function liveValue(variable) {
  const { path, kind } = variable;
  const click = () => inspector.open(variable);
  const element = html("button", { class: `value ${kind}`, "data-path": path, title: path, click });

  return {
    element,
    wanted: () => [path],
    show(values) {
      setText(element, formatValue(kind, values.get(path)));
      element.classList.toggle("on", kind === "bool" && values.get(path) === "1");
      element.classList.toggle("forced", session.isForced(variable));
    },
  };
}

/**
 * Groups several live parts under one element.
 * @param {HTMLElement} element
 * @param {Omit<Live, "element">[]} parts
 * @returns {Live}
 */
export function liveGroup(element, parts) {
  return {
    element,
    wanted: () => parts.flatMap((part) => part.wanted()),
    show: (values) => parts.forEach((part) => part.show(values)),
  };
}
