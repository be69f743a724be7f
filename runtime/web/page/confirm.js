// The confirmation that every change to the PLC goes through.

import { HttpError, messageOf, post } from "./api.js";
import { html } from "./dom.js";
import { session } from "./session.js";

/** The token, once the PLC has accepted it. It is never stored, so a page reload forgets it. */
let knownToken = "";

/**
 * @param {"set" | "force" | "unforce" | "stop" | "start"} command
 * @param {object} body
 * @param {string} question
 * @param {string} effect
 */
export function confirmChange(command, body, question, effect) {
  const token = html("input", { type: "password", name: "token", autocomplete: "off" });
  const tokenField = html("label", { hidden: knownToken !== "" }, "Token", token);
  const problem = html("p", { class: "problem", role: "alert" });
  const confirm = html("button", "danger", "Confirm");
  const cancel = html("button", { type: "button", click: () => dialog.close() }, "Cancel");

  const form = html("form", "", html("h2", "", question), html("p", "dim", effect));
  form.append(tokenField, problem, html("div", "buttons", cancel, confirm));

  /** @type {HTMLDialogElement} */
  const dialog = html("dialog", { class: "confirm", close: () => dialog.remove() }, form);

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    confirm.disabled = true;
    try {
      const given = knownToken || token.value.trim();
      session.setStatus(await post(command, body, given));
      knownToken = given;
      dialog.close();
      session.requestRefresh();
    } catch (error) {
      if (error instanceof HttpError && error.status === 401) {
        knownToken = "";
        tokenField.hidden = false;
      }
      problem.textContent =
        error instanceof HttpError
          ? `Refused: ${error.message}`
          : `No answer, so it may or may not have been done: ${messageOf(error)}`;
      confirm.disabled = false;
    }
  });

  document.body.append(dialog);
  dialog.showModal();
}

/** @param {string} name */
export function confirmUnforce(name) {
  confirmChange("unforce", { name }, `Release ${name}?`, "The program may change it again.");
}
