// The Logic view: one task or instance, with links to its callers and to the blocks inside it.

/** @import { Live, Logic, Status, View } from "./types.js" */

import { get } from "./api.js";
import { liveBox } from "./box.js";
import { html, note } from "./dom.js";
import { LiveDrawing } from "./drawing.js";
import { formatDuration } from "./format.js";
import { liveListing } from "./listing.js";
import { linkInto, linkTo } from "./route.js";
import { liveGroup } from "./value.js";

/** @param {Logic["sections"][number]} section */
function liveSection(section) {
  switch (section.form) {
    case "box":
      return liveBox(section);
    case "text":
      return liveListing(section);
    default:
      return new LiveDrawing(section);
  }
}

/**
 * @param {string} title
 * @param {{ label: string, detail: string, href: string, isCurrent?: boolean }[]} places
 */
function group(title, places) {
  const links = places.map(({ label, detail, href, isCurrent = false }) =>
    html(
      "a",
      { href, title: label, "aria-current": isCurrent && "page" },
      html("span", "", label),
      html("span", "dim", detail),
    ),
  );
  return links.length > 0 && html("div", "", html("h2", "", title), ...links);
}

/**
 * @param {Logic} logic
 * @param {string} body
 * @param {Status} status
 */
function outline(logic, body, status) {
  const tasks = status.tasks.map(({ name, interval_ns }) => ({
    label: name,
    detail: formatDuration(interval_ns),
    href: linkTo("logic", { task: name }),
    isCurrent: !logic.pins && name === logic.name,
  }));

  const bodies = logic.bodies.map(({ name, language }) => ({
    label: name || logic.type,
    detail: language,
    href: linkTo("logic", { instance: logic.name, body: name }),
    isCurrent: name === body,
  }));
  bodies.sort((a, b) => Number(b.label === logic.type) - Number(a.label === logic.type));

  const called = logic.sections.flatMap((it) => (it.form === "box" ? [it.instance] : []));
  const instances = [...called, ...logic.instances].map((instance) => ({
    label: logic.pins ? instance.path.slice(logic.name.length + 1) : instance.path,
    detail: instance.type,
    href: linkInto(instance),
  }));

  const groups = [group("Tasks", tasks), group("Step into", instances), group("Bodies", bodies)];
  return html("aside", "panel outline", ...groups);
}

/**
 * The path of the instance, with a link for each instance that it lies in.
 * @param {Logic} logic
 */
function breadcrumbs(logic) {
  const names = logic.pins ? logic.name.split(".") : [logic.name];
  const outer = names.slice(0, -1).flatMap((name, index) => {
    const instance = names.slice(0, index + 1).join(".");
    return [html("a", { href: linkTo("logic", { instance }) }, name), " › "];
  });
  return html("h2", "trail", ...outer, names.at(-1), " ", html("span", "dim", logic.type));
}

/**
 * With an empty query, shows the first task, or its program if it runs only one.
 * @param {URLSearchParams} query
 * @returns {Promise<Logic>}
 */
async function fetchLogic(query) {
  /** @type {Logic} */
  const logic = await get("logic", Object.fromEntries(query));
  const [first, second] = logic.sections;
  return String(query) === "" && first?.form === "box" && !second
    ? get("logic", { instance: first.instance.path })
    : logic;
}

/**
 * @param {URLSearchParams} query
 * @param {Status} status
 * @returns {Promise<View>}
 */
export async function logicView(query, status) {
  const logic = await fetchLogic(query);
  const sections = logic.sections.map(liveSection);

  // A drawing needs the whole width, and shows its own inputs and outputs.
  const drawing = sections.find((section) => section instanceof LiveDrawing);
  const { pins } = logic;
  const hasPins = pins && pins.inputs.length + pins.outputs.length > 0;

  /** @type {Live[]} */
  const parts = hasPins && !drawing ? [liveBox(pins), ...sections] : sections;
  const sheet = html("div", "scroller sheet", ...parts.map((part) => part.element));
  if (sections.length === 0) {
    sheet.append(note(pins ? "This block is built in." : "This task is empty."));
  }

  const variables =
    pins && html("a", { href: linkTo("variables", { search: logic.name }) }, "Variables");
  const title = html("div", "title", breadcrumbs(logic), variables, ...(drawing?.tools ?? []));
  const side = outline(logic, query.get("body") ?? "", status);
  return liveGroup(html("div", "logic", side, html("section", "panel", title, sheet)), parts);
}
