// Makes elements. Text only ever enters the page as text nodes, so no name can become markup.

/** @typedef {Node | string | null | undefined | false} Child */
/** @typedef {Record<string, string | number | boolean | (() => void)>} Attributes */

/**
 * @template {Element} Made
 * @param {Made} element
 * @param {string | Attributes} attributes A string is the class, and a function is a listener.
 * @param {Child[]} children
 */
function fill(element, attributes, children) {
  const all = typeof attributes === "string" ? { class: attributes || false } : attributes;
  for (const [name, value] of Object.entries(all)) {
    if (typeof value === "function") {
      element.addEventListener(name, value);
    } else if (value !== false) {
      element.setAttribute(name, value === true ? "" : String(value));
    }
  }

  for (const child of children) {
    if (child) {
      element.append(child);
    }
  }
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string | Attributes} attributes
 * @param {Child[]} children
 */
export function html(tag, attributes = "", ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string | Attributes} attributes
 * @param {Child[]} children
 */
export function svg(tag, attributes = "", ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} selector Of something that index.html has. */
export function find(selector) {
  return /** @type {HTMLElement} */ (document.querySelector(selector));
}

/**
 * Does not touch a text that is unchanged, so that the user can select and copy it.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) {
    element.textContent = text;
  }
}

/**
 * Makes the children of `parent` look like `wanted`, and replaces only what differs. A selection
 * or a click on the unchanged nodes is not interrupted.
 * @param {Node} parent
 * @param {Child[]} wanted
 */
export function update(parent, ...wanted) {
  const nodes = [...html("div", "", ...wanted).childNodes];
  while (parent.childNodes.length > nodes.length) {
    parent.lastChild?.remove();
  }

  nodes.forEach((node, index) => {
    const old = parent.childNodes[index];
    if (!old) {
      parent.appendChild(node);
    } else if (old.isEqualNode(node)) {
      return;
    } else if (old.cloneNode().isEqualNode(node.cloneNode()) && old.nodeName !== "BUTTON") {
      update(old, ...node.childNodes);
    } else {
      old.replaceWith(node);
    }
  });
}

/**
 * @param {string} title
 * @param {Child} body
 * @param {Child[]} tools Shown beside the title.
 */
export function panel(title, body, ...tools) {
  return html("section", "panel", html("div", "title", html("h2", "", title), ...tools), body);
}

/**
 * @param {string[]} headings A heading that starts with # marks a column of numbers.
 * @param {Child[][]} rows
 */
export function table(headings, rows) {
  const style = (/** @type {number} */ column) => (headings[column]?.[0] === "#" ? "number" : "");
  const head = headings.map((text, column) => html("th", style(column), text.replace("#", "")));
  const body = rows.map((cells) =>
    html("tr", "", ...cells.map((cell, column) => html("td", style(column), cell))),
  );
  return html("table", "", html("thead", "", html("tr", "", ...head)), html("tbody", "", ...body));
}

/** @param {string} text Shown in place of missing content. */
export function note(text) {
  return html("p", "note", text);
}
