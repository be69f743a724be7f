// The Modbus view: servers, links with their units, and the latest frames.

/** @import { Counters, Frame, Link, Modbus, Server } from "./modbus_types.js" */
/** @import { View } from "./types.js" */

import { get } from "./api.js";
import { html, note, panel, table, update } from "./dom.js";
import { formatClock, formatCount, formatDuration } from "./format.js";

/** @type {Record<string, string>} */
const conditionStyles = {
  up: "good",
  listening: "good",
  established: "good",
  guard: "warn",
  down: "bad",
  error: "bad",
};

const unitErrors = ["exceptions", "timeouts", "bad_frames", "retries", "skipped"];

/** @param {string} condition */
function badge(condition, detail = "") {
  return html("span", `badge ${conditionStyles[condition] ?? ""}`, condition + detail);
}

/** @param {string} name */
function inWords(name) {
  return name.replaceAll("_", " ");
}

/**
 * Those that have counted anything.
 * @param {Counters} counters
 */
function counted(counters) {
  return Object.entries(counters)
    .filter(([, count]) => count > 0)
    .map(([name, count]) => `${inWords(name)} ${formatCount(count)}`)
    .join(" · ");
}

/** @param {Server[]} servers */
function serverTable(servers) {
  const rows = servers.map((server) => {
    const guard = server.guard_ns > 0 ? `, ${Math.ceil(server.guard_ns / 1e9)} s left` : "";
    return [
      server.name,
      html("span", "dim", server.type),
      server.slot > 0 ? String(server.slot) : "",
      html("span", "mono", server.address),
      html("span", "", badge(server.state, guard), " ", html("span", "bad", server.error)),
      html("span", "mono", server.clients.join(", ") || "none"),
      html("span", "dim", counted(server.counters)),
    ];
  });
  return rows.length === 0
    ? note("The project has no Modbus server.")
    : table(["Server", "Type", "Slot", "Address", "State", "Clients", "Counters"], rows);
}

/** @param {Link} link */
function linkPanel(link) {
  const errorHeadings = unitErrors.map((name) => `#${inWords(name)}`);
  const rows = link.units.map(({ unit, health, counters, response_ns: { last, mean, max } }) => [
    String(unit),
    badge(health),
    ...[last, mean, max].map((time) => (time > 0 ? formatDuration(time) : "–")),
    formatCount(counters.requests),
    formatCount(counters.replies),
    ...unitErrors.map((it) =>
      html("span", counters[it] ? "warn" : "dim", formatCount(counters[it])),
    ),
  ]);
  const headings = ["Unit", "Health", "#Response", "#Mean", "#Longest", "#Requests", "#Replies"];

  const body = html(
    "div",
    "",
    link.error && html("p", "note bad", link.error),
    rows.length > 0 ? table([...headings, ...errorHeadings], rows) : note("No unit is polled."),
    html("p", "note", counted(link.counters)),
  );
  return panel(
    `Link ${link.name}`,
    body,
    html("span", "mono dim", link.address),
    badge(link.health),
    html("meter", {
      value: link.load.toFixed(2),
      high: 0.8,
      optimum: 0,
      "aria-label": "Line load",
    }),
    html("span", "load", `line load ${Math.round(link.load * 100)} %`),
  );
}

/** @param {Frame[]} frames */
function frameTable(frames) {
  const rows = frames.map((frame) => [
    html("span", "mono dim", formatClock(frame.time_ms, true)),
    frame.channel,
    html("span", frame.sent ? "accent" : "series-2", frame.sent ? "→ sent" : "← received"),
    html("span", /exception/i.test(frame.meaning) ? "warn" : "", frame.meaning),
    html("span", "mono dim", frame.hex),
  ]);
  return rows.length === 0
    ? note("There are no frames yet.")
    : table(["Time", "Channel", "Way", "Meaning", "Bytes"], rows.reverse());
}

export const title = "Modbus";

/** @returns {View} */
export function open() {
  const tables = html("div", "stack");
  const frames = html("div", "frames");
  const hold = html("input", { type: "checkbox" });
  const filter = html("input", { type: "search", placeholder: "Filter", "aria-label": "Filter" });

  /** @type {Frame[]} */
  let latest = [];

  return {
    element: html(
      "div",
      "modbus",
      tables,
      panel("Latest frames", frames, filter, html("label", "", hold, " Hold")),
    ),

    async refresh() {
      /** @type {Modbus} */
      const modbus = await get("modbus");
      update(tables, panel("Servers", serverTable(modbus.servers)), ...modbus.links.map(linkPanel));

      latest = hold.checked ? latest : modbus.frames;
      const words = filter.value.toLowerCase();
      const matches = (/** @type {Frame} */ { channel, meaning, hex }) =>
        `${channel} ${meaning} ${hex}`.toLowerCase().includes(words);
      update(frames, frameTable(latest.filter(matches)));
    },
  };
}
