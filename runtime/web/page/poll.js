// The rhythm of the page's requests, and the judgement of when its values are stale.

import { HttpError } from "./api.js";
import { session } from "./session.js";

const periodMs = 250;
const shortestPauseMs = 60;
const retryMs = 1000;

/** A cable that is pulled gives no error, only silence. */
const longestSilenceMs = 1500;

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
 * @param {(trouble: string) => void} report Is given "" while all is well.
 */
export async function keepPolling(poll, report) {
  let wake = () => {};
  session.addEventListener("hurry", () => wake());

  for (;;) {
    const hurried = new Promise((resolve) => (wake = () => resolve(undefined)));
    const silence = setTimeout(() => report("The PLC does not answer"), longestSilenceMs);
    const due = sleep(periodMs);

    const trouble = await poll().then(() => "", describe);
    clearTimeout(silence);
    report(trouble);

    await sleep(trouble ? retryMs : shortestPauseMs);
    await Promise.race([due, hurried]);
  }
}
