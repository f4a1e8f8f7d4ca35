// The dashboard.

import { showAlerts } from "./alerts.js";
import { get } from "./api.js";
import { byId, option, show } from "./dom.js";
import * as fleet from "./fleet.js";
import { follow, showIdentity } from "./link.js";
import * as map from "./map.js";
import * as missions from "./missions.js";
import "./report.js";
import * as request from "./request.js";
import * as site from "./site.js";
import { may, state, stations } from "./state.js";
import * as story from "./story.js";
import { clock } from "./time.js";
import { surrenderToken } from "./token.js";

let siteVersion = null;

async function refresh() {
  const me = await get("v1/me");
  if (me.place) return leaveFor(me.place);
  const [pulse, { robots }, { ways }, pause, alerts, page, told] = await Promise.all([
    get("v1/pulse"), get("v1/robots"), get("v1/ways"), get("v1/fleet"), get("v1/alerts"), missions.load(), story.load(),
  ]);
  // The site can be large, and seldom changes.
  if (pulse.site_version !== siteVersion) {
    const [layout, { recurring }] = await Promise.all([get("v1/site"), get("v1/recurring")]);
    Object.assign(state, { site: layout, recurring });
    siteVersion = pulse.site_version;
  }
  Object.assign(state, { me, robots, ways, now: pulse.now });
  showHeader();
  fillChoices();
  for (const part of document.querySelectorAll("[data-role]")) part.hidden = !may(part.dataset.role);
  showAlerts(alerts);
  missions.showMissions(page);
  map.showMap();
  fleet.showPause(pause);
  fleet.showFleet();
  site.showSite();
  story.showStory(told);
}

// A token that is tied to a place opens that place's page, and nothing here.
function leaveFor(name) {
  const token = surrenderToken();
  location.assign(`place?${new URLSearchParams({ name })}#${new URLSearchParams({ token })}`);
}

function showHeader() {
  const { name, timezone, speed } = state.site;
  document.title = `${name || "Site"} · mission-auction`;
  show(byId("site-name"), name || "mission-auction");
  show(byId("clock"), `${clock(state.now)} ${timezone}`, speed !== 1 && ` · ${speed}× speed`);
  showIdentity(state.me);
}

let filledFrom = null;

function fillChoices() {
  const robots = state.robots.map((robot) => robot.id);
  if (filledFrom === (filledFrom = JSON.stringify([siteVersion, robots]))) return;
  const named = (names) => names.map((name) => [name, name]);
  const choices = {
    places: named(stations()),
    families: named(Object.keys(state.site.families)),
    priorities: named(Object.keys(state.site.priorities)),
    robots: named(robots),
    links: site.linkChoices(),
  };
  for (const select of document.querySelectorAll("[data-choices]")) {
    const options = [["", select.dataset.blank], ...choices[select.dataset.choices]];
    show(select, options.map(([value, text]) => option(value, text)));
  }
}

follow(refresh, { ...fleet.actions, ...map.actions, ...missions.actions, ...request.actions, ...site.actions, ...story.actions }, "the daemon");
