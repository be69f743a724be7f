// Records the chosen variables for as long as the page is open, whichever view it shows.

/** @import { Values, Variable } from "./types.js" */

/** @typedef {{ time: number, values: Values }} Sample */

export const maxTrends = 12;
export const maxTrendMs = 3600_000;

/** @param {Variable} variable */
export function canRecord({ kind }) {
  return ["bool", "integer", "bits", "real", "time"].includes(kind);
}

/** @returns {Variable[]} */
function loadSelection() {
  try {
    return JSON.parse(localStorage.getItem("trends") ?? "[]").filter(canRecord);
  } catch {
    return [];
  }
}

/**
 * A cell that starts like a formula is marked as text, so that a spreadsheet does not run it.
 * @param {string} text
 */
function csvCell(text) {
  const safe = /^[-=+@\t\r]/.test(text) && Number.isNaN(Number(text)) ? `'${text}` : text;
  return /[",\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

class Recorder {
  variables = loadSelection();

  /** @type {Sample[]} */
  samples = [];

  /** @param {string} path */
  has(path) {
    return this.variables.some((variable) => variable.path === path);
  }

  /**
   * Removes the oldest variable if there are too many.
   * @param {Variable} variable
   */
  add(variable) {
    if (!this.has(variable.path)) {
      this.#choose([...this.variables, variable].slice(-maxTrends));
    }
  }

  /** @param {string} path */
  remove(path) {
    this.#choose(this.variables.filter((variable) => variable.path !== path));
  }

  wanted() {
    return this.variables.map((variable) => variable.path);
  }

  /**
   * @param {number} time Of the PLC's clock, in milliseconds since 1970.
   * @param {Values} all
   */
  record(time, all) {
    const values = new Map([...all].filter(([path]) => this.has(path)));
    if (values.size === 0 || time === this.samples.at(-1)?.time) {
      return;
    }

    // Time must rise, even if someone sets the clock back.
    while ((this.samples.at(-1)?.time ?? 0) > time) {
      this.samples.pop();
    }
    this.samples.push({ time, values });
    this.samples.splice(
      0,
      this.samples.findIndex((it) => it.time > time - maxTrendMs),
    );
  }

  csv() {
    const paths = this.wanted();
    const rows = this.samples.map(({ time, values }) => [
      new Date(time).toISOString(),
      ...paths.map((path) => values.get(path) ?? ""),
    ]);
    return [["time", ...paths], ...rows].map((row) => `${row.map(csvCell).join(",")}\n`).join("");
  }

  /** @param {Variable[]} variables */
  #choose(variables) {
    this.variables = variables;
    try {
      localStorage.setItem("trends", JSON.stringify(variables));
    } catch {
      // The browser stores nothing, so the choice lasts only as long as the page.
    }
  }
}

export const recorder = new Recorder();
