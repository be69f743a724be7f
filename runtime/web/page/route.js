// Places in the monitor. They live in the address, so that they can be bookmarked and sent on.

/**
 * @param {string} view
 * @param {Record<string, string>} query
 */
export function linkTo(view, query = {}) {
  const text = new URLSearchParams(query).toString();
  return text ? `#${view}?${text}` : `#${view}`;
}

export function presentRoute() {
  const [view, query = ""] = location.hash.slice(1).split("?");
  return { view: view || "overview", query: new URLSearchParams(query) };
}

/**
 * Where a variable that has members is best looked at.
 * @param {import("./types.js").Variable} variable
 */
export function linkInto({ kind, path }) {
  return kind === "block"
    ? linkTo("logic", { instance: path })
    : linkTo("variables", { search: path });
}
