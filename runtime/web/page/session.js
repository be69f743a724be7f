// What all parts of the page know about the PLC.

/** @import { Status } from "./types.js" */

class Session extends EventTarget {
  /** @type {Status | undefined} */
  status;

  /** @type {Set<string>} */
  #forced = new Set();

  /** @param {Status} status */
  take(status) {
    this.status = status;
    this.#forced = new Set(status.forces.map((force) => force.name));
  }

  /** @param {{ path: string, address?: string }} variable */
  isForced({ path, address = path }) {
    return this.#forced.has(path) || this.#forced.has(address);
  }

  /** Says that what is in sight has changed, so that its values are fetched soon. */
  hurry() {
    this.dispatchEvent(new Event("hurry"));
  }
}

export const session = new Session();
