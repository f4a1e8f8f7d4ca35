// Asking for a robot from one place: what, where, and Request. A recent request fills in the first two.

import { attempt, call, randomId } from "./api.js";
import { byId, html, onSubmit, option, show } from "./dom.js";
import { title } from "./place-words.js";
import { state, stations } from "./state.js";
import { clock } from "./time.js";

const REPEATS_SHOWN = 3;

const form = byId("request");
let stops = [];
// Kept until the form changes, so that pressing again after a lost answer cannot double the mission.
let id = null;
let filledFor = [];

const tripKey = (origin, destination) => JSON.stringify([origin, destination]);

export const actions = {
  repeat(key) {
    const { family, priority, origin, destination, stops: via } = JSON.parse(key);
    form.reset();
    for (const radio of form.querySelectorAll("[type=radio]")) {
      radio.checked = radio.value === ({ family, priority }[radio.name] ?? "") || radio.checked;
    }
    form.elements.trip.value = tripKey(origin, destination);
    changed(via);
    byId("ask").focus();
  },
};

function changed(via) {
  [stops, id] = [via, null];
  show(byId("via"), stops.length > 0 && `Calling at ${stops.join(", ")}`);
  show(form.querySelector("output"));
}

form.addEventListener("input", (event) => changed(event.target.name === "trip" ? [] : stops));

onSubmit("request", ({ family, priority, trip }) => {
  const [origin, destination] = JSON.parse(trip);
  id ??= `m-${randomId()}`;
  attempt(form.querySelector("output"), async () => {
    const mission = await call("POST", "v1/missions", { id, family, priority, origin, destination, stops });
    form.reset();
    changed([]);
    return `Requested: ${title(mission)}, due by ${clock(mission.due, { seconds: false })}.`;
  });
});

export function showRequest(recent) {
  if (filledFor[0] !== state.site || filledFor[1] !== state.place) fill();
  const ours = recent.filter((each) => each.requested_by === state.me.name && [each.origin, each.destination].includes(state.place));
  const keys = ours.map(({ family, priority, origin, destination, stops }) => JSON.stringify({ family, priority, origin, destination, stops }));
  const button = (key) => html("button", { type: "button", "data-action": "repeat", "data-key": key }, `Again: ${title(JSON.parse(key))}`);
  show(byId("repeats"), [...new Set(keys)].slice(0, REPEATS_SHOWN).map(button));
}

function fill() {
  const { site, place } = state;
  filledFor = [site, place];
  const chip = (name, value, checked, text = value) =>
    html("label", { "data-key": value }, html("input", { type: "radio", name, value, required: true, checked }), text);
  const families = Object.keys(site.families);
  show(byId("families"), families.map((family) => chip("family", family, families.length === 1)));
  // With no priority a mission weighs 1, so that is the usual one, whatever the site calls it.
  const priorities = Object.keys(site.priorities);
  const usual = priorities.find((name) => site.priorities[name] === 1);
  show(
    byId("priorities"),
    priorities.length > 0 && !usual && chip("priority", "", true, "normal"),
    priorities.map((name) => chip("priority", name, name === usual)),
  );
  const elsewhere = stations().filter((name) => name !== place);
  show(
    form.elements.trip,
    option("", "Choose…"),
    html("optgroup", { label: "Bring here" }, elsewhere.map((name) => option(tripKey(name, place), `From ${name}`))),
    html("optgroup", { label: "Send from here" }, elsewhere.map((name) => option(tripKey(place, name), `To ${name}`))),
    option(tripKey(place, place), "Only here, with nothing to carry"),
  );
}
