// An instance as a box, with the value at each pin and what is wired to it.

/** @import { Box, BoxPin, Live } from "./types.js" */

import { html } from "./dom.js";
import { linkInto } from "./route.js";
import { hasMembers, liveGroup, liveValue } from "./value.js";

/**
 * @param {BoxPin | undefined} pin
 * @param {"in" | "out"} side
 * @returns {Live}
 */
function livePin(pin, side) {
  const variable = pin?.variable;
  const value = variable && !hasMembers(variable) ? liveValue(variable) : undefined;
  const link = variable && html("a", { href: linkInto(variable), title: variable.type }, "[…]");

  const wire = html("span", { class: "wired", title: pin?.wired ?? "" }, pin?.wired);
  const inside = html("span", "inside", html("span", "", pin?.name), value?.element ?? link);
  const element = html("div", `pin ${side}`, ...(side === "in" ? [wire, inside] : [inside, wire]));

  return {
    element,
    wanted: () => value?.wanted() ?? [],
    show(values) {
      value?.show(values);
      wire.classList.toggle("on", variable?.kind === "bool" && values.get(variable.path) === "1");
    },
  };
}

/**
 * @param {Box} box
 * @returns {Live}
 */
export function liveBox({ instance, inputs, outputs }) {
  const rows = Array.from({ length: Math.max(inputs.length, outputs.length) }, (_, row) => row);
  const pins = rows.flatMap((row) => [livePin(inputs[row], "in"), livePin(outputs[row], "out")]);

  const name = html("strong", "", instance.path);
  const head = html("a", { href: linkInto(instance) }, name, html("span", "dim", instance.type));
  const element = html("div", "box", head, ...pins.map((pin) => pin.element), html("div", "foot"));

  const group = liveGroup(element, pins);
  const isVisible = () => {
    const { top, bottom } = element.getBoundingClientRect();
    return bottom > 0 && top < innerHeight;
  };
  return { ...group, wanted: () => (isVisible() ? group.wanted() : []) };
}
