// A robot's plan along time. Missions that overlap get a lane each, above a strip of how full it is.

import { byId, refreshNow, svg } from "./dom.js";
import { state } from "./state.js";
import { clock, localTime } from "./time.js";

// The share of the timeline that lies before now.
const PAST = 0.1;
const TICKS = 3;
const [ONE_LANE_PX, LANE_PX, ALL_LANES_PX, STRIP_PX] = [24, 16, 96, 14];

byId("span").addEventListener("change", refreshNow);

const span = () => Number(byId("span").value);
const share = (at) => Math.min(Math.max(PAST + (at - state.now) / span(), 0), 1);
const percent = (part) => `${(part * 100).toFixed(2)}%`;
const inSight = ({ start, end }) => share(end) > 0 && share(start) < 1;

function ticks() {
  const step = span() / TICKS;
  return Array.from({ length: TICKS }, (_, n) => (Math.ceil((state.now - PAST * span()) / step) + n) * step);
}

export function axis() {
  const shown = ticks().filter((at) => share(at) > 0.04 && share(at) < 0.96);
  return svg("svg", { "aria-hidden": true }, shown.map((at) => svg("text", { x: percent(share(at)), y: 12 }, localTime(at).slice(-8, -3))));
}

const bar = ({ start, end }, attributes, ...content) =>
  inSight({ start, end }) && svg("svg", { x: percent(share(start)), width: percent(Math.max(share(end) - share(start), 0.003)), ...attributes }, content);

const block = (name, { start, end }) => svg("rect", { width: "100%", height: "100%", rx: 4 }, svg("title", {}, `${name}: ${clock(start)} to ${clock(end)}`));

export function track(robot) {
  const entries = inLanes(robot.timetable.filter(inSight));
  const lanes = entries.reduce((most, entry) => Math.max(most, entry.lane + 1), 1);
  const lanePx = lanes === 1 ? ONE_LANE_PX : Math.min(LANE_PX, ALL_LANES_PX / lanes);
  const bottom = 3 + lanes * lanePx;
  const shares = robot.timetable.some((entry) => entry.room < robot.capacity);
  const rule = (at, kind) => svg("line", { x1: percent(share(at)), x2: percent(share(at)), y2: "100%", class: kind });
  const mission = (entry) => {
    const y = 3 + entry.lane * lanePx;
    return [
      entry.trip_s > 0 && !entry.lane &&
        bar({ start: entry.start - entry.trip_s, end: entry.start }, { class: "trip" }, svg("rect", { y: y + lanePx / 2 - 2, width: "100%", height: 4 })),
      bar(
        entry, { y, height: lanePx, class: kindOf(robot, entry), "data-action": "openStory", "data-key": entry.mission },
        block(entry.mission, entry), lanePx >= 12 && svg("text", { x: 5, y: lanePx / 2 + 4 }, entry.mission),
      ),
    ];
  };
  return svg(
    "svg", { class: "track", height: bottom + 3 + (shares ? STRIP_PX : 0), role: "img", "aria-label": `Plan: ${robot.plan.join(", ") || "empty"}` },
    ticks().map((at) => rule(at, "tick")),
    robot.charges.map((stay) => bar(stay, { y: 3, height: lanes * lanePx, class: "charging" }, block(`Charging at ${stay.place}`, stay))),
    entries.map(mission),
    shares && fullness(entries).map((part) => strip(part, robot.capacity, bottom + 1)),
    rule(state.now, "now"),
  );
}

const kindOf = (robot, entry) => (entry.late_s >= 1 ? "late" : robot.under_way.includes(entry.mission) ? "running" : "assigned");

function inLanes(timetable) {
  const freeFrom = [];
  return timetable.toSorted((a, b) => a.start - b.start).map((entry) => {
    const free = freeFrom.findIndex((at) => at <= entry.start + 0.5);
    const lane = free < 0 ? freeFrom.length : free;
    freeFrom[lane] = entry.end;
    return { ...entry, lane };
  });
}

function fullness(entries) {
  const moments = [...new Set(entries.flatMap(({ start, end }) => [start, end]))].sort((a, b) => a - b);
  const roomAt = (at) => entries.reduce((sum, entry) => sum + (entry.start <= at && at < entry.end ? entry.room : 0), 0);
  return moments.slice(1).map((end, n) => ({ start: moments[n], end, room: roomAt(moments[n]) })).filter((part) => part.room > 0);
}

function strip(part, capacity, y) {
  const [filled, text] = [Math.min(part.room / capacity, 1), `${Number(part.room.toFixed(2))}/${capacity}`];
  return bar(
    part, { y, height: STRIP_PX, class: "full" },
    svg("rect", { y: percent(1 - filled), width: "100%", height: percent(filled) }), svg("title", {}, `${text} full`),
    share(part.end) - share(part.start) > 0.05 && svg("text", { x: 3, y: STRIP_PX - 3 }, text),
  );
}
