// The first page: the timing of the scan, and the forces.

/** @import { Figures, Status, Timing, TrendPoint, View } from "./types.js" */

import { get } from "./api.js";
import { Chart, durationAxis } from "./chart.js";
import { confirmChange, confirmUnforce } from "./confirm.js";
import { html, note, panel, table, update } from "./dom.js";
import { formatClock, formatCount, formatDuration, formatSpan } from "./format.js";
import { histogram } from "./histogram.js";
import { linkTo } from "./route.js";

/** The PLC keeps this many points, and adds one in each period. */
const maxPoints = 900;
const periodMs = 1000;

/** One measure, as a trend beside a histogram. */
class TimingPanel {
  #chart = new Chart(["warn", "accent", "bad"], {
    series: { bad: { strokePattern: [5, 4], strokeWidth: 1 }, warn: { strokeWidth: 1 } },
  });
  #histogram = html("div", "chart");
  #measure;

  /**
   * @param {string} title
   * @param {"scan_ns" | "lateness_ns"} measure
   */
  constructor(title, measure) {
    this.#measure = measure;
    const keys = { accent: "median", warn: "longest", bad: "interval" };
    const legend = Object.entries(keys).map(([style, text]) => html("span", `key ${style}`, text));
    this.element = html(
      "div",
      "timing",
      panel(`${title}, each second`, this.#chart.element, ...legend),
      panel(`${title}, all scans`, this.#histogram, html("span", "dim", "both axes logarithmic")),
    );
  }

  /**
   * @param {TrendPoint[]} trend
   * @param {Timing} timing
   * @param {number} interval
   */
  draw(trend, timing, interval) {
    const all = timing[this.#measure];
    const shortest = Math.min(Math.max(all.histogram[0]?.[0] ?? 1000, 100), interval / 10);

    /** @type {[number, number]} */
    const decades = [
      Math.floor(Math.log10(shortest)),
      Math.ceil(Math.log10(Math.max(all.max, interval * 1.01))),
    ];
    update(this.#histogram, histogram(all, interval, decades));

    /** @type {import("./chart.js").Row[]} */
    const rows = trend.map((point) => {
      const { max, p50 } = point[this.#measure];
      const times = [max, p50].map((time) => (point.scans ? Math.max(time, shortest) : null));
      return [new Date(point.time_ms), ...times, interval];
    });
    const [first, last] = [trend[0]?.time_ms ?? 0, trend.at(-1)?.time_ms ?? 0];
    this.#chart.draw(rows, [Math.min(first, last - 30_000), last], durationAxis(decades));
  }

  close() {
    this.#chart.close();
  }
}

/**
 * @param {string} title
 * @param {string} figure
 * @param {string} detail
 */
function tile(title, figure, detail, style = "") {
  const parts = [html("h2", "", title), html("strong", style, figure), html("p", "dim", detail)];
  return html("div", "panel tile", ...parts);
}

/** @param {Figures} figures */
function tail({ p99, max }) {
  return `99 % ${formatDuration(p99)} · longest ${formatDuration(max)}`;
}

/**
 * @param {Status} status
 * @param {TrendPoint[]} trend
 */
function tiles(status, trend) {
  const { state, scan_ns: scan, lateness_ns: lateness, overruns, divisions_by_zero } = status;
  const uptime = formatSpan(Math.floor(status.uptime_ns / 1e9) * 1000);
  const latest = trend.filter((point) => point.overruns > 0).at(-1);
  const when = latest ? `latest at ${formatClock(latest.time_ms)}` : "task periods skipped";
  const stateStyle = { RUN: "good", STOP: "warn", FAULT: "bad" }[state];

  return [
    tile("State", state, `up ${uptime} · ${formatCount(status.scans)} scans`, stateStyle),
    tile("Scan time, median", formatDuration(scan.p50), tail(scan)),
    tile("Lateness, median", formatDuration(lateness.p50), tail(lateness)),
    tile("Overruns", formatCount(overruns), when, overruns > 0 ? "warn" : ""),
    divisions_by_zero > 0 &&
      tile("Divisions by zero", formatCount(divisions_by_zero), "the log says where", "warn"),
  ];
}

/** @param {Status} status */
function taskTable({ tasks }) {
  return table(
    ["Task", "#Interval", "#Priority", "#Median", "#99 %", "#Longest", "#Runs", "#Overruns"],
    tasks.map(({ name, interval_ns, priority, run_ns, runs, overruns }) => [
      html("a", { href: linkTo("logic", { task: name }) }, name),
      formatDuration(interval_ns),
      String(priority),
      ...[run_ns.p50, run_ns.p99, run_ns.max].map(formatDuration),
      formatCount(runs),
      html("span", overruns > 0 ? "warn" : "", formatCount(overruns)),
    ]),
  );
}

/** @param {Status} status */
function forcePanel({ forces, writable }) {
  if (forces.length === 0) {
    return panel("Forces", note("Nothing is forced."));
  }

  const rows = forces.map(({ name, value }) => [
    html("a", { href: linkTo("variables", { search: name }) }, name),
    html("span", "warn mono", value),
    writable && html("button", { title: name, click: () => confirmUnforce(name) }, "Release…"),
  ]);
  const click = () =>
    confirmChange("unforce", { all: true }, "Release all forces?", "The outputs may move.");
  const releaseAll = writable && html("button", { click }, "Release all…");
  return panel("Forces", table(["Variable", "Held at", "#"], rows), releaseAll);
}

/** @returns {View} */
export function overview() {
  const figures = html("div", "tiles");
  const lists = html("div", "timing");
  const panels = [
    new TimingPanel("Scan time", "scan_ns"),
    new TimingPanel("Lateness", "lateness_ns"),
  ];

  /** @type {TrendPoint[]} */
  let trend = [];
  let due = 0;

  return {
    element: html("div", "overview", figures, ...panels.map((it) => it.element), lists),
    close: () => panels.forEach((it) => it.close()),

    async refresh(status) {
      update(figures, ...tiles(status, trend));
      update(lists, panel("Tasks", taskTable(status)), forcePanel(status));
      if (performance.now() < due) {
        return;
      }

      /** @type {Timing} */
      const timing = await get("timing", { after: trend.at(-1)?.number ?? 0 });
      due = performance.now() + periodMs;
      trend = [...trend, ...timing.trend].slice(-maxPoints);

      const interval = Math.min(...status.tasks.map((task) => task.interval_ns));
      panels.forEach((it) => it.draw(trend, timing, interval));
    },
  };
}
