import { format } from "./axis.js";
import { element, make } from "./dom.js";

/** The parameters and start values that are not axes. */
export class Sliders {
  /**
   * @param {Slider[]} sliders
   * @param {(name: string, value: string) => void} onChange gets "" for the model's own value
   */
  constructor(sliders, onChange) {
    /** @type {{name: string, text: HTMLInputElement, range: HTMLInputElement}[]} */
    this.rows = sliders.map(({ name, state, lo, hi }) => {
      const text = make("input", { type: "text", name, ariaLabel: name });
      const range = make("input", { type: "range", min: String(lo), max: String(hi), step: "any", ariaLabel: name });
      text.addEventListener("change", () => onChange(name, text.value.trim()));
      range.addEventListener("input", () => {
        text.value = format(range.valueAsNumber, 3 + Math.ceil(Math.log10(Math.max(-lo, hi) / (hi - lo))));
        onChange(name, text.value);
      });
      element("sliders").append(make("div", { className: "slider" }, state ? `${name} (start)` : name, text, range));
      return { name, text, range };
    });
  }

  /** @param {Record<string, string>} values numbers, or what a value follows from */
  show(values) {
    for (const { name, text, range } of this.rows) {
      if (!text.matches(":focus") && !range.matches(":focus")) text.value = values[name] ?? "";
      if (!range.matches(":focus")) range.value = values[name];
    }
  }
}
