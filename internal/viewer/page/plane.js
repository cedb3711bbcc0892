// The map. The atlas's plane is the square from 0 to `side` in Leaflet's coordinates.

import { fractionOf, ruleBelow, ruleBeside, valueAt } from "./axis.js";
import { blank, element } from "./dom.js";

export const side = 256;

export class Plane {
  /**
   * @param {Description} atlas
   * @param {(byUser: boolean) => void} onMove hears whenever something else is in sight
   */
  constructor(atlas, onMove) {
    this.atlas = atlas;
    const [near, far] = [-atlas.reach * side, (atlas.reach + 1) * side];
    this.reach = L.latLngBounds([near, near], [far, far]);
    this.map = L.map("map", {
      crs: L.CRS.Simple, minZoom: 0, maxZoom: atlas.mostZoom, zoomSnap: 0, wheelPxPerZoomLevel: 40,
      attributionControl: false, fadeAnimation: false, doubleClickZoom: false, trackResize: false, keyboardPanDelta: 40,
    });
    this.steered = false;
    this.moveTo({ x: "", y: "", zoom: "" });
    this.map.on("move", () => this.drawRulers());
    this.map.on("moveend", () => onMove(!this.steered));
    new ResizeObserver(() => {
      this.steer(() => this.map.invalidateSize());
      this.drawRulers();
    }).observe(element("map"));
  }

  /** @param {() => void} move moves the map at once, and is none of the user's doing */
  steer(move) {
    this.steered = true;
    move();
    this.steered = false;
  }

  /** @returns {Place} */
  place() {
    const { lat, lng } = this.map.getCenter();
    return { x: String(lng / side), y: String(lat / side), zoom: this.map.getZoom().toFixed(2) };
  }

  /** @param {Place} place the whole plane, if it is empty */
  moveTo({ x, y, zoom }) {
    this.steer(() => {
      if (zoom === "") this.map.fitBounds([[0, 0], [side, side]], { animate: false });
      else this.map.setView([Number(y) * side, Number(x) * side], Number(zoom), { animate: false });
    });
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

  /**
   * Returns the middle of a sample.
   * @param {string} sample as sampleAt names it
   */
  middleOf(sample) {
    const [zoom, x, y] = sample.split("/").map(Number);
    return L.latLng((y + 0.5) / 2 ** zoom, (x + 0.5) / 2 ** zoom);
  }

  drawRulers() {
    const { x, y } = this.inSight();
    const [below, beside] = [blank("x-axis"), blank("y-axis")];
    /** @type {(axis: Axis, ticks: {label: string}[]) => string} */
    const spoken = ({ name, lo, hi }, ticks) => `${name} from ${lo} to ${hi}, marked at ${ticks.map(({ label }) => label).join(" ")}`;
    element("x-axis").ariaLabel = spoken(x, ruleBelow(below.pen, x, new DOMRect(0, 0, below.width, 0)));
    if (y.name) element("y-axis").ariaLabel = spoken(y, ruleBeside(beside.pen, y, new DOMRect(beside.width, 0, 0, beside.height)));
  }
}
