// A chart over time. This is the only module that sees dygraphs. It is given no names, because it
// would write them as HTML.

/** @import { dygraphs } from "dygraphs" */

import { html } from "./dom.js";
import { formatClock, formatDuration } from "./format.js";

/** @typedef {[Date, ...(number | null)[]]} Row A null leaves a gap. */

/** @param {string} name Of a colour in base.css. */
export function colour(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

/**
 * The options for durations in nanoseconds, on a logarithmic axis.
 * @param {[number, number]} decades The powers of ten at its two ends.
 * @returns {dygraphs.PerAxisOptions}
 */
export function durationAxis([low, high]) {
  const ticks = Array.from({ length: high - low + 1 }, (_, step) => 10 ** (low + step));
  return {
    logscale: true,
    valueRange: [10 ** low * 0.8, 10 ** high * 1.25],
    ticker: () => ticks.map((v) => ({ v, label: formatDuration(v) })),
  };
}

export class Chart {
  element = html("div", "chart");

  /** @type {InstanceType<typeof Dygraph> | undefined} */
  #graph;
  #options;

  /**
   * @param {string[]} colours One for each series.
   * @param {dygraphs.Options} options
   */
  constructor(colours, options = {}) {
    this.#options = {
      colors: colours.map(colour),
      labels: ["time", ...colours],
      legend: /** @type {const} */ ("never"),
      showLabelsOnHighlight: false,
      interactionModel: {},
      strokeWidth: 1.5,
      gridLineColor: colour("line"),
      axisLineColor: colour("edge"),
      axisLabelFontSize: 11,
      ...options,
    };
  }

  /**
   * @param {Row[]} rows
   * @param {[number, number]} dateWindow
   * @param {dygraphs.PerAxisOptions} axis
   */
  draw(rows, dateWindow, axis = {}) {
    if (rows.length === 0 || this.element.clientWidth === 0) {
      return;
    }

    const axisLabelFormatter = (/** @type {number | Date} */ time) => formatClock(Number(time));
    const axes = {
      x: { axisLabelFormatter, pixelsPerLabel: 90 },
      y: { axisLabelWidth: 52, ...axis },
    };
    const file = /** @type {dygraphs.DataArray} */ (rows);
    if (this.#graph) {
      this.#graph.resize();
      this.#graph.updateOptions({ file, dateWindow, axes });
    } else {
      this.#graph = new Dygraph(this.element, file, { ...this.#options, dateWindow, axes });
    }
  }

  close() {
    this.#graph?.destroy();
    this.#graph = undefined;
  }
}
