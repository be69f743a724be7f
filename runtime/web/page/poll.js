// Polls the PLC, and decides when the page's values are stale.

import { HttpError } from "./api.js";
import { session } from "./session.js";

const periodMs = 250;
const minPauseMs = 60;
const retryMs = 1000;

/** An unplugged cable causes no error, so a timeout must detect it. */
const staleAfterMs = 1500;

/** @param {number} milliseconds */
function sleep(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** @param {unknown} error */
function describe(error) {
  if (error instanceof HttpError) {
    return `The PLC refuses: ${error.message}`;
  }
  console.warn(error);
  return "The connection to the PLC is lost";
}

/**
 * @param {() => Promise<void>} poll
 * @param {(problem: string) => void} report Called with "" after a successful poll.
 */
export async function keepPolling(poll, report) {
  let wake = () => {};
  session.addEventListener("refresh", () => wake());

  for (;;) {
    const refreshRequested = new Promise((resolve) => (wake = () => resolve(undefined)));
    const silence = setTimeout(() => report("The PLC does not answer"), staleAfterMs);
    const due = sleep(periodMs);

    const problem = await poll().then(() => "", describe);
    clearTimeout(silence);
    report(problem);

    await sleep(problem ? retryMs : minPauseMs);
    await Promise.race([due, refreshRequested]);
  }
}
