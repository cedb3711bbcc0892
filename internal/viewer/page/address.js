// The view as the address's fragment, which never reaches the server.

/** @type {View} */
export const blankView = { x: "", y: "", zoom: "", layer: "", set: "", range: "", orbit: "", curves: "" };

/**
 * Returns the view that an address holds. Only the server can tell if its look is valid.
 * @param {string} address
 */
export function readView(address) {
  const fields = new URLSearchParams(new URL(address).hash.slice(1));
  const view = { ...blankView };
  for (const key of /** @type {(keyof View)[]} */ (Object.keys(view))) view[key] = fields.get(key) ?? "";
  if (![view.x, view.y, view.zoom].every((text) => text !== "" && Number.isFinite(Number(text)))) view.x = view.y = view.zoom = "";
  if (!/^\d+\/-?\d+\/-?\d+$/.test(view.orbit)) view.orbit = "";
  return view;
}

// Changes of one kind that follow within so many milliseconds are one gesture.
const gestureGap = 500;
let last = { gesture: "", time: 0 };

/**
 * Puts a view in the address. Each gesture is one step for the Back button, and with none it makes no step.
 * @param {View} view
 * @param {string} gesture
 */
export function saveView(view, gesture) {
  const fields = Object.entries(view).filter(([, value]) => value !== "");
  const fragment = `#${fields.map(([key, value]) => `${key}=${encodeURIComponent(value)}`).join("&")}`;
  if (fragment === location.hash) return;
  const continues = gesture === last.gesture && performance.now() - last.time < gestureGap;
  history[gesture && !continues ? "pushState" : "replaceState"](null, "", fragment);
  last = { gesture, time: performance.now() };
}
