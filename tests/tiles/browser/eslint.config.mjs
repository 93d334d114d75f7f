import js from "@eslint/js";
import globals from "globals";

export default [
    js.configs.recommended,
    { files: ["**/*.js"], languageOptions: { sourceType: "script", globals: globals.browser } },
    // The drivers run in Node, and pass functions to the browser.
    { files: ["**/*.mjs"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
