import js from "@eslint/js";
import globals from "globals";

const parsesMarkup = "innerHTML outerHTML insertAdjacentHTML setHTMLUnsafe createContextualFragment srcdoc".split(" ");

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: "error",
      "max-lines": ["error", 500],
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-restricted-properties": [
        "error",
        ...parsesMarkup.map((property) => ({ property, message: "Data must stay text: build nodes with dom.js." })),
      ],
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
    },
  },
];
