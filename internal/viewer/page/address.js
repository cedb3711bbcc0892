// The view as the address's fragment, which never reaches the server.

import { side } from "./plane.js";

/** @param {L.Map} map @param {Look} look */
export function saveView(map, look) {
  const { lat, lng } = map.getCenter();
  const fields = { x: lng / side, y: lat / side, zoom: map.getZoom().toFixed(2), ...look };
  const text = Object.entries(fields).filter(([, value]) => value !== "").map(([key, value]) => `${key}=${encodeURIComponent(value)}`);
  history.replaceState(null, "", `#${text.join("&")}`);
}

/** @param {import("./plane.js").Plane} plane @param {Look} look */
export function restoreView(plane, look) {
  const fields = new URLSearchParams(location.hash.slice(1));
  look.layer = fields.get("layer") ?? plane.atlas.layers[0];
  look.set = fields.get("set") ?? "";
  look.range = fields.get("range") ?? "";
  const [x, y, zoom] = ["x", "y", "zoom"].map((key) => Number(fields.get(key) ?? NaN));
  if ([x, y, zoom].every(Number.isFinite)) {
    plane.map.setView([y * side, x * side], zoom, { animate: false });
  } else {
    plane.showAll();
  }
}
