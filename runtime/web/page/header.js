// The header above every view: the state, the forces, faults and alarms.

/** @import { Fault, Status } from "./types.js" */

import { confirmChange } from "./confirm.js";
import { find, html, setText, update } from "./dom.js";
import { formatClock, formatDuration } from "./format.js";
import { session } from "./session.js";

/** @type {number | undefined} */
let lastHeard;

/** @param {Fault} fault */
function faultBanner(fault) {
  const number = html("span", "dim", `${fault.line}  `);
  const source = fault.source_line && html("pre", "", number, fault.source_line.trim());
  return html("div", { class: "banner bad", role: "alert" }, `FAULT: ${fault.text}`, source);
}

/** @param {Status} status */
export function showStatus(status) {
  const { project, state, forces, writable } = status;
  setText(find("#project"), project);
  setText(find("#pulse"), `median scan ${formatDuration(status.scan_ns.p50)}`);

  setText(find("#forces"), `${forces.length} forced`);
  find("#forces").hidden = forces.length === 0;
  find("#read-only").hidden = writable;
  find("#stop").hidden = !writable || state !== "RUN";
  find("#start").hidden = !writable || state === "RUN";

  const alarms = status.alarms.map((alarm) => html("p", "banner warn", alarm));
  update(find("#troubles"), status.fault && faultBanner(status.fault), ...alarms);
}

/** @param {string} problem Empty while the values are live. */
export function showConnection(problem) {
  const status = problem === "" ? session.status : undefined;
  const state = status && !status.scan_stalled && !status.io_stalled ? status.state : "STALE";
  setText(find("#state"), state);
  find("#state").dataset.state = state;
  document.title = `${state} · ${session.status?.project ?? ""} · takt`;

  lastHeard = problem === "" ? Date.now() : lastHeard;
  const age = lastHeard ? ` What is shown is stale, from ${formatClock(lastHeard)}.` : "";
  setText(find("#lost"), problem && `${problem}.${age} Trying again…`);
  find("#lost").hidden = problem === "";
  document.body.classList.toggle("stale", problem !== "");
}

find("#stop").addEventListener("click", () =>
  confirmChange("stop", {}, "Stop the PLC?", "The outputs get their safe values."),
);

find("#start").addEventListener("click", () => {
  const effect =
    session.status?.state === "FAULT"
      ? "All that is not retained gets its initial value, and the outputs may move."
      : "The program goes on where it stopped, and the outputs may move.";
  confirmChange("start", {}, "Start the PLC?", effect);
});
