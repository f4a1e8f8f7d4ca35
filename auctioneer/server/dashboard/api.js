// Calls to the daemon.

import { html, refreshNow, show } from "./dom.js";
import { getToken, hasToken } from "./token.js";

// A frozen daemon accepts a request and never answers.
const READ_PATIENCE_MS = 4000;
const ORDER_PATIENCE_MS = 15000;
const DOWNLOAD_PATIENCE_MS = 120000;

export class Refused extends Error {
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

export const randomId = () => [...crypto.getRandomValues(new Uint8Array(5))].map((byte) => byte.toString(16).padStart(2, "0")).join("");

async function send(method, path, body, patienceMs) {
  const headers = { "Content-Type": "application/json" };
  if (hasToken()) headers.Authorization = `Bearer ${encodeURIComponent(getToken())}`;
  const signal = AbortSignal.timeout(patienceMs);
  const response = await fetch(path, { method, headers, signal, body: body && JSON.stringify(body) });
  if (!response.ok) throw new Refused(response.status, (await response.json()).detail);
  return response;
}

export const call = async (method, path, body) => (await send(method, path, body, method === "GET" ? READ_PATIENCE_MS : ORDER_PATIENCE_MS)).json();

// A plain link could not carry the token.
export async function download(path, name) {
  const href = URL.createObjectURL(await (await send("GET", path, undefined, DOWNLOAD_PATIENCE_MS)).blob());
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_PATIENCE_MS);
}

export const get = (path) => call("GET", path);

// What an order did to other missions, to follow the words for its success.
export const others = ({ affected = [] }) => affected.map(({ id, effect }) => ` ${id} ${effect}.`).join("");

// Runs an order, and says in `output` how it went. `work` returns the words for a success.
export async function attempt(output, work) {
  output.className = "";
  show(output, "Sending…");
  try {
    show(output, await work());
  } catch (error) {
    output.className = "problem";
    show(output, error instanceof Refused ? error.message : "No answer came. It may have taken effect: look, or send it again.");
  }
  refreshNow();
}
