// One mission: its facts, its story, and what may be ordered for it.

import { attempt, call, get, others } from "./api.js";
import { badge, byId, html, onSubmit, refreshNow, show, table, twice } from "./dom.js";
import { may, state } from "./state.js";
import { clock, duration } from "./time.js";
import { capital, route, spaced, whereLoadIs } from "./words.js";

const CHANGEABLE = ["waiting", "assigned", "interrupted"];
const WORDS = ["robot", "reason", "family", "priority", "capability", "after", "pinned_to", "requested_by"];
const TIMES = ["requested", "earliest_start", "preferred_start", "latest_start", "due", "latest_end", "start", "end"];

let selected = null;

export const actions = {
  openStory(id) {
    selected = id;
    show(byId("story-title"), id);
    for (const part of ["facts", "events", "story-outcome"]) show(byId(part));
    for (const form of byId("story").querySelectorAll("form")) form.reset();
    offer(null);
    byId("story").showModal();
    refreshNow();
  },
  closeStory: () => byId("story").close(),
  cancelMission: (_, button) => twice(button, () => order("DELETE", "", undefined, "Cancelled.")),
  confirmMission: (at) => order("POST", "/confirm", { at }, "Confirmed."),
};

function order(method, tail, body, outcome) {
  attempt(byId("story-outcome"), async () => outcome + others(await call(method, `v1/missions/${encodeURIComponent(selected)}${tail}`, body)));
}

onSubmit("settle", ({ origin }, action) =>
  order("POST", "/settle", { action, origin: (action === "retry" && origin) || null }, "Settled."));
onSubmit("edit", ({ priority, date, time }) =>
  order("PATCH", "", { ...(priority && { priority }), ...(time && { [date]: time }) }, "Changed, and auctioned again."));
onSubmit("pin", ({ robot }) => order("POST", "/pin", { robot: robot || null }, robot ? "Pinned." : "Unpinned."));
byId("story").addEventListener("close", () => {
  if (!byId("story").open) selected = null;
});

export const load = () => selected && get(`v1/stories/${encodeURIComponent(selected)}`).catch(forget);

// The daemon may have been started again on another state.
function forget(error) {
  if (error.status !== 404) throw error;
  byId("story").close();
}

function offer(mission) {
  const changeable = CHANGEABLE.includes(mission?.status);
  const own = may("operator") || (may("requester") && mission?.requested_by === state.me.name);
  const stranded = mission?.status === "cancelled" && mission.carrier && !mission.returning;
  byId("settle").hidden = !(may("operator") && (mission?.status === "interrupted" || stranded));
  for (const part of byId("settle").querySelectorAll(".retry")) part.hidden = Boolean(stranded);
  for (const part of byId("settle").querySelectorAll(".aboard")) part.hidden = !mission?.carrier;
  const awaiting = own && mission?.awaiting;
  show(byId("confirm"), awaiting && html("button", { class: "primary", "data-action": "confirmMission", "data-key": awaiting.at }, `Confirm at ${awaiting.place}`));
  byId("edit").hidden = byId("pin").hidden = !(may("operator") && changeable);
  byId("cancel").hidden = !(own && (changeable || mission?.status === "running"));
}

export function showStory(story) {
  const mission = story?.mission.id === selected ? story?.mission : null;
  offer(mission);
  if (!mission) return;
  const facts = [
    ["status", badge(mission.status)],
    ["phase", mission.phase && spaced(mission.phase)],
    ["load", whereLoadIs(mission)],
    ["route", route(mission)],
    ...WORDS.map((name) => [name, mission[name]]),
    ...TIMES.map((name) => [name, clock(mission[name])]),
    ["late by", mission.late_s >= 1 && duration(mission.late_s)],
  ];
  const fact = ([name, value]) => value && html("div", {}, html("dt", {}, spaced(name)), html("dd", {}, value));
  show(byId("facts"), facts.map(fact));
  show(byId("events"), story.events.map(chapter));
}

function chapter(event) {
  const bid = (each) => {
    const cells = [
      each.robot, ...[each.cost, each.timing, each.energy].map((part) => part.toFixed(2)),
      duration(each.queue_s), duration(each.effort_s), clock(each.start), clock(each.end),
    ];
    return html("tr", { class: each.robot === event.robot && "winner" }, cells.map((cell) => html("td", {}, cell)));
  };
  const headings = ["Robot", "Bid", "Timing", "Energy", "Queueing", "Tie-break", "Start", "End"];
  return html(
    "li", {},
    html("time", {}, clock(event.at)), " ", html("strong", {}, headline(event)), event.text && ` (${event.text})`,
    event.bids.length > 0 && html("div", { class: "scroll" }, table(headings, event.bids.map(bid))),
    event.refusals.map((refusal) => html("p", {}, `${refusal.robot} declined: ${refusal.reason}`)),
  );
}

function headline({ kind, round, robot, from_robot: from, by }) {
  if (kind === "round") return `Round ${round}: ${robot ? `awarded to ${robot}` : "not awarded"}`;
  const verb = capital(spaced(kind));
  const link = kind === "moved" || kind === "pinned" ? "to" : "on";
  return [verb, from && `from ${from}`, robot && `${link} ${robot}`, by && `by ${by}`].filter(Boolean).join(" ");
}
