// Requests to the server, whose addresses begin with the token as this file's does.

import { element } from "./dom.js";

/**
 * @param {string} name
 * @param {Query} query
 * @param {AbortSignal} [signal]
 */
export async function request(name, query, signal) {
  const url = new URL(`../api/${name}`, import.meta.url);
  for (const [key, values] of Object.entries(query)) {
    for (const value of [values].flat()) url.searchParams.append(key, value);
  }
  const response = await fetch(url, { signal }).catch((error) => {
    throw signal?.aborted ? error : new Error("dynatlas view does not answer. It may have been stopped.");
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/**
 * @param {string} name
 * @param {Query} query
 * @param {AbortSignal} [signal]
 */
export async function ask(name, query, signal) {
  return (await request(name, query, signal)).json();
}

/**
 * Shows an error, unless it only says that a request was dropped. With none, it clears the last.
 * @param {unknown} [error]
 */
export function report(error) {
  if (error instanceof DOMException && error.name === "AbortError") return;
  element("fault").hidden = !error;
  element("fault").textContent = error instanceof Error ? error.message : String(error ?? "");
}

/**
 * Returns a function that starts work, and drops its own run before.
 * @template {unknown[]} Args
 * @param {(signal: AbortSignal, ...args: Args) => Promise<void>} work
 * @returns {(...args: Args) => void}
 */
export function latest(work) {
  let running = new AbortController();
  return (...args) => {
    running.abort();
    running = new AbortController();
    work(running.signal, ...args).catch(report);
  };
}
