// Connects the page's parts.

import { restoreView, saveView } from "./address.js";
import { ask, latest, report } from "./api.js";
import { spanOf } from "./axis.js";
import { loadCurves } from "./curves.js";
import { element, make } from "./dom.js";
import { inspect } from "./inspector.js";
import { legendOf } from "./legend.js";
import { Plane } from "./plane.js";
import { Sliders } from "./sliders.js";
import { Tiles } from "./tiles.js";

/** @type {Description} */
const atlas = await ask("atlas", {});
/** @type {Look} */
const look = { layer: "", set: "", range: "" };
/** @type {ProgressReport} */
let progress = { done: 0, tiles: 0, complete: true };

document.title = `${atlas.model} · dynatlas`;
element("model").textContent = atlas.model;
element("about").textContent = `${atlas.budget}, on ${atlas.device}.`;
element("text").textContent = atlas.text;
const layers = /** @type {HTMLSelectElement} */ (element("layers"));
const showCurves = /** @type {HTMLInputElement} */ (element("curves"));
layers.append(...atlas.layers.map((name) => make("option", {}, name)));

const plane = new Plane(atlas);
const { map } = plane;
restoreView(plane, look);
const curves = await loadCurves(plane).catch((error) => (report(error), L.layerGroup()));
const marker = L.circleMarker([0, 0], { radius: 6, color: "#e0002a", weight: 2, fill: false, interactive: false });

const updateLegend = latest(async (signal) => {
  /** @type {Record<string, number>} */
  const counts = {};
  for (const { facts } of tiles.inSight().filter(({ stale }) => !stale)) {
    for (const [code, count] of Object.entries(facts?.counts ?? {})) counts[code] = (counts[code] ?? 0) + count;
  }
  const commonest = Object.entries(counts).sort((a, b) => b[1] - a[1]).slice(0, 500);
  const legend = await ask("legend", { ...look, counts: commonest.map((pair) => pair.join(":")).join() }, signal);
  element("legend").replaceChildren(...legendOf(legend, look.range));
});

function updateStatus() {
  const shown = tiles.inSight();
  const waiting = shown.filter(({ stale }) => stale).length;
  const stored = shown.filter(({ facts }) => facts?.stored).length;
  const source = stored === shown.length ? "stored" : stored ? "stored, and computed around it" : "computed";
  element("status").textContent = [
    waiting ? `${waiting} tiles to come` : source,
    atlas.sweep && stored < shown.length ? "computed pixels are not swept" : "",
    progress.complete ? "" : `the job has ${progress.done} of ${progress.tiles} tiles`,
  ].filter(Boolean).join("; ");
  if (waiting < shown.length) updateLegend();
}

const tiles = new Tiles(plane, look, updateStatus);

const sliders = new Sliders(atlas.sliders, (name, value) => {
  const others = look.set.split(",").filter((pair) => pair && !pair.startsWith(`${name}=`));
  changeLook({ set: [...others, ...(value ? [`${name}=${value}`] : [])].join() });
});

const updateCommand = latest(async (signal) => {
  const { x, y } = plane.inSight();
  const size = map.getSize();
  const view = { x: spanOf(x), y: y.name && spanOf(y), width: String(size.x || 1), height: String(size.y || 1) };
  /** @type {ViewFacts} */
  const facts = await ask("command", { set: look.set, ...view }, signal);
  element("view-command").textContent = facts.command;
  sliders.show(facts.values);
});

function updateCurves() {
  const hold = look.set === ""; // they are those of the stored parameters
  element("curves-box").hidden = !hold || curves.getLayers().length === 0;
  if (hold && showCurves.checked) curves.addTo(map);
  else curves.remove();
}

/** Draws everything for a new look. Without a range it finds one, for the given tiles or else the whole plane. */
const changeLook = latest(async (signal, /** @type {Partial<Look>} */ change, /** @type {string[]} */ at = []) => {
  const next = { ...look, ...change };
  report();
  if (next.range === "") next.range = (await ask("range", { ...next, at }, signal))?.join(":") ?? "";
  Object.assign(look, next);
  layers.value = look.layer;
  element("fit").hidden = look.range === "";
  tiles.addTo(map).refresh(() => true);
  saveView(map, look);
  updateCurves();
  updateCommand();
});

const showPointer = latest(async (signal, /** @type {L.LatLng} */ place) => {
  await new Promise((resolve) => setTimeout(resolve, 20)); // a moving pointer asks for nothing
  /** @type {Value[]} */
  const values = await ask("pixel", { ...look, at: plane.sampleAt(place) }, signal);
  element("pointer").textContent = values.map(({ name, value }) => `${name} = ${value}`).join(",  ");
});

const showOrbit = latest((signal, /** @type {L.LatLng} */ place) => {
  marker.setLatLng(place).addTo(map);
  return inspect({ set: look.set, at: plane.sampleAt(place) }, signal);
});

async function followJob() {
  do {
    const before = progress;
    progress = await ask("progress", {});
    if (progress.done !== before.done || progress.complete !== before.complete) tiles.refresh(({ facts }) => facts?.pending ?? false);
    await new Promise((resolve) => setTimeout(resolve, 1000));
  } while (!progress.complete || tiles.inSight().some(({ stale }) => stale));
  tiles.refresh(({ facts }) => facts?.pending ?? false);
}

map.on("moveend", () => {
  saveView(map, look);
  updateCommand();
});
map.on("mousemove", ({ latlng }) => plane.reach.contains(latlng) && showPointer(latlng));
map.on("click", ({ latlng }) => plane.reach.contains(latlng) && showOrbit(latlng));
layers.addEventListener("change", () => changeLook({ layer: layers.value, range: "" }));
showCurves.addEventListener("change", updateCurves);
element("fit").addEventListener("click", () => changeLook({ range: "" }, tiles.inSight().map(({ at }) => at)));
element("command").addEventListener("click", () => (element("view-command").hidden = !element("view-command").hidden));
element("reset").addEventListener("click", () => {
  plane.showAll();
  changeLook({ set: "", range: "" });
});
element("close").addEventListener("click", () => {
  element("inspector").hidden = true;
  marker.remove();
});
addEventListener("hashchange", () => {
  restoreView(plane, look);
  changeLook({});
});

changeLook({});
followJob().catch(report);
