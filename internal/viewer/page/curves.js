import { ask } from "./api.js";
import { element } from "./dom.js";
import { listOf } from "./legend.js";

/**
 * Returns the stored bifurcation curves as a layer, and lists them in the legend.
 * @param {import("./plane.js").Plane} plane
 */
export async function loadCurves(plane) {
  /** @type {Overlay} */
  const { lines, marks, legend } = await ask("overlay", {});
  const placesOf = (/** @type {Shape} */ { x, y }) => x.map((value, i) => plane.placeOf(value, y[i]));
  const plain = { interactive: false, smoothFactor: 0.3, lineCap: /** @type {const} */ ("butt") };
  element("curves-legend").replaceChildren(...listOf(legend));
  return L.layerGroup([
    ...lines.map((line) => L.polyline(placesOf(line), { ...plain, color: "#fff", weight: line.size + 2 })),
    ...lines.map((line) => L.polyline(placesOf(line), { ...plain, color: line.colour, weight: line.size, dashArray: line.dashes })),
    ...marks.flatMap((mark) => placesOf(mark).map((place, i) => {
      const label = Object.assign(document.createElement("span"), { textContent: mark.labels?.[i] });
      return L.circleMarker(place, { radius: mark.size, color: "#fff", weight: 1, fillColor: mark.colour, fillOpacity: 1 }).bindTooltip(label);
    })),
  ]);
}
