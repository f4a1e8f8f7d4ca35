// The request form.

import { Refused, attempt, call, randomId } from "./api.js";
import { byId, html, missionButton, onSubmit, show } from "./dom.js";
import { state } from "./state.js";
import { clock, localTime } from "./time.js";

// A time of day further back than this means tomorrow.
const RECENT_S = 2 * 3600;
const DAY_MS = 86400e3;

const form = byId("request");
let stops = [];
// Kept until the form changes, so that pressing again after a lost answer cannot double the mission.
let id = null;

export const actions = {
  addStop() {
    const picker = form.elements.stop;
    if (picker.value) setStops([...stops, picker.value]);
    picker.value = "";
  },
  removeStop: (index) => setStops(stops.filter((_, n) => n !== Number(index))),
};

function setStops(places) {
  [stops, id] = [places, null];
  const remove = (index) => html("button", { type: "button", "data-action": "removeStop", "data-key": index }, "Remove");
  show(byId("stops"), stops.map((place, index) => html("li", {}, place, " ", remove(index))));
}

form.addEventListener("input", () => (id = null));

onSubmit("request", ({ family, origin, destination, priority, after, cron, date, time }) => {
  actions.addStop();
  const work = { family, origin, destination, priority, stops };
  id ??= randomId();
  attempt(form.querySelector("output"), async () => {
    if (cron.trim() && (time || after.trim())) throw new Refused(422, "A repeating mission takes no time of its own, and follows no other.");
    const outcome = cron.trim() ? await recur(work, cron, date) : await ask({ ...work, after: after.trim(), [date]: time && next(time) });
    form.reset();
    setStops([]);
    return outcome;
  });
});

async function ask(fields) {
  const mission = await call("POST", "v1/missions", { id: `m-${id}`, ...fields });
  return ["Recorded as ", missionButton(mission.id), `, due ${clock(mission.due)}.`];
}

async function recur(mission, cron, sets) {
  const added = await call("POST", "v1/recurring", { id: `every-${id}`, cron, sets, mission });
  return `${added.in_words}. The next is at ${clock(added.next)}.`;
}

function next(time) {
  const [day, since] = localTime(state.now - RECENT_S).split(" ");
  const following = new Date(Date.parse(day) + DAY_MS).toISOString().slice(0, 10);
  return `${time >= since.slice(0, 5) ? day : following}T${time}`;
}
