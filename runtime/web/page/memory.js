// The W and D areas, word by word. W also shows its bits.

/** @import { Kind, Live, Values } from "./types.js" */

import { get } from "./api.js";
import { html, setText } from "./dom.js";
import { inspector } from "./inspector.js";
import { Rows, rowHeight } from "./rows.js";
import { session } from "./session.js";
import { liveGroup } from "./value.js";

const areas = { W: { words: 128, perRow: 1 }, D: { words: 16384, perRow: 10 } };
const bits = Array.from({ length: 16 }, (_, place) => String(15 - place).padStart(2, "0"));

/** @type {Record<string, (word: number) => string>} */
const notations = {
  Unsigned: String,
  Signed: (word) => String((word << 16) >> 16),
  Hexadecimal: (word) => word.toString(16).toUpperCase().padStart(4, "0"),
};

export class Memory {
  #name;
  #rows = new Rows((index) => this.#makeRow(index));

  /** @type {Map<number, number>} */
  #words = new Map();

  #notation = html(
    "select",
    { "aria-label": "Notation", change: () => session.requestRefresh() },
    ...Object.keys(notations).map((name) => html("option", "", name)),
  );
  #address = html("input", {
    placeholder: "Go to",
    "aria-label": "Go to",
    input: () => this.#go(),
  });

  tools = [this.#address, this.#notation];

  /** @param {"W" | "D"} name */
  constructor(name) {
    const { words, perRow } = areas[name];
    this.#name = name;
    this.#rows.reset(Math.ceil(words / perRow));

    const columns =
      name === "W" ? ["word", ...bits] : [...Array(perRow).keys()].map((it) => `+${it}`);
    const head = html("div", "head", ...["", ...columns].map((text) => html("span", "", text)));
    this.element = html("div", `scroller memory area-${name}`, head, this.#rows.element);
  }

  async refresh() {
    const { words, perRow } = areas[this.#name];
    const rows = this.#rows.range();
    const first = Math.min(rows.first * perRow, words - 1);
    const count = Math.min(rows.end * perRow, words) - first;

    /** @type {{ words: number[] }} */
    const read = await get("memory", { area: this.#name, first, count: Math.max(count, 0) });
    this.#words = new Map(read.words.map((word, index) => [first + index, word]));
  }

  wanted() {
    return this.#rows.wanted();
  }

  /** @param {Values} values */
  show(values) {
    this.#rows.show(values);
  }

  #go() {
    const number = Number(/\d+/.exec(this.#address.value) ?? 0);
    this.element.scrollTop = Math.floor(number / areas[this.#name].perRow) * rowHeight;
  }

  /** @param {number} index */
  #makeRow(index) {
    const { words, perRow } = areas[this.#name];
    const first = index * perRow;
    const numbers = [...Array(Math.min(perRow, words - first)).keys()].map((it) => first + it);

    const cells = numbers.map((number) => this.#cell(number));
    if (this.#name === "W") {
      cells.push(...bits.map((bit) => this.#cell(first, bit)));
    }
    const label = html("span", "dim", this.#name + first);
    return liveGroup(html("div", "", label, ...cells.map((cell) => cell.element)), cells);
  }

  /**
   * @param {number} number
   * @param {string} [bit]
   * @returns {Live}
   */
  #cell(number, bit) {
    const path = this.#name + number + (bit ? `.${bit}` : "");

    /** @type {Kind} */
    const kind = bit ? "bool" : "integer";
    const variable = { path, kind, type: bit ? "BOOL" : "UINT", constant: false };
    const click = () => inspector.open(variable);
    const element = html("button", {
      class: `value ${kind}`,
      "data-path": path,
      title: path,
      click,
    });

    const show = () => {
      const word = this.#words.get(number);
      const value = word !== undefined && bit ? (word >> Number(bit)) & 1 : word;
      const notation = bit ? String : notations[this.#notation.value];
      setText(element, value === undefined ? "…" : notation(value));
      element.classList.toggle("on", kind === "bool" && value === 1);
      element.classList.toggle("zero", !value);
      element.classList.toggle("forced", session.isForced(variable));
    };
    return { element, wanted: () => [], show };
  }
}
