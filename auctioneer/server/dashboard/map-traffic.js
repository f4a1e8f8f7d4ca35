// What moves on a floor plan: robots on their routes, with their loads, and the queues.

import { svg } from "./dom.js";
import { line, overlap } from "./map-floor.js";
import { state } from "./state.js";

const TAG_HEIGHT = 17;
const LETTER_PX = 6.6;
const LONGEST_ID = 6;
const MOST_PIPS = 4;
// Where a tag may go, in its own widths and heights from its robot, the nearest first.
const SPOTS = [0, 1, -1, 2, -2]
  .flatMap((across) => [-0.9, 0.9, -1.9, 1.9, -2.9, 2.9].map((down) => [across, down]))
  .sort((a, b) => Math.hypot(1.5 * a[0], a[1]) - Math.hypot(1.5 * b[0], b[1]));

export function drawTraffic(plan) {
  const robots = state.robots.filter((robot) => robot.online || robot.lost).map((robot) => located(robot, plan.points));
  const here = robots.filter(({ point }) => point && plan.inSight(point));
  const taken = [];
  return [
    svg("g", {}, robots.map((each) => trail(each, plan.points))),
    svg("g", {}, state.ways.flatMap((way) => queues(way, plan, taken))),
    here.map((each) => tag(each, plan, taken)),
  ];
}

// Between reports it is taken to keep to its times, but never to pass a place where it must wait.
function located(robot, points) {
  const { route } = robot;
  const next = route.findIndex(({ at }) => at > state.now);
  const passed = next < 0 ? route.length - 1 : next - 1;
  const [from, to] = [route[passed], route[passed + 1]];
  const ahead = route.slice(passed + 1).map(({ place }) => place);
  const share = from && to ? (state.now - from.at) / (to.at - from.at) : 0;
  const [start, end] = [points.get(from?.place ?? robot.place), points.get(to?.place)];
  const point = start && end ? start.map((value, axis) => value + share * (end[axis] - value)) : share < 0.5 ? start : end;
  return { robot, point, ahead };
}

function trail({ robot, point, ahead }, points) {
  const path = [point, ...ahead.map((place) => points.get(place))];
  const steps = path.map((each, n) => each && `${path[n - 1] ? "L" : "M"}${each}`).filter(Boolean);
  return steps.length > 1 && svg("path", { d: steps.join(""), class: robot.loads.length ? "route loaded" : "route" });
}

// The free spot nearest to `point`, as an offset. It covers a name sooner than another tag.
function spot([x, y], width, plan, taken) {
  const boxAt = ([across, down]) => [x + across * (width + 2) - width / 2, y + down * (TAG_HEIGHT + 1) - TAG_HEIGHT / 2, width, TAG_HEIGHT];
  const covered = (box, others) => others.reduce((sum, other) => sum + overlap(box, other), 0);
  const cost = (box, n) =>
    8 * (covered(box, taken) + width * TAG_HEIGHT - overlap(box, [0, 0, plan.width, plan.height])) + covered(box, plan.labels) + 25 * n;
  const [box] = SPOTS.map(boxAt).map((each, n) => [each, cost(each, n)]).reduce((best, each) => (each[1] < best[1] ? each : best));
  taken.push(box);
  return [box[0] - x, box[1] - y];
}

function tag({ robot, point }, plan, taken) {
  const name = robot.id.length > LONGEST_ID ? `…${robot.id.slice(1 - LONGEST_ID)}` : robot.id;
  const count = robot.loads.length;
  const text = count > MOST_PIPS ? `${name} ×${count}` : name;
  const pips = count > MOST_PIPS ? 0 : count;
  const textWidth = text.length * LETTER_PX + 8;
  const width = textWidth + (pips && pips * 7 + 3);
  const [dx, dy] = spot(point, width, plan, taken);
  const kind = robot.lost || robot.fault ? "late" : robot.waits_for ? "queueing" : robot.activity;
  const facts = [robot.lost ? "lost" : robot.activity, robot.waits_for && `waits for ${robot.waits_for}`, count && `carries ${robot.loads.join(", ")}`];
  return svg(
    "g", { class: `robot ${kind}`, "data-key": robot.id, transform: `translate(${point.join(" ")})` },
    svg("title", {}, `${robot.id}: ${facts.filter(Boolean).join("; ")}`),
    line([0, 0], [dx + width / 2, dy + TAG_HEIGHT / 2], "stem"),
    svg("circle", { r: 3.5 }),
    svg("rect", { x: dx, y: dy, width, height: TAG_HEIGHT, rx: 8 }),
    svg("text", { x: dx + textWidth / 2, y: dy + 12.5 }, text),
    Array.from({ length: pips }, (_, n) => svg("rect", { class: "load", x: dx + textWidth - 1 + 7 * n, y: dy + 5, width: 5, height: 7 })),
  );
}

// One sign at each place where robots stand in line for this way.
function queues(way, plan, taken) {
  const places = way.waiting.map((waiter) => state.robots.find((robot) => robot.id === waiter.robot)?.place);
  return [...new Set(places)].filter((place) => plan.points.has(place) && plan.inSight(plan.points.get(place))).map((place) => {
    const text = `${places.filter((each) => each === place).length} for ${way.name.slice(0, 16)}`;
    const [[x, y], width] = [plan.points.get(place), text.length * 5.8 + 8];
    const [dx, dy] = spot([x, y], width, plan, taken);
    return svg(
      "g", { class: "queue" }, line([x, y], [x + dx + width / 2, y + dy + TAG_HEIGHT / 2], "stem"),
      svg("rect", { x: x + dx, y: y + dy, width, height: TAG_HEIGHT, rx: 3 }), svg("text", { x: x + dx + width / 2, y: y + dy + 12 }, text),
    );
  });
}
