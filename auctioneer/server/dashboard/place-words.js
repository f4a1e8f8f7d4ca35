// A mission in plain words, as seen from one place.

import { state } from "./state.js";
import { capital, isInPlace } from "./words.js";

const at = (place) => (place === state.place ? "here" : `at ${place}`);

export const isLeaving = ({ origin, destination }) => origin === state.place && destination !== state.place;

export function title({ family, priority, origin, destination, stops }) {
  const urgent = state.site.priorities[priority] > 1 && priority;
  const what = capital([urgent, family ?? "delivery"].filter(Boolean).join(" "));
  const via = stops.length ? ` via ${stops.join(", ")}` : "";
  if (origin === destination) return `${what} ${at(origin)}${via}`;
  const from = origin === state.place ? "" : ` from ${origin}`;
  return `${what}${from}${destination === state.place ? "" : ` to ${destination}`}${via}`;
}

export function progress(mission) {
  const { status, phase, robot, origin, destination } = mission;
  const inPlace = isInPlace(mission);
  if (status === "interrupted") return "Held up. An operator has to look into it";
  if (mission.returning) return `Being taken back to ${origin}`;
  if (status === "cancelled") return mission.carrier ? `Cancelled. It is still on robot ${mission.carrier}, until an operator decides` : "Cancelled";
  if (status === "waiting") return mission.reason.startsWith("waits for mission") ? `Waiting its turn after ${mission.after}` : "Waiting for a robot";
  return {
    queued: `Robot ${robot} will do it`,
    approaching: inPlace ? `Robot ${robot} is on its way` : `Robot ${robot} is on its way to collect it`,
    loading: inPlace ? `Robot ${robot} is ${at(origin)}` : `Being loaded ${at(origin)}`,
    carrying: `On its way, on robot ${robot}`,
    unloading: `Being unloaded ${at(destination)}`,
    awaiting_confirmation: `Robot ${robot} is waiting for someone ${at(mission.awaiting?.place)}`,
  }[phase] ?? `With robot ${robot}`;
}

export function trouble({ status, is_held_up: isHeldUp, late_s: lateS, awaiting }) {
  if (isHeldUp && status === "waiting") return "No robot can take it just now. The operators have an alert.";
  if (status === "interrupted" || status === "cancelled" || awaiting) return null;
  if (isHeldUp) return "Its robot is held up, so the time may be wrong.";
  return lateS >= 60 && `About ${Math.round(lateS / 60)} min late`;
}

export function ending({ status, reason, origin, destination }) {
  if (status === "done") return origin === destination ? "Done" : "Delivered";
  return status === "cancelled" ? "Cancelled" : `Not done: ${reason}`;
}

export function cancelEffects(mission) {
  const { custody, robot, origin, followers, shares_with: others } = mission;
  const aboard = !isInPlace(mission) && (custody !== "origin" || mission.phase === "loading");
  const load = mission.on_cancel === "return"
    ? `It is already on robot ${robot}, which will take it back to ${origin}.`
    : `It is already on robot ${robot}, and an operator will have to decide what happens to it.`;
  return [
    aboard && load,
    aboard && others > 0 && `That may delay ${others === 1 ? "the other load" : `${others} other loads`} on that robot.`,
    followers.length > 0 && `These come after it, and will be called off too: ${followers.join(", ")}.`,
    !aboard && !followers.length && "Nothing else is affected.",
  ].filter(Boolean);
}
