// Shows the view that the address names, and keeps it up to date.

/** @import { DriverView, Reading, Status, Values, View } from "./types.js" */

import { HttpError, get, messageOf, post } from "./api.js";
import { find, html, note } from "./dom.js";
import * as drivers from "./drivers.js";
import { showConnection, showStatus } from "./header.js";
import { inspector } from "./inspector.js";
import { logicView } from "./logic.js";
import { overview } from "./overview.js";
import { keepPolling } from "./poll.js";
import { recorder } from "./recorder.js";
import { currentRoute } from "./route.js";
import { session } from "./session.js";
import { variablesView } from "./variables.js";

/** @type {Map<string, (query: URLSearchParams, status: Status) => View | Promise<View>>} */
const views = new Map(Object.entries({ overview, logic: logicView, variables: variablesView }));

for (const [name, driver] of /** @type {[string, DriverView][]} */ (Object.entries(drivers))) {
  views.set(name, driver.open);
  find("nav").append(html("a", { href: `#${name}` }, driver.title));
}

/** The most values that the PLC returns in one answer. */
const maxNames = 5000;

/** @type {View | undefined} */
let view;

/** The route and the program that `view` was made for. */
let shown = "";

/** @type {Values} */
let values = new Map();

/** @param {Status} status */
async function openView(status) {
  const { view: name, query } = currentRoute();
  const next = await Promise.resolve((views.get(name) ?? overview)(query, status)).catch(
    (error) => {
      if (error instanceof HttpError && error.status === 400) {
        return { element: note(messageOf(error)) };
      }
      throw error;
    },
  );

  view?.close?.();
  view = next;
  find("main").replaceChildren(view.element);
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.getAttribute("href") === `#${name}` ? "page" : null;
  }
}

async function readValues() {
  const wanted = [...recorder.wanted(), ...inspector.wanted(), ...(view?.wanted?.() ?? [])];
  const names = [...new Set(wanted)].slice(0, maxNames);
  if (names.length === 0) {
    values = new Map();
    return;
  }

  /** @type {Reading} */
  const reading = await post("values", { names });
  values = new Map(Object.entries(reading.values));
  recorder.record(reading.time_ms, values);
  inspector.show(values);
}

async function poll() {
  /** @type {Status} */
  const status = await get("status");
  session.setStatus(status);
  showStatus(status);

  const wanted = `${location.hash} ${status.started_ms} ${status.reloads}`;
  if (wanted !== shown) {
    await openView(status);
    shown = wanted;
  }

  await view?.refresh?.(status);
  await readValues();
  view?.show?.(values);
}

// Rows that scroll into view appear at once, and their values follow with the next poll.
session.addEventListener("refresh", () => {
  view?.wanted?.();
  view?.show?.(values);
});
for (const event of ["scroll", "resize", "hashchange", "visibilitychange"]) {
  addEventListener(event, () => session.requestRefresh(), { capture: true, passive: true });
}

keepPolling(poll, showConnection);
