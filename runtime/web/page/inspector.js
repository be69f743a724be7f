// The dialog that a click on any value opens: the value in full, and what can be done with it.

/** @import { Values, Variable } from "./types.js" */

import { confirmChange, confirmUnforce } from "./confirm.js";
import { html, setText } from "./dom.js";
import { formatValue } from "./format.js";
import { canRecord, recorder } from "./recorder.js";
import { linkTo } from "./route.js";
import { session } from "./session.js";

const effects = {
  set: "It is written once, and the program may overwrite it.",
  force: "It is held there until it is released, whatever the program does.",
};

class Inspector {
  /** @type {Variable | undefined} */
  #variable;

  #value = html("p", "reading");
  #dialog = html("dialog", "inspector");

  constructor() {
    document.body.append(this.#dialog);
  }

  /** @param {Variable} variable */
  open(variable) {
    this.#variable = variable;
    setText(this.#value, "…");

    const { path, type, address, constant } = variable;
    const isForced = session.isForced(variable);
    const facts = [type, address && `at ${address}`, constant && "constant", isForced && "forced"];
    const trend = () => {
      recorder.add(variable);
      if (!location.hash.startsWith("#variables")) {
        location.hash = linkTo("variables");
      }
    };

    const isWritable = session.status?.writable && !constant;
    const buttons = html(
      "div",
      "buttons",
      canRecord(variable) && this.#button("Trend", trend),
      isWritable && isForced && this.#button("Release…", () => confirmUnforce(path)),
      this.#button("Close", () => {}),
    );

    this.#dialog.replaceChildren(
      html("h2", "", path),
      html("p", "dim", facts.filter(Boolean).join(" · ")),
      this.#value,
      isWritable ? this.#writer(variable) : "",
      buttons,
    );
    this.#dialog.showModal();
    session.requestRefresh();
  }

  wanted() {
    return this.#dialog.open && this.#variable ? [this.#variable.path] : [];
  }

  /** @param {Values} values */
  show(values) {
    if (this.#variable) {
      const { kind, path } = this.#variable;
      const text = values.get(path);
      setText(this.#value, kind === "real" && text ? text : formatValue(kind, text));
    }
  }

  /** @param {Variable} variable */
  #writer({ kind, path }) {
    const input =
      kind === "bool"
        ? html("select", "", html("option", "", "TRUE"), html("option", "", "FALSE"))
        : html("input", { placeholder: "New value", autocomplete: "off" });
    input.ariaLabel = "New value";

    const write = (/** @type {"set" | "force"} */ command, /** @type {string} */ verb) =>
      this.#button(`${verb}…`, () => {
        const value = input.value || "''";
        confirmChange(
          command,
          { name: path, value },
          `${verb} ${path} to ${value}?`,
          effects[command],
        );
      });
    return html("div", "writer", input, write("set", "Set"), write("force", "Force"));
  }

  /**
   * @param {string} label
   * @param {() => void} action
   */
  #button(label, action) {
    const click = () => {
      this.#dialog.close();
      action();
    };
    return html("button", { click }, label);
  }
}

export const inspector = new Inspector();
