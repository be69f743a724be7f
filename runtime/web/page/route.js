// The monitor's routes. They are kept in the URL, so that they can be bookmarked and shared.

/**
 * @param {string} view
 * @param {Record<string, string>} query
 */
export function linkTo(view, query = {}) {
  const text = new URLSearchParams(query).toString();
  return text ? `#${view}?${text}` : `#${view}`;
}

export function currentRoute() {
  const [view, query = ""] = location.hash.slice(1).split("?");
  return { view: view || "overview", query: new URLSearchParams(query) };
}

/**
 * The link to the best view of a variable that has members.
 * @param {import("./types.js").Variable} variable
 */
export function linkInto({ kind, path }) {
  return kind === "block"
    ? linkTo("logic", { instance: path })
    : linkTo("variables", { search: path });
}
