// Axes: between values and fractions of their length, and their rulers.

/** @param {Axis} axis @param {number} fraction */
export function valueAt({ lo, hi, log }, fraction) {
  return log ? lo * (hi / lo) ** fraction : lo + (hi - lo) * fraction;
}

/** @param {Axis} axis @param {number} value */
export function fractionOf({ lo, hi, log }, value) {
  return log ? Math.log(value / lo) / Math.log(hi / lo) : (value - lo) / (hi - lo);
}

/** @param {number} value @param {number} digits */
export function format(value, digits) {
  const rounded = Number(value.toPrecision(Math.min(Math.max(digits, 1), 17)));
  const size = Math.abs(rounded);
  return size >= 1e7 || (size > 0 && size < 1e-4) ? rounded.toExponential() : String(rounded);
}

/**
 * Returns an axis's range as LO:HI, rounded to well under a pixel.
 * @param {Axis} axis
 */
export function spanOf({ lo, hi }) {
  const digits = 4 + Math.ceil(Math.log10(Math.max(-lo, hi) / (hi - lo)));
  return `${format(lo, digits)}:${format(hi, digits)}`;
}

/**
 * Returns about so many round values on an axis, with their labels.
 * @param {Axis} axis
 * @param {number} count
 */
function ticks({ lo, hi, log }, count) {
  const decades = log && hi / lo > 100;
  const [from, to] = decades ? [Math.log10(lo), Math.log10(hi)] : [lo, hi];
  const rough = Math.max((to - from) / Math.max(count, 1), decades ? 1 : 0);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((multiple) => multiple * power >= rough) ?? 10);
  const digits = Math.ceil(Math.log10(Math.max(-from, to) / power)) + 1;
  const first = Math.ceil(from / step);
  const length = Math.min(Math.floor(to / step) - first + 1, 100) || 0;
  return Array.from({ length }, (_, i) => {
    const value = decades ? 10 ** ((first + i) * step) : (first + i) * step;
    return { value, label: format(value, digits) };
  });
}

/**
 * Draws the ruler beneath a box.
 * @param {CanvasRenderingContext2D} pen
 * @param {Axis} axis
 * @param {DOMRect} box
 */
export function ruleBelow(pen, axis, box) {
  const longest = Math.max(...ticks(axis, 6).map(({ label }) => pen.measureText(label).width), 30);
  pen.textAlign = "center";
  pen.textBaseline = "top";
  for (const { value, label } of ticks(axis, box.width / (longest + 24))) {
    const x = box.left + box.width * fractionOf(axis, value);
    const half = pen.measureText(label).width / 2;
    pen.fillRect(x, box.bottom, 1, 5);
    if (x > half && x + half < pen.canvas.clientWidth) pen.fillText(label, x, box.bottom + 7);
  }
  pen.fillText(axis.name, box.left + box.width / 2, box.bottom + 23);
}

/**
 * Draws the ruler to the left of a box.
 * @param {CanvasRenderingContext2D} pen
 * @param {Axis} axis
 * @param {DOMRect} box
 */
export function ruleBeside(pen, axis, box) {
  pen.textAlign = "right";
  pen.textBaseline = "middle";
  for (const { value, label } of ticks(axis, box.height / 28)) {
    const y = box.bottom - box.height * fractionOf(axis, value);
    pen.fillRect(box.left - 5, y, 5, 1);
    if (y > 5 && y + 5 < pen.canvas.clientHeight) pen.fillText(label, box.left - 7, y, box.left - 22);
  }
  pen.save();
  pen.textAlign = "center";
  pen.translate(8, box.top + box.height / 2);
  pen.rotate(-Math.PI / 2);
  pen.fillText(axis.name, 0, 0);
  pen.restore();
}
