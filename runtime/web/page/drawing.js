// An LD, FBD or SFC drawing with its power flow. A part is created when it first becomes visible,
// and only the variables that the visible parts depend on are read.

/** @import { Drawing, Part, Point, Rectangle, Signal, Values, Variable } from "./types.js" */

import { html, setText, svg } from "./dom.js";
import { Circuit, Flow, isOn, modified, timeOf } from "./flow.js";
import { formatValue } from "./format.js";
import { inspector } from "./inspector.js";
import { layOut } from "./layout.js";
import { linkInto } from "./route.js";
import { session } from "./session.js";
import { label, letterWidth, shapeOf } from "./shapes.js";
import { hasMembers } from "./value.js";
import { routeOf } from "./wires.js";

/** @typedef {(flow: Flow) => void} Painter */

const margin = 30;
const zoomStep = 1.25;

/** @param {Point[]} points @returns {Rectangle} */
function boundsOf(points) {
  const bounds = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
  for (const { x, y } of points) {
    [bounds.left, bounds.right] = [Math.min(bounds.left, x), Math.max(bounds.right, x)];
    [bounds.top, bounds.bottom] = [Math.min(bounds.top, y), Math.max(bounds.bottom, y)];
  }
  return bounds;
}

/** The corners of a part, with room for its name and its values. @param {Part} part */
function cornersOf({ kind, x, y, width, height, text }) {
  const name = Math.min(text.length, 60) * letterWidth;
  const overhang = kind === "contact" || kind === "coil" ? name / 2 : 0;
  const beside = /transition|jump_step/.test(kind)
    ? name
    : /variable|block|step/.test(kind)
      ? 160
      : 0;
  return [
    { x: x - overhang, y },
    { x: x + width + overhang + beside, y: y + height },
  ];
}

/**
 * Whether a part is shown lit: a contact that conducts, a coil that is set, a step that is active.
 * @param {Part} part
 * @param {Flow} flow
 */
function isLit(part, flow) {
  switch (part.kind) {
    case "left_rail":
      return true;
    case "contact":
      return isOn(modified(flow.named(part), part.modifier));
    case "transition":
      return isOn(part.inputs[1] ? flow.input(part.inputs[1]) : flow.named(part));
    case "action_block":
      return isOn(flow.input(part.inputs[0]));
    default:
      return isOn(flow.valueOf(part.variable));
  }
}

/** @param {Variable} variable */
function open(variable) {
  if (hasMembers(variable)) {
    location.hash = linkInto(variable);
  } else {
    inspector.open(variable);
  }
}

/**
 * Shows a signal as text, unless it is a BOOL, which colour shows.
 * @param {SVGElement} text
 * @param {(flow: Flow) => Signal | undefined} read
 * @returns {Painter}
 */
function readout(text, read) {
  return (flow) => {
    const signal = read(flow);
    setText(text, signal && signal.kind !== "bool" ? formatValue(signal.kind, signal.text) : "");
  };
}

/**
 * Shows what a transition is waiting for, while the steps before it are active.
 * @param {SVGElement} text
 * @param {Part} transition
 * @returns {Painter}
 */
function conditionReadout(text, { inputs, operands }) {
  return (flow) => {
    const words = operands.map(
      (it) => `${it.text} ${formatValue(it.variable.kind, flow.valueOf(it.variable)?.text)}`,
    );
    setText(text, isOn(flow.input(inputs[0])) ? [...new Set(words)].join("  ") : "");
  };
}

export class LiveDrawing {
  #circuit;
  #bounds;
  #items;
  #zoom = 1.25;

  /** @type {Map<number, Painter[]>} By part, once it is made. */
  #painters = new Map();

  /** @type {number[]} */
  #visible = [];

  // Wires that carry power go on top, since the wires of branches overlap.
  #layers = { wires: svg("g"), power: svg("g"), parts: svg("g"), readouts: svg("g") };
  #picture = svg("svg", "", ...Object.values(this.#layers));

