// Keeps a page in step with the daemon, and says so when it cannot.

import { Refused } from "./api.js";
import { byId, onSubmit, refreshNow, show } from "./dom.js";
import { hasToken, setToken } from "./token.js";

const REFRESH_EVERY_MS = 1000;

let heardAt = null;

export function showIdentity(me) {
  show(byId("identity"), me?.has_token && `${me.name} (${me.role})`);
  byId("sign-out").hidden = !me?.has_token;
}

function showLink(error, source) {
  const locked = error?.status === 401;
  const lost = Boolean(error) && !locked;
  heardAt = error ? heardAt : new Date();
  document.body.classList.toggle("lost", lost);
  document.querySelector("main").hidden = locked || !heardAt;
  byId("sign-in").hidden = !locked;
  byId("banner").hidden = !lost;
  show(byId("link-state"), lost ? "Not connected" : locked ? "Signed out" : "Live");
  byId("link-state").className = `badge ${lost ? "late" : locked ? "" : "done"}`;
  if (locked) {
    document.querySelector("dialog[open]")?.close();
    showIdentity(null);
    show(byId("sign-in").querySelector("output"), hasToken() && "That token is unknown, or has been revoked.");
  } else if (lost) {
    const cause = error instanceof Refused ? `: ${error.message}` : "";
    const age = heardAt ? ` What you see is from ${heardAt.toLocaleTimeString()}, and may be wrong by now.` : "";
    show(byId("banner"), `Lost ${source}${cause}.${age} Trying again…`);
  }
}

function signIn(token) {
  setToken(token);
  refreshNow();
}

// Runs `refresh` for ever. `source` is what this page's readers call the daemon.
export async function follow(refresh, pageActions, source) {
  const actions = { ...pageActions, signOut: () => signIn(null) };
  let [stale, wake] = [false, () => {}];
  onSubmit("sign-in", ({ token }) => {
    signIn(token.trim());
    byId("sign-in").reset();
  });
  document.addEventListener("click", (event) => {
    const pressed = event.target.closest("[data-action]");
    if (pressed) actions[pressed.dataset.action](pressed.dataset.key, pressed);
  });
  document.addEventListener("stale", () => {
    stale = true;
    wake();
  });
  for (;;) {
    stale = false;
    showLink(await refresh().then(() => null, (error) => error), source);
    if (!stale) await new Promise((resolve) => setTimeout((wake = resolve), REFRESH_EVERY_MS));
  }
}
