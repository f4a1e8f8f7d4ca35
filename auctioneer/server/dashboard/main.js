// Keeps the page in step with the daemon, and says so when it cannot.

import { Refused, get, hasToken, setToken } from "./api.js";
import { byId, html, show } from "./dom.js";
import * as fleet from "./fleet.js";
import { showMap } from "./map.js";
import * as missions from "./missions.js";
import * as request from "./request.js";
import * as site from "./site.js";
import { clock, may, state } from "./state.js";
import * as story from "./story.js";

const REFRESH_EVERY_MS = 1000;

const actions = {
  ...fleet.actions, ...missions.actions, ...request.actions, ...site.actions, ...story.actions,
  signOut: () => signIn(null),
};
let heardAt = null;
let siteVersion = null;
let wake = () => {};
let stale = false;

async function refresh() {
  const [me, pulse, { robots }, alerts, page, told] = await Promise.all([
    get("v1/me"), get("v1/pulse"), get("v1/robots"), get("v1/alerts"), missions.load(), story.load(),
  ]);
  // The site can be large, and seldom changes.
  if (pulse.site_version !== siteVersion) {
    const [layout, { recurring }] = await Promise.all([get("v1/site"), get("v1/recurring")]);
    Object.assign(state, { site: layout, recurring });
    siteVersion = pulse.site_version;
  }
  Object.assign(state, { me, robots, now: pulse.now });
  showHeader();
  fillChoices();
  for (const part of document.querySelectorAll("[data-role]")) part.hidden = !may(part.dataset.role);
  missions.showAlerts(alerts);
  missions.showMissions(page);
  showMap();
  fleet.showFleet();
  site.showSite();
  story.showStory(told);
}

function showHeader() {
  const { name, timezone, speed } = state.site;
  document.title = `${name || "Site"} · mission-auction`;
  show(byId("site-name"), name || "mission-auction");
  show(byId("clock"), `${clock(state.now)} ${timezone}`, speed !== 1 && ` · ${speed}× speed`);
  show(byId("identity"), state.me.has_token && `${state.me.name} (${state.me.role})`);
  byId("sign-out").hidden = !state.me.has_token;
}

let filledFrom = null;

function fillChoices() {
  const robots = state.robots.map((robot) => robot.id);
  if (filledFrom === (filledFrom = JSON.stringify([siteVersion, robots]))) return;
  const named = (names) => names.map((name) => [name, name]);
  const choices = {
    places: named(state.site.places.map((place) => place.name).sort((a, b) => a.localeCompare(b))),
    families: named(Object.keys(state.site.families)),
    priorities: named(Object.keys(state.site.priorities)),
    robots: named(robots),
    links: site.linkChoices(),
  };
  for (const select of document.querySelectorAll("[data-choices]")) {
    const options = [["", select.dataset.blank], ...choices[select.dataset.choices]];
    show(select, options.map(([value, text]) => html("option", { value, "data-key": value }, text)));
  }
}

function showLink(error) {
  const locked = error?.status === 401;
  const lost = Boolean(error) && !locked;
  heardAt = error ? heardAt : new Date();
  document.body.classList.toggle("lost", lost);
  document.querySelector("main").hidden = locked || !heardAt;
  byId("sign-in").hidden = !locked;
  byId("banner").hidden = byId("story-stale").hidden = !lost;
  show(byId("link-state"), lost ? "Not connected" : locked ? "Signed out" : "Live");
  byId("link-state").className = `badge ${lost ? "late" : locked ? "" : "done"}`;
  if (locked) {
    byId("story").close();
    show(byId("identity"));
    byId("sign-out").hidden = true;
    show(byId("sign-in").querySelector("output"), hasToken() && "That token is unknown, or has been revoked.");
  } else if (lost) {
    const cause = error instanceof Refused ? `: ${error.message}` : "";
    const age = heardAt ? ` What you see is from ${heardAt.toLocaleTimeString()}, and may be wrong by now.` : "";
    show(byId("banner"), `Lost the daemon${cause}.${age} Trying again…`);
  }
}

function signIn(token) {
  setToken(token);
  document.dispatchEvent(new Event("stale"));
}

byId("sign-in").addEventListener("submit", (event) => {
  event.preventDefault();
  signIn(event.target.elements.token.value.trim());
  event.target.reset();
});
document.addEventListener("click", (event) => {
  const source = event.target.closest("[data-action]");
  if (source) actions[source.dataset.action](source.dataset.key, source);
});
document.addEventListener("stale", () => {
  stale = true;
  wake();
});

for (;;) {
  stale = false;
  await refresh().then(() => showLink(null), showLink);
  if (!stale) await new Promise((resolve) => setTimeout((wake = resolve), REFRESH_EVERY_MS));
}
