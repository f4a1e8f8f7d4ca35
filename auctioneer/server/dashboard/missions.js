// The list of missions with its filters.

import { get } from "./api.js";
import { badge, byId, html, missionButton, refreshNow, show, table } from "./dom.js";
import { clock, duration } from "./time.js";
import { route, whereLoadIs } from "./words.js";

const PAGE = 50;
const COLUMNS = ["Mission", "Status", "Phase", "Robot", "Route", "Kind", "End", "Due", "Note"];

// Where each page up to the one on show begins.
let cursors = [];

export const actions = {
  olderMissions: (cursor) => turnTo([...cursors, cursor]),
  newerMissions: () => turnTo(cursors.slice(0, -1)),
};

function turnTo(pages) {
  cursors = pages;
  refreshNow();
}

byId("filters").addEventListener("input", () => turnTo([]));
byId("filters").addEventListener("submit", (event) => event.preventDefault());

export function load() {
  const filters = [...new FormData(byId("filters")), ["cursor", cursors.at(-1)]].filter(([, value]) => value);
  return get(`v1/missions?${new URLSearchParams([...filters, ["order", "newest"], ["limit", PAGE]])}`);
}

export function showMissions({ missions, next_cursor: next }) {
  show(
    byId("missions"),
    missions.length ? table(COLUMNS, missions.map(row)) : html("p", { class: "empty" }, "No mission matches."),
    cursors.length > 0 && html("button", { "data-action": "newerMissions" }, "Newer"),
    next && html("button", { "data-action": "olderMissions", "data-key": next }, "Older"),
  );
}

// Where its load is, if the phase does not say.
function phase(mission) {
  if (mission.phase === "awaiting_confirmation") return badge("to be confirmed", "waiting");
  return mission.phase ?? (mission.custody === "unknown" || mission.carrier ? `load ${whereLoadIs(mission)}` : "");
}

function row(mission) {
  const late = mission.late_s >= 1 && html("span", { class: "problem" }, `${duration(mission.late_s)} late`);
  const cells = [
    missionButton(mission.id), badge(mission.status), phase(mission), mission.robot ?? mission.carrier, route(mission),
    [mission.priority, mission.family].filter(Boolean).join(" "),
    clock(mission.end), clock(mission.due), mission.reason || late,
  ];
  return html("tr", { "data-key": mission.id }, cells.map((cell, n) => html("td", { "data-column": COLUMNS[n] }, cell)));
}
