// Calls to the daemon.

import { show } from "./dom.js";

// A frozen daemon accepts a request and never answers.
const READ_PATIENCE_MS = 4000;
const ORDER_PATIENCE_MS = 15000;

export class Refused extends Error {
  constructor(status, detail) {
    super(detail);
    this.status = status;
  }
}

export function setToken(token) {
  if (token) sessionStorage.setItem("token", token);
  else sessionStorage.removeItem("token");
}

export const hasToken = () => sessionStorage.getItem("token") !== null;

export async function call(method, path, body) {
  const headers = { "Content-Type": "application/json" };
  if (hasToken()) headers.Authorization = `Bearer ${encodeURIComponent(sessionStorage.getItem("token"))}`;
  const signal = AbortSignal.timeout(method === "GET" ? READ_PATIENCE_MS : ORDER_PATIENCE_MS);
  const response = await fetch(path, { method, headers, signal, body: body && JSON.stringify(body) });
  const answer = await response.json();
  if (!response.ok) throw new Refused(response.status, answer.detail);
  return answer;
}

export const get = (path) => call("GET", path);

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
  document.dispatchEvent(new Event("stale"));
}