  element = html("div", "drawing", this.#picture);
  tools = [
    html(
      "button",
      { "aria-label": "Zoom out", click: () => this.#setZoom(this.#zoom / zoomStep) },
      "−",
    ),
    html(
      "button",
      { "aria-label": "Zoom in", click: () => this.#setZoom(this.#zoom * zoomStep) },
      "+",
    ),
    html("button", { click: () => this.#fit() }, "Fit width"),
  ];

  /** @param {Drawing} drawing */
  constructor({ elements: parts }) {
    layOut(parts);
    this.#circuit = new Circuit(parts);
    this.#items = parts.map((part) => {
      const wires = part.inputs.flatMap((pin) =>
        pin.wires.map((wire) => ({ wire, route: routeOf(parts, part, pin, wire) })),
      );
      const points = [...cornersOf(part), ...wires.flatMap((it) => it.route)];
      return { part, wires, points, bounds: boundsOf(points) };
    });

    const points = this.#items.flatMap((item) => item.points);
    const { left, top, right, bottom } = boundsOf(points.length > 0 ? points : [{ x: 0, y: 0 }]);
    this.#bounds = new DOMRect(
      left - margin,
      top - margin,
      right - left + 2 * margin,
      bottom - top + 2 * margin,
    );

    const { x, y, width, height } = this.#bounds;
    this.#picture.setAttribute("viewBox", `${x} ${y} ${width} ${height}`);
    this.#resize();
  }

  wanted() {
    const corner = this.#picture.getBoundingClientRect();
    const left = this.#bounds.x - corner.left / this.#zoom - margin;
    const top = this.#bounds.y - corner.top / this.#zoom - margin;
    const right = left + innerWidth / this.#zoom + 2 * margin;
    const bottom = top + innerHeight / this.#zoom + 2 * margin;

    this.#visible = this.#items.flatMap(({ bounds: it }, index) =>
      it.right >= left && it.left <= right && it.bottom >= top && it.top <= bottom ? [index] : [],
    );
    const parts = this.#visible.map((index) => this.#items[index].part);
    const variables = this.#circuit.upstreamVariables(parts);
    return variables.filter((it) => !hasMembers(it)).map((it) => it.path);
  }

  /** @param {Values} values */
  show(values) {
    const flow = new Flow(this.#circuit, values);
    for (const index of this.#visible) {
      const painters = this.#painters.get(index) ?? this.#make(index);
      this.#painters.set(index, painters);
      painters.forEach((paint) => paint(flow));
    }
  }

  /** @param {number} index */
  #make(index) {
    const { part, wires } = this.#items[index];
    return [
      this.#makeShape(part),
      ...wires.map(({ wire, route }) => this.#makeWire(wire, route)),
      ...this.#makeReadouts(part, index),
    ];
  }

  /**
   * @param {Part} part
   * @returns {Painter}
   */
  #makeShape(part) {
    const { variable } = part;
    const shape = this.#layers.parts.appendChild(shapeOf(part));
    if (variable) {
      shape.dataset.path = variable.path;
      shape.addEventListener("click", () => open(variable));
    }

    return (flow) => {
      shape.classList.toggle("on", isLit(part, flow));
      shape.classList.toggle("forced", variable !== null && session.isForced(variable));
    };
  }

  /**
   * @param {import("./types.js").Wire} wire
   * @param {Point[]} route
   * @returns {Painter}
   */
  #makeWire({ from, output }, route) {
    const line = svg("polyline", { points: route.map(({ x, y }) => `${x},${y}`).join(" ") });
    return (flow) => {
      const signal = flow.output(from, output);
      const style = !signal
        ? "unknown"
        : signal.kind !== "bool"
          ? "data"
          : isOn(signal)
            ? "on"
            : "off";
      if (line.getAttribute("class") !== `wire ${style}`) {
        line.setAttribute("class", `wire ${style}`);
        (style === "on" ? this.#layers.power : this.#layers.wires).append(line);
      }
    };
  }

  /**
   * @param {Part} part
   * @param {number} index
   */
  #makeReadouts(part, index) {
    const add = (/** @type {number} */ x, /** @type {number} */ y) =>
      this.#layers.readouts.appendChild(label("", part.x + x, part.y + y, "readout start"));

    if (part.kind === "block") {
      return part.outputs.flatMap((pin, output) =>
        this.#circuit.shownAtTarget.has(pin)
          ? []
          : [readout(add(pin.x + 3, pin.y - 7), (flow) => flow.output(index, output))],
      );
    }
    if (part.kind === "step") {
      const text = add(part.width / 2 + 5, -7);
      return [
        readout(text, (flow) => (isLit(part, flow) ? flow.valueOf(timeOf(part)) : undefined)),
      ];
    }
    if (part.operands.length > 0) {
      return [conditionReadout(add(part.width / 2 + 14, part.height / 2 + 12), part)];
    }
    if (part.kind.endsWith("variable") && part.variable) {
      const rise = part.outputs.length > 0 ? 7 : 0;
      const text = add(part.width + 3, part.height / 2 - rise);
      return [readout(text, (flow) => flow.valueOf(part.variable))];
    }
    return [];
  }

  #fit() {
    this.#setZoom(
      ((this.element.parentElement?.clientWidth ?? innerWidth) - 4) / this.#bounds.width,
    );
  }

  /** @param {number} zoom */
  #setZoom(zoom) {
    const before = this.#zoom;
    const sheet = this.element.parentElement;
    const [left, top] = [sheet?.scrollLeft ?? 0, sheet?.scrollTop ?? 0];

    this.#zoom = Math.min(Math.max(zoom, 0.2), 3);
    this.#resize();
    sheet?.scrollTo((left * this.#zoom) / before, (top * this.#zoom) / before);
    session.requestRefresh();
  }

  #resize() {
    this.#picture.setAttribute("width", String(this.#bounds.width * this.#zoom));
    this.#picture.setAttribute("height", String(this.#bounds.height * this.#zoom));
  }
}
