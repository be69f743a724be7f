// Where the wires of a drawing run.

/** @import { Part, Pin, Point, Wire } from "./types.js" */

const clearance = 12;

/**
 * @param {Part} part
 * @param {Pin} pin
 */
function placeOf(part, pin) {
  return { x: part.x + pin.x, y: part.y + pin.y };
}

/**
 * From an output below one part to the input above another.
 * @param {Point} start
 * @param {Point} end
 * @param {Part} target
 */
function downwards(start, end, target) {
  if (end.y < start.y) {
    const side = Math.min(start.x, end.x) - 80;
    const [below, above] = [start.y + clearance, end.y - clearance];
    return [
      { x: start.x, y: below },
      { x: side, y: below },
      { x: side, y: above },
      { x: end.x, y: above },
    ];
  }
  return [
    target.kind.endsWith("convergence") ? { x: start.x, y: end.y } : { x: end.x, y: start.y },
  ];
}

/**
 * The corners of a wire, from its output to its input.
 * @param {Part[]} parts
 * @param {Part} target
 * @param {Pin} pin
 * @param {Wire} wire
 * @returns {Point[]}
 */
export function routeOf(parts, target, pin, wire) {
  if (wire.route.length > 1) {
    return [...wire.route].reverse();
  }

  const source = parts[wire.from];
  const [start, end] = [placeOf(source, source.outputs[wire.output]), placeOf(target, pin)];
  if (source.kind === "left_rail" && end.y >= source.y && end.y <= source.y + source.height) {
    return [{ x: start.x, y: end.y }, end];
  }
  if (target.kind === "action_block") {
    return [{ x: source.x + source.width, y: end.y }, end];
  }
  if (/step|transition|vergence/.test(source.kind)) {
    return [start, ...downwards(start, end, target), end];
  }

  // Each input turns at a place of its own, so that wires to one block do not hide each other.
  const turn = end.x - clearance - 4 * (target.inputs.length - 1 - target.inputs.indexOf(pin));
  return [start, { x: turn, y: start.y }, { x: turn, y: end.y }, end];
}
