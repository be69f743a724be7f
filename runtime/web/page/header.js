// What stands above every view: the state, the forces, and whatever is wrong.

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
  document.title = `${state} · ${project} · takt`;
  setText(find("#project"), project);
  setText(find("#state"), state);
  find("#state").dataset.state = state;
  setText(find("#pulse"), `median scan ${formatDuration(status.scan_ns.p50)}`);

  setText(find("#forces"), `${forces.length} forced`);
  find("#forces").hidden = forces.length === 0;
  find("#read-only").hidden = writable;
  find("#stop").hidden = !writable || state !== "RUN";
  find("#start").hidden = !writable || state === "RUN";

  const alarms = status.alarms.map((alarm) => html("p", "banner warn", alarm));
  update(find("#troubles"), status.fault && faultBanner(status.fault), ...alarms);
}

/** @param {string} trouble Empty while the values are live. */
export function showConnection(trouble) {
  document.body.classList.toggle("stale", trouble !== "");
  find("#lost").hidden = trouble === "";
  if (trouble === "") {
    lastHeard = Date.now();
    return;
  }

  const age = lastHeard ? ` What is shown is stale, from ${formatClock(lastHeard)}.` : "";
  setText(find("#lost"), `${trouble}.${age} Trying again…`);
  setText(find("#state"), "STALE");
  find("#state").dataset.state = "STALE";
  document.title = `STALE · ${session.status?.project ?? ""} · takt`;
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
