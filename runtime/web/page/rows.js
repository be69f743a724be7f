// A virtual list of any length. Only the visible rows exist, and only their values are read.

/** @import { Live, Values } from "./types.js" */

import { html } from "./dom.js";

/** As --row in base.css. */
export const rowHeight = 24;

/** Extra rows beyond each edge of the window, so that a small scroll shows no gap. */
const overscanRows = 12;

export class Rows {
  element = html("div", "rows");

  /** @type {Map<number, Live>} */
  #made = new Map();
  #count = 0;
  #make;

  /** @param {(index: number) => Live} make */
  constructor(make) {
    this.#make = make;
  }

  /**
   * Forgets all rows.
   * @param {number} count
   */
  reset(count) {
    this.#count = count;
    this.#made.clear();
    this.element.replaceChildren();
    this.element.style.height = `${count * rowHeight}px`;
  }

  /** The first visible row, and the one after the last. */
  range() {
    const { top } = this.element.getBoundingClientRect();
    const limit = (/** @type {number} */ row) => Math.min(Math.max(row, 0), this.#count);
    return {
      first: limit(Math.floor(-top / rowHeight) - overscanRows),
      end: limit(Math.ceil((innerHeight - top) / rowHeight) + overscanRows),
    };
  }

  wanted() {
    const { first, end } = this.range();
    for (const [index, row] of this.#made) {
      if (index < first || index >= end) {
        row.element.remove();
        this.#made.delete(index);
      }
    }

    // From the end, so that each new row goes before its successor, and the keyboard finds them in
    // their order.
    for (let index = end - 1; index >= first; index--) {
      if (!this.#made.has(index)) {
        const row = this.#make(index);
        row.element.style.top = `${index * rowHeight}px`;
        this.element.insertBefore(row.element, this.#made.get(index + 1)?.element ?? null);
        this.#made.set(index, row);
      }
    }
    return [...this.#made.values()].flatMap((row) => row.wanted());
  }

  /** @param {Values} values */
  show(values) {
    this.#made.forEach((row) => row.show(values));
  }
}
