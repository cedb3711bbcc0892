// Requests to the server, whose addresses begin with the token as this file's does.

import { element } from "./dom.js";

let atlasID = "";

/**
 * @param {string} name
 * @param {Query} query
 * @param {AbortSignal} [signal]
 */
export async function request(name, query, signal) {
  const url = new URL(`../api/${name}`, import.meta.url);
  for (const [key, values] of Object.entries({ ...query, atlas: atlasID })) {
    for (const value of [values].flat()) url.searchParams.append(key, value);
  }
  const response = await fetch(url, { signal }).catch((error) => {
    throw signal?.aborted ? error : new Error("dynatlas view does not answer. It may have been stopped.");
  });
  if (response.status === 409) {
    // The folder holds another atlas now, to which nothing on this page applies.
    sessionStorage.setItem("replaced", "yes");
    location.replace(location.pathname + location.search);
  }
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/**
 * @param {string} name
 * @param {Query} query
 * @param {AbortSignal} [signal]
 */
export async function ask(name, query, signal) {
  const answer = await (await request(name, query, signal)).json();
  signal?.throwIfAborted();
  return answer;
}

/** Returns the description of the atlas, which all later requests then name. */
export async function openAtlas() {
  /** @type {Description} */
  const atlas = await ask("atlas", {});
  atlasID = atlas.id;
  if (sessionStorage.getItem("replaced")) report("notice", "The result in this folder was replaced. This is the new one.");
  sessionStorage.removeItem("replaced");
  return atlas;
}

/** @param {unknown} error */
export function messageOf(error) {
  return error instanceof Error ? error.message : String(error ?? "");
}

/** @type {Map<string, string>} */
const faults = new Map();

/**
 * Shows the error of one part of the page, or with none takes its last one away.
 * @param {string} source
 * @param {unknown} [error]
 */
export function report(source, error) {
  faults.set(source, messageOf(error).trim());
  const text = [...new Set(faults.values())].filter(Boolean).join("\n");
  element("fault").hidden = !text;
  if (element("fault").textContent !== text) element("fault").textContent = text;
}

/**
 * Returns a function that starts work, drops its own run before, and reports how the last run ended.
 * @template {unknown[]} Args
 * @param {string} source
 * @param {(signal: AbortSignal, ...args: Args) => Promise<void>} work
 * @returns {(...args: Args) => void}
 */
export function latest(source, work) {
  let running = new AbortController();
  return (...args) => {
    running.abort();
    const { signal } = (running = new AbortController());
    work(signal, ...args).then(() => undefined, (error) => error).then((error) => signal.aborted || report(source, error));
  };
}
