import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["page/leaflet"] },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, L: "readonly" } } },
];
