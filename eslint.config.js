import js from "@eslint/js";
import globals from "globals";

// With these, a name from a project could become markup.
const markupSinks = ["innerHTML", "outerHTML", "insertAdjacentHTML", "write"];

export default [
  js.configs.recommended,
  {
    rules: {
      curly: "error",
      eqeqeq: "error",
      "max-lines": ["error", 350],
      "max-lines-per-function": ["error", 90],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  {
    files: ["runtime/web/page/*.js", "blocks/*/page/*.js"],
    languageOptions: { globals: { ...globals.browser, Dygraph: "readonly" } },
    rules: {
      "no-restricted-properties": ["error", ...markupSinks.map((property) => ({ property }))],
    },
  },
  {
    files: ["tests/runtime/web/*.js"],
    languageOptions: { globals: { ...globals.node, ...globals.browser } },
  },
];
