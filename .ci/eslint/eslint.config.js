import js from "@eslint/js";
import globals from "globals";

// Scripts that are older than this check. Take one off the list when you rewrite it; new ones are always checked.
const unchecked = [
  "assets/**/{accessibility,app,failures,kept,shell,uploads}.js",
  "loadsched_core/reporting/static/menu.js",
];

export default [
  { ignores: [".venv/", "build/", "**/*.min.js", ...unchecked] },
  js.configs.recommended,
  {
    languageOptions: {
      globals: { ...globals.browser, loadsched: "readonly", Plotly: "readonly", dash_clientside: "readonly" },
    },
    rules: { eqeqeq: ["error", "smart"], "no-var": "error", "prefer-const": "error" },
  },
];
