import { ask } from "./api.js";
import { element } from "./dom.js";
import { listOf } from "./legend.js";

/** The stored bifurcation curves, and their special points. */
export class Curves {
  /** @param {import("./plane.js").Plane} plane */
  constructor(plane) {
    this.plane = plane;
    this.layer = L.layerGroup();
    /** @type {{place: L.LatLng, name: string}[]} */
    this.points = [];
  }

  async load() {
    /** @type {Overlay} */
    const { lines, marks, legend } = await ask("overlay", {});
    const placesOf = (/** @type {Shape} */ { x, y }) => x.map((value, i) => this.plane.placeOf(value, y[i]));
    const plain = { interactive: false, smoothFactor: 0.3, lineCap: /** @type {const} */ ("butt") };
    element("curves-legend").replaceChildren(...listOf(legend));
    this.points = marks.flatMap((mark) => placesOf(mark).map((place, i) => ({ place, name: mark.labels?.[i] ?? "" })));
    this.layer = L.layerGroup([
      ...lines.map((line) => L.polyline(placesOf(line), { ...plain, color: "#fff", weight: line.size + 2 })),
      ...lines.map((line) => L.polyline(placesOf(line), { ...plain, color: line.colour, weight: line.size, dashArray: line.dashes })),
      ...marks.flatMap((mark) => placesOf(mark).map((place) =>
        L.circleMarker(place, { ...plain, radius: mark.size, color: "#fff", weight: 1, fillColor: mark.colour, fillOpacity: 1 }))),
    ]);
  }

  /** @param {View} view */
  show({ set, curves }) {
    // Even a start value can move them, through a total that the model conserves.
    const hold = set === "";
    element("curves-box").hidden = this.layer.getLayers().length === 0;
    element("curves-note").hidden = hold;
    element("curves-legend").hidden = !hold;
    /** @type {HTMLInputElement} */ (element("curves")).checked = curves !== "off";
    if (hold && curves !== "off") this.layer.addTo(this.plane.map);
    else this.layer.remove();
  }

  /**
   * Returns the names of the special points that are drawn at a place.
   * @param {L.LatLng} at
   */
  namesAt(at) {
    const { map } = this.plane;
    const near = this.points.filter(({ place }) => map.project(place).distanceTo(map.project(at)) < 7);
    return map.hasLayer(this.layer) ? [...new Set(near.map(({ name }) => name))] : [];
  }
}
