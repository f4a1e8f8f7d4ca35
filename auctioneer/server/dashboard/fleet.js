// Each robot's state, and the orders for one robot or for all.

import { attempt, call, others } from "./api.js";
import { badge, byId, html, missionButton, show, twice } from "./dom.js";
import { may, state } from "./state.js";
import { axis, track } from "./timeline.js";

export const actions = {
  drain: (robot) => order(robot, "drain", "is drained: it ends what it has begun and takes no more."),
  restore: (robot) => order(robot, "restore", "may take missions again."),
  free: (robot, button) => twice(button, () => order(robot, "free", "holds nothing now.")),
  pause: () => setPaused("pause"),
  resume: (_, button) => twice(button, () => setPaused("resume")),
};

function order(robot, verb, outcome) {
  attempt(byId("fleet-outcome"), async () => `${robot} ${outcome}${others(await call("POST", `v1/robots/${encodeURIComponent(robot)}/${verb}`))}`);
}

const setPaused = (verb) => attempt(byId("pause-outcome"), () => call("POST", `v1/fleet/${verb}`).then(() => ""));

export function showPause({ paused, not_stopped: moving, unheard }) {
  byId("paused").hidden = !paused;
  byId("pause").hidden = paused || !may("operator");
  show(
    byId("pause-state"), "The fleet is paused. ",
    moving.length > 0 && `Not yet stopped: ${moving.join(", ")}. `,
    unheard.length > 0 && `Out of reach, and may be moving: ${unheard.join(", ")}.`,
    !moving.length && !unheard.length && "Every robot has stopped.",
  );
}

export function showFleet() {
  show(
    byId("fleet"),
    html("div", { class: "robot-row axis" }, html("span"), axis()),
    state.robots.map((robot) => html("div", { class: "robot-row", "data-key": robot.id }, summary(robot), track(robot))),
  );
}

function whereabouts({ place, heading, route, online, waits_for: way }) {
  if (!online) return place && `last at ${place}`;
  const passed = route.findLast(({ at }) => at <= state.now)?.place ?? place;
  return [...new Set([passed, heading])].filter(Boolean).join(" → ") + (way ? `, waits for ${way}` : "");
}

function summary(robot) {
  const flags = ["drained", "leaving", "quiet"].filter((flag) => robot[flag]);
  const charge = robot.battery_wh && robot.charge_wh !== null && `${Math.floor((100 * robot.charge_wh) / robot.battery_wh)}%`;
  const button = (action, text, armed) =>
    html("button", { "data-action": action, "data-key": robot.id, "data-armed": armed, "aria-label": armed ? null : `${action} ${robot.id}` }, text);
  const isStuck = !robot.online || (robot.fault && robot.still);
  return html(
    "div", { class: "who" },
    html("strong", {}, robot.id),
    robot.lost ? badge("lost", "late") : robot.fault ? badge("fault", "late") : badge(robot.activity ?? "offline"),
    flags.map((flag) => badge(flag, "waiting")),
    may("operator") && (robot.drained ? button("restore", "Restore") : button("drain", "Drain")),
    html("small", {}, [charge, whereabouts(robot)].filter(Boolean).join(" · ")),
    robot.loads.length > 0 && html("small", { class: "loads" }, "On board:", robot.loads.map((id) => [" ", missionButton(id)])),
    isStuck && robot.holds.length > 0 && html(
      "small", { class: "problem" }, `Holds ${robot.holds.join(", ")} `,
      may("operator") && button("free", `Free ${robot.id}`, "Is it out of the way? Press again"),
    ),
  );
}
