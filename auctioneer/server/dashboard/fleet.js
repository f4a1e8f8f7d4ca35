// Each robot's state, and its plan as a timeline.

import { attempt, call } from "./api.js";
import { badge, byId, html, show, svg } from "./dom.js";
import { clock, localTime, may, state } from "./state.js";

// The share of the timeline that lies before now.
const PAST = 0.1;
const TICKS = 3;

export const actions = {
  drain: (robot) => order(robot, "drain", "is drained: it ends its running mission and takes no other."),
  restore: (robot) => order(robot, "restore", "may take missions again."),
};

function order(robot, verb, outcome) {
  attempt(byId("fleet-outcome"), async () => {
    await call("POST", `v1/robots/${encodeURIComponent(robot)}/${verb}`);
    return `${robot} ${outcome}`;
  });
}

byId("span").addEventListener("change", () => document.dispatchEvent(new Event("stale")));

export function showFleet() {
  const span = Number(byId("span").value);
  const share = (at) => Math.min(Math.max(PAST + (at - state.now) / span, 0), 1);
  const step = span / TICKS;
  const ticks = Array.from({ length: TICKS }, (_, n) => (Math.ceil((state.now - PAST * span) / step) + n) * step);
  const labels = ticks.filter((at) => share(at) > 0.04 && share(at) < 0.96)
    .map((at) => svg("text", { x: percent(share(at)), y: 12 }, localTime(at).slice(-8, -3)));
  show(
    byId("fleet"),
    html("div", { class: "robot-row axis" }, html("span"), svg("svg", { "aria-hidden": true }, labels)),
    state.robots.map((robot) => row(robot, share, ticks)),
  );
}

const percent = (share) => `${(share * 100).toFixed(2)}%`;

function row(robot, share, ticks) {
  const rule = (at, kind) => svg("line", { x1: percent(share(at)), x2: percent(share(at)), y2: "100%", class: kind });
  const bar = (start, end, attributes, ...content) =>
    share(end) > 0 && share(start) < 1 &&
    svg("svg", { x: percent(share(start)), width: percent(Math.max(share(end) - share(start), 0.003)), ...attributes }, content);
  const track = svg(
    "svg", { class: "track", role: "img", "aria-label": `Plan: ${robot.plan.join(", ") || "empty"}` },
    ticks.map((at) => rule(at, "tick")),
    robot.charges.map((stay) => bar(stay.start, stay.end, { class: "charging" }, block(`Charging at ${stay.place}`, stay))),
    robot.timetable.map((entry) => [
      entry.trip_s > 0 && bar(entry.start - entry.trip_s, entry.start, { class: "trip" }, svg("rect", { y: 13, width: "100%", height: 4 })),
      bar(
        entry.start, entry.end,
        { class: kindOf(robot, entry), "data-action": "openStory", "data-key": entry.mission },
        block(entry.mission, entry), svg("text", { x: 5, y: 19 }, entry.mission),
      ),
    ]),
    rule(state.now, "now"),
  );
  return html("div", { class: "robot-row", "data-key": robot.id }, summary(robot), track);
}

const kindOf = (robot, entry) => (entry.late_s >= 1 ? "late" : entry.mission === robot.running ? "running" : "assigned");

const block = (name, { start, end }) =>
  svg("rect", { y: 3, width: "100%", height: 24, rx: 4 }, svg("title", {}, `${name}: ${clock(start)} to ${clock(end)}`));

function summary(robot) {
  const flags = ["drained", "leaving", "quiet"].filter((flag) => robot[flag]);
  const charge = robot.battery_wh && robot.charge_wh !== null && `${Math.floor((100 * robot.charge_wh) / robot.battery_wh)}%`;
  const where = [...new Set([robot.place, robot.heading])].filter(Boolean).join(" → ");
  const action = robot.drained ? "restore" : "drain";
  return html(
    "div", { class: "who" },
    html("strong", {}, robot.id),
    robot.lost ? badge("lost", "late") : robot.fault ? badge("fault", "late") : badge(robot.activity ?? "offline"),
    flags.map((flag) => badge(flag, "waiting")),
    may("operator") && html(
      "button", { "data-action": action, "data-key": robot.id, "aria-label": `${action} ${robot.id}` },
      robot.drained ? "Restore" : "Drain",
    ),
    html("small", {}, [charge, where].filter(Boolean).join(" · ")),
  );
}
