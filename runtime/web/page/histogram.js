// How durations are distributed, on a logarithmic axis that has the task's interval on it.

/** @import { Distribution } from "./types.js" */

import { svg } from "./dom.js";
import { formatCount, formatDuration } from "./format.js";

const barsPerDecade = 12;

/** The plot's edges, in percent of the picture. */
const [left, right, top, bottom] = [4, 96, 12, 88];

/**
 * @param {Distribution} distribution
 * @param {number} interval
 * @param {[number, number]} decades The powers of ten at the two ends of the axis.
 */
export function histogram(distribution, interval, [low, high]) {
  const counts = new Array((high - low) * barsPerDecade).fill(0);
  for (const [shortest, longest, count] of distribution.histogram) {
    const bar = Math.floor((Math.log10((shortest + longest) / 2) - low) * barsPerDecade);
    counts[Math.min(Math.max(bar, 0), counts.length - 1)] += count;
  }

  const across = (/** @type {number} */ power) =>
    `${left + ((right - left) * (power - low)) / (high - low)}%`;
  const upright = (/** @type {number} */ power, /** @type {string} */ style) =>
    svg("line", {
      class: style,
      x1: across(power),
      x2: across(power),
      y1: `${top}%`,
      y2: `${bottom}%`,
    });

  const picture = svg("svg", { class: "histogram", role: "img", "aria-label": "Histogram" });
  for (let power = low; power <= high; power++) {
    const label = svg("text", { x: across(power), y: "97%" }, formatDuration(10 ** power));
    picture.append(upright(power, "grid"), label);
  }

  // Heights are logarithmic too: the one slow scan in a million is what the reader looks for.
  const tallest = Math.log1p(Math.max(...counts));
  counts.forEach((count, bar) => {
    const [from, to] = [low + bar / barsPerDecade, low + (bar + 1) / barsPerDecade];
    const height = (Math.log1p(count) / tallest) * (bottom - top);
    const span = `${formatDuration(10 ** from)} to ${formatDuration(10 ** to)}`;
    const shape = {
      class: 10 ** from >= interval ? "over" : "",
      x: across(from),
      y: `${(bottom - height).toFixed(1)}%`,
      width: `${(0.85 * (right - left)) / counts.length}%`,
      height: `${height.toFixed(1)}%`,
    };
    if (count > 0) {
      picture.append(svg("rect", shape, svg("title", "", `${span}: ${formatCount(count)} scans`)));
    }
  });

  const mark = Math.log10(interval);
  const label = svg("text", { class: "limit", x: across(mark), y: "8%" }, "interval");
  picture.append(upright(mark, "limit"), label);
  return picture;
}
