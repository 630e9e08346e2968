const globals = require("globals");

module.exports = [
  require("@eslint/js").configs.recommended,
  { files: ["*.cjs"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { files: ["*.js"], languageOptions: { globals: globals.browser } },
];
