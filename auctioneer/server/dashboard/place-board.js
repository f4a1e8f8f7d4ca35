// What is coming to a place and leaving it, and the buttons that confirm and cancel.

import { attempt, call, others } from "./api.js";
import { byId, html, show } from "./dom.js";
import { cancelEffects, ending, isLeaving, progress, title, trouble } from "./place-words.js";
import { state } from "./state.js";
import { clock } from "./time.js";
import { isInPlace } from "./words.js";

const EARLIER_SHOWN = 6;
const ENDED = ["done", "cancelled", "rejected"];

let open = new Map();
let doomed = null;

export const actions = {
  // The key names the end too, so that a late press cannot confirm the next wait.
  confirm(key) {
    const [id, at] = JSON.parse(key);
    order("POST", id, "/confirm", { at }, "Confirmed");
  },
  askToCancel(id) {
    doomed = id;
    showCancelling();
    byId("cancelling").showModal();
  },
  keep: () => byId("cancelling").close(),
  cancel() {
    byId("cancelling").close();
    order("DELETE", doomed, "", undefined, "Cancelled");
  },
};

function order(method, id, tail, body, verb) {
  const name = title(open.get(id));
  // The button is about to go, and a keyboard would lose its place with it.
  byId("outcome").focus();
  attempt(byId("outcome"), async () => {
    const answer = await call(method, `v1/missions/${encodeURIComponent(id)}${tail}`, body);
    return `${verb}: ${name}.${others(answer)}`;
  });
}

export function showBoard(missions, recent) {
  open = new Map(missions.map((mission) => [mission.id, mission]));
  const waiting = missions.filter((mission) => mission.awaiting?.place === state.place);
  const list = (items, none) => (items.length ? items : html("li", { class: "empty" }, none));
  document.title = `${waiting.length ? "Robot waiting · " : ""}${state.place}`;
  show(byId("news"), waiting.map((mission) => `Robot ${mission.robot} is waiting here: ${title(mission)}. `).join(""));
  show(byId("waiting"), waiting.map(arrival));
  show(byId("coming"), list(missions.filter((mission) => !isLeaving(mission)).map(row), "Nothing is on its way."));
  show(byId("leaving"), list(missions.filter(isLeaving).sort((a, b) => hasLeft(a) - hasLeft(b)).map(row), "Nothing is due to leave."));
  const ended = recent.filter((mission) => ENDED.includes(mission.status) && !open.has(mission.id));
  show(byId("earlier"), list(ended.slice(0, EARLIER_SHOWN).map(earlier), "Nothing yet."));
  if (byId("cancelling").open) showCancelling();
}

const hasLeft = (mission) => mission.custody !== "origin";

function arrival(mission) {
  const { at, since } = mission.awaiting;
  const verb = isInPlace(mission) ? "Confirm" : at === "origin" ? "Confirm it is loaded" : "Confirm it is received";
  const key = JSON.stringify([mission.id, at]);
  return html(
    "div", { class: "card arrival", "data-key": key },
    html("h2", {}, `Robot ${mission.robot} is waiting here`),
    html("p", {}, html("strong", {}, title(mission))),
    html("p", {}, `${mission.id}, since ${clock(since, { seconds: false })}`),
    mission.may_confirm
      ? html("button", { "data-action": "confirm", "data-key": key, "aria-label": `${verb}: ${title(mission)}` }, verb)
      : html("p", { class: "problem" }, "This screen may not confirm it. Ask whoever requested it, or an operator."),
  );
}

function row(mission) {
  return html(
    "li", { class: "delivery", "data-key": mission.id },
    html("div", { class: "when" }, when(mission)),
    html(
      "div", {}, html("strong", {}, title(mission)), html("p", {}, progress(mission)),
      trouble(mission) && html("p", { class: "problem" }, trouble(mission)),
      html("small", {}, mission.id),
    ),
    mission.may_cancel && html(
      "button", { "data-action": "askToCancel", "data-key": mission.id, "aria-label": `Cancel ${title(mission)}, ${mission.id}` }, "Cancel",
    ),
  );
}

function when({ expected, expected_at: place, awaiting }) {
  if (awaiting?.place === place) return html("strong", {}, place === state.place ? "Now" : "There");
  if (expected === null) return html("small", {}, "No time yet");
  const minutes = Math.ceil((expected - state.now) / 60);
  const lead = place !== state.place ? "arrives" : minutes > 90 ? "expected" : minutes > 0 ? `in ${minutes} min` : "about now";
  const [time, date] = clock(expected, { seconds: false }).split(" ").reverse();
  return [html("strong", {}, time), " ", html("small", {}, date ?? lead)];
}

const earlier = (mission) =>
  html(
    "li", { "data-key": mission.id }, `${title(mission)}: `,
    html("span", { class: mission.status === "rejected" && "problem" }, ending(mission)),
    mission.status === "done" && ` ${clock(mission.end, { seconds: false })}`,
  );

// Kept up to date while it is open: the load may go on board as the reader hesitates.
function showCancelling() {
  const mission = open.get(doomed);
  if (!mission?.may_cancel) return byId("cancelling").close();
  show(byId("cancelling-title"), `Cancel “${title(mission)}”?`);
  show(byId("effects"), cancelEffects(mission).map((text) => html("p", {}, text)));
}
