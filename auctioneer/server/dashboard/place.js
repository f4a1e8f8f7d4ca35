// The page for one place.

import { get } from "./api.js";
import { byId, html, show } from "./dom.js";
import { follow, showIdentity } from "./link.js";
import * as board from "./place-board.js";
import * as request from "./place-request.js";
import { may, state, stations } from "./state.js";
import { clock } from "./time.js";
import { keepToken, setToken } from "./token.js";

// A mission can come and go between two looks, so the history is read now and then regardless.
const HISTORY_EVERY_MS = 60000;

const named = new URLSearchParams(location.search).get("name");
let siteVersion = null;
let past = { open: null, at: 0, missions: [] };

// The token comes after the #, which a browser sends to no server. It then leaves the address bar.
function takeToken() {
  const token = new URLSearchParams(location.hash.slice(1)).get("token");
  if (!token) return;
  setToken(token);
  history.replaceState(null, "", location.pathname + location.search);
}

async function refresh() {
  const [me, pulse] = await Promise.all([get("v1/me"), get("v1/pulse")]);
  if (pulse.site_version !== siteVersion) [state.site, siteVersion] = [await get("v1/site"), pulse.site_version];
  Object.assign(state, { me, now: pulse.now, place: me.place ?? named });
  showIdentity(me);
  show(byId("clock"), clock(state.now, { seconds: false }));
  byId("paused").hidden = !pulse.paused;
  const known = state.site.places.some((place) => place.name === state.place);
  byId("choose").hidden = known;
  byId("board").hidden = byId("earlier-card").hidden = !known;
  byId("request").hidden = byId("to-request").hidden = !(known && may("requester"));
  await (known ? showPlace(new URLSearchParams({ name: state.place })) : showChoice());
}

async function showPlace(query) {
  const { missions } = await get(`v1/place?${query}`);
  const open = JSON.stringify([state.place, missions.map((mission) => mission.id)]);
  if (open !== past.open || Date.now() - past.at > HISTORY_EVERY_MS) {
    past = { open, at: Date.now(), missions: (await get(`v1/place/recent?${query}`)).missions };
  }
  show(byId("place-name"), state.place);
  board.showBoard(missions, past.missions);
  request.showRequest(past.missions);
}

function showChoice() {
  show(byId("unknown"), state.place && `This site has no place called “${state.place}”.`);
  const link = (name) => html("li", { "data-key": name }, html("a", { href: `?${new URLSearchParams({ name })}` }, name));
  show(byId("places"), !state.me.place && stations().map(link));
}

keepToken(`token for ${named ?? ""}`);
takeToken();
addEventListener("hashchange", takeToken);
follow(refresh, { ...board.actions, ...request.actions }, "the robots' system");
