// The recorded variables, each in a lane of its own on a common time axis.

/** @import { Values, Variable } from "./types.js" */
/** @import { Row } from "./chart.js" */

import { Chart } from "./chart.js";
import { html, note, panel, setText } from "./dom.js";
import { formatClock, formatValue } from "./format.js";
import { maxTrendMs, recorder } from "./recorder.js";
import { session } from "./session.js";
import { liveValue } from "./value.js";

const colours = ["accent", "series-2", "series-3", "series-4"];

/** Samples that lie further apart than this are not joined by a line. */
const maxGapMs = 3000;

/** @type {import("dygraphs").dygraphs.PerAxisOptions} */
const boolAxis = {
  valueRange: [0, 1],
  ticker: () => [0, 1].map((v) => ({ v, label: String(v) })),
};

class Lane {
  #cursor = html("span", "dim mono");

  /**
   * @param {Variable} variable
   * @param {string} colour
   */
  constructor(variable, colour) {
    const { path, kind } = variable;
    this.variable = variable;
    this.value = liveValue(variable);
    this.chart = new Chart([colour], {
      stepPlot: kind !== "real",
      fillGraph: kind === "bool",
      yRangePad: 6,
      highlightCallback: (_event, time, [point]) =>
        setText(
          this.#cursor,
          `${formatClock(time, true)}  ${formatValue(kind, String(point.yval))}`,
        ),
      unhighlightCallback: () => setText(this.#cursor, ""),
    });

    const click = () => {
      recorder.remove(path);
      session.requestRefresh();
    };
    const remove = html("button", { class: "quiet", "aria-label": `Remove ${path}`, click }, "✕");
    const name = html("span", `key ${colour}`, path);
    const title = html("div", "lane-title", name, this.value.element, this.#cursor, remove);
    this.element = html("div", `lane ${kind}`, title, this.chart.element);
  }

  /** @param {[number, number]} window */
  draw(window) {
    /** @type {Row[]} */
    const rows = [];
    let previous = Infinity;
    for (const { time, values } of recorder.samples.filter((it) => it.time >= window[0])) {
      if (time - previous > maxGapMs) {
        rows.push([new Date(previous + 1), null]);
      }
      const number = Number(values.get(this.variable.path));
      rows.push([new Date(time), Number.isFinite(number) ? number : null]);
      previous = time;
    }

    const isBool = this.variable.kind === "bool";
    this.chart.draw(rows, window, isBool ? boolAxis : { pixelsPerLabel: 24 });
  }
}

function download() {
  const href = URL.createObjectURL(new Blob([recorder.csv()], { type: "text/csv" }));
  html("a", { href, download: `${session.status?.project ?? "takt"}-trends.csv` }).click();
  URL.revokeObjectURL(href);
}

export class Trends {
  /** @type {Lane[]} */
  #lanes = [];

  /** @type {Variable[] | undefined} */
  #chosen;

  /** What the charts show now. */
  #drawn = "";

  #body = html("div", "scroller");
  #span = html(
    "select",
    { "aria-label": "Time span" },
    html("option", { value: 60_000 }, "1 minute"),
    html("option", { value: 600_000 }, "10 minutes"),
    html("option", { value: maxTrendMs }, "1 hour"),
  );

  element = panel(
    "Trends",
    this.#body,
    this.#span,
    html("button", { click: download }, "Export CSV"),
  );

  /** The recorder requests the trends' values itself. */
  wanted() {
    return [];
  }

  /** @param {Values} values */
  show(values) {
    if (this.#chosen !== recorder.variables) {
      this.#makeLanes();
    }
    this.#lanes.forEach((lane) => lane.value.show(values));

    const end = recorder.samples.at(-1)?.time ?? 0;
    const start = end - Number(this.#span.value);
    if (this.#drawn !== `${start} ${end}`) {
      this.#drawn = `${start} ${end}`;
      this.#lanes.forEach((lane) => lane.draw([start, end]));
    }
  }

  close() {
    this.#lanes.forEach((lane) => lane.chart.close());
  }

  #makeLanes() {
    this.close();
    this.#chosen = recorder.variables;
    this.#drawn = "";
    this.#lanes = this.#chosen.map((it, index) => new Lane(it, colours[index % colours.length]));
    this.#body.replaceChildren(...this.#lanes.map((lane) => lane.element));
    if (this.#lanes.length === 0) {
      this.#body.append(note("Choose ∿ beside a variable, or click any value, to follow it here."));
    }
  }
}
