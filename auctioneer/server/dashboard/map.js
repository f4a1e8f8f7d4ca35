// One plan for each floor, with every robot at the place that it last reported.

import { byId, html, show, svg } from "./dom.js";
import { state } from "./state.js";

const MARGIN_X = 42;
const MARGIN_Y = 40;
const MOST_LABELS = 40;
const SHOWN_AT_A_PLACE = 3;

let drawn = { site: null, floors: [] };

export function showMap() {
  if (drawn.site !== state.site) {
    drawn = { site: state.site, floors: layOut(state.site) };
    byId("map").replaceChildren(...drawn.floors.map((floor) => floor.figure));
  }
  for (const floor of drawn.floors) show(floor.layer, robotsOn(floor.points));
}

function groupBy(items, keyOf) {
  const groups = new Map();
  for (const item of items) (groups.get(keyOf(item)) ?? groups.set(keyOf(item), []).get(keyOf(item))).push(item);
  return [...groups];
}

function layOut(site) {
  const floors = groupBy(site.places, (place) => place.floor ?? "");
  floors.sort(([a], [b]) => a.localeCompare(b, undefined, { numeric: true }));
  const [width, height] = floors.length > 1 ? [320, 210] : [760, 340];
  return floors.map(([name, places]) => {
    const points = fitted(places, width, height);
    const links = site.links.filter((link) => points.has(link.from) && points.has(link.to));
    const exits = new Map();
    for (const link of site.links.filter((each) => points.has(each.from) !== points.has(each.to))) {
      const place = points.has(link.from) ? link.from : link.to;
      exits.set(place, link.closed || exits.get(place));
    }
    const layer = svg("g");
    const title = name ? `Floor ${name}` : "Site";
    const plan = svg(
      "svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": title },
      links.map((link) => line(points.get(link.from), points.get(link.to), link.closed ? "way closed" : "way")),
      places.map((place) => marker(place, points.get(place.name), exits, places.length <= MOST_LABELS)),
      layer,
    );
    return { points, layer, figure: html("figure", {}, html("figcaption", {}, title), plan) };
  });
}

// The axes are stretched apart, as on a metro map. Places with no coordinates go on a ring.
function fitted(places, width, height) {
  const located = places.every((place) => place.x !== null && place.y !== null);
  const angle = (index) => (2 * Math.PI * index) / places.length;
  const scale = (values, size, margin) => {
    const low = values.reduce((a, b) => Math.min(a, b));
    const span = values.reduce((a, b) => Math.max(a, b)) - low;
    return values.map((value) => (span ? margin + ((value - low) / span) * (size - 2 * margin) : size / 2));
  };
  const xs = scale(places.map((place, index) => (located ? place.x : Math.cos(angle(index)))), width, MARGIN_X);
  const ys = scale(places.map((place, index) => (located ? -place.y : Math.sin(angle(index)))), height, MARGIN_Y);
  return new Map(places.map((place, index) => [place.name, [xs[index], ys[index]]]));
}

const line = ([x1, y1], [x2, y2], kind) => svg("line", { x1, y1, x2, y2, class: kind });

function marker(place, [x, y], exits, labelled) {
  const shape = exits.has(place.name)
    ? svg("rect", { x: -5, y: -5, width: 10, height: 10, class: exits.get(place.name) ? "lift closed" : "lift" })
    : svg("circle", { r: labelled ? 4 : 2, class: place.charger ? "charger" : "place" });
  const label = labelled && svg("text", { y: 17, class: "label" }, shortened(place.name, 16));
  const note = exits.has(place.name) ? " (to other floors)" : place.charger ? " (charger)" : "";
  return svg("g", { transform: `translate(${x} ${y})` }, svg("title", {}, place.name + note), shape, label);
}

const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);

function robotsOn(points) {
  const here = state.robots.filter((robot) => (robot.online || robot.lost) && points.has(robot.place));
  const bound = here.filter((robot) => points.has(robot.heading));
  return [
    bound.map((robot) => line(points.get(robot.place), points.get(robot.heading), "heading")),
    groupBy(here, (robot) => robot.place).map(([place, robots]) => crowd(robots, points.get(place))),
  ];
}

function crowd(robots, [x, y]) {
  const shown = robots.length > SHOWN_AT_A_PLACE ? robots.slice(0, SHOWN_AT_A_PLACE - 1) : robots;
  const tags = shown.map((robot) => [robot.id, robot.lost ? "late" : robot.activity, [robot]]);
  if (shown !== robots) tags.push([`+${robots.length - shown.length}`, "idle", robots.slice(shown.length)]);
  return tags.map(([text, kind, members], index) =>
    svg(
      "g", { class: `robot ${kind}`, transform: `translate(${x + (index - (tags.length - 1) / 2) * 31} ${y - 15})` },
      svg("title", {}, members.map((robot) => `${robot.id}: ${robot.lost ? "lost" : robot.activity}`).join("\n")),
      svg("rect", { x: -15, y: -9, width: 30, height: 17, rx: 8 }),
      svg("text", { y: 3.5 }, text.length > 4 ? `…${text.slice(-3)}` : text),
    ),
  );
}
