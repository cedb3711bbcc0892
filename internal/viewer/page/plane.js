// The map. The atlas's plane is the square from 0 to `side` in Leaflet's coordinates.

import { fractionOf, ruleBelow, ruleBeside, valueAt } from "./axis.js";
import { blank, element } from "./dom.js";

export const side = 256;

export class Plane {
  /** @param {Description} atlas */
  constructor(atlas) {
    this.atlas = atlas;
    const [near, far] = [-atlas.reach * side, (atlas.reach + 1) * side];
    this.reach = L.latLngBounds([near, near], [far, far]);
    this.map = L.map("map", {
      crs: L.CRS.Simple, minZoom: 0, maxZoom: atlas.mostZoom, zoomSnap: 0, wheelPxPerZoomLevel: 40,
      attributionControl: false, fadeAnimation: false, doubleClickZoom: false,
    });
    this.map.on("move", () => this.drawRulers());
    new ResizeObserver(() => {
      this.map.invalidateSize();
      this.drawRulers();
    }).observe(element("map"));
  }

  showAll() {
    this.map.fitBounds([[0, 0], [side, side]], { animate: false });
  }

  /** Returns the parts of the axes that are in sight. */
  inSight() {
    const bounds = this.map.getBounds();
    /** @type {(axis: Axis, from: number, to: number) => Axis} */
    const part = (axis, from, to) => ({ ...axis, lo: valueAt(axis, from / side), hi: valueAt(axis, to / side) });
    return { x: part(this.atlas.x, bounds.getWest(), bounds.getEast()), y: part(this.atlas.y, bounds.getSouth(), bounds.getNorth()) };
  }

  /** @param {number} x @param {number} y */
  placeOf(x, y) {
    const { atlas } = this;
    return L.latLng(atlas.y.name ? side * fractionOf(atlas.y, y) : side / 2, side * fractionOf(atlas.x, x));
  }

  /**
   * Returns the server's name for the sample that is drawn at a place.
   * @param {L.LatLng} place
   */
  sampleAt({ lat, lng }) {
    const zoom = Math.round(this.map.getZoom());
    return [zoom, Math.floor(lng * 2 ** zoom), Math.floor(lat * 2 ** zoom)].join("/");
  }

  drawRulers() {
    const { x, y } = this.inSight();
    const [below, beside] = [blank("x-axis"), blank("y-axis")];
    ruleBelow(below.pen, x, new DOMRect(0, 0, below.width, 0));
    if (y.name) ruleBeside(beside.pen, y, new DOMRect(beside.width, 0, 0, beside.height));
    element("x-axis").ariaLabel = `${x.name} from ${x.lo} to ${x.hi}`;
    element("y-axis").ariaLabel = `${y.name} from ${y.lo} to ${y.hi}`;
  }
}
