// What all parts of the page know about the PLC.

/** @import { Status } from "./types.js" */

class Session extends EventTarget {
  /** @type {Status | undefined} */
  status;

  /** @type {Set<string>} */
  #forced = new Set();

  /** @param {Status} status */
  setStatus(status) {
    this.status = status;
    this.#forced = new Set(status.forces.map((force) => force.name));
  }

  /** @param {{ path: string, address?: string }} variable */
  isForced({ path, address = path }) {
    return this.#forced.has(path) || this.#forced.has(address);
  }

  /** Call this when the visible content has changed, so that its values are fetched soon. */
  requestRefresh() {
    this.dispatchEvent(new Event("refresh"));
  }
}

export const session = new Session();
