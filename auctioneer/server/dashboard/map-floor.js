// What stands still on a floor plan: places, links and closures.

import { svg } from "./dom.js";

const MARGIN_PX = [44, 32];
// The axes are stretched apart, as on a metro map, but only so far that the floor keeps its look.
const MOST_STRETCH = 2.5;
const LETTER_PX = 5.8;
const LONGEST_LABEL = 24;
// Names may cover this share of a plan. More of them appear as it is enlarged.
const MOST_COVER = 0.08;
const FEW_PLACES = 20;

export function floorsOf(site) {
  const floorOf = new Map(site.places.map((place) => [place.name, place.floor ?? ""]));
  const names = [...new Set(floorOf.values())].sort((a, b) => a.localeCompare(b, undefined, { numeric: true }));
  return names.map((name) => {
    const here = (place) => floorOf.get(place) === name;
    const places = site.places.filter((place) => here(place.name));
    const links = site.links.filter((link) => here(link.from) && here(link.to));
    const exits = new Map();
    for (const link of site.links.filter((each) => here(each.from) !== here(each.to))) {
      const place = here(link.from) ? link.from : link.to;
      exits.set(place, link.closed || exits.get(place));
    }
    return { title: name ? `Floor ${name}` : "Site", places, links, exits, ...shares(places), ends: deadEnds(places, links) };
  });
}

// Each place as shares of the floor's extent. Places with no coordinates go on a ring.
function shares(places) {
  const located = places.every((place) => place.x !== null && place.y !== null);
  const angle = (index) => (2 * Math.PI * index) / places.length;
  const raw = places.map((place, index) => (located ? [place.x, -place.y] : [Math.cos(angle(index)), Math.sin(angle(index))]));
  const low = [0, 1].map((axis) => raw.reduce((least, point) => Math.min(least, point[axis]), Infinity));
  const extent = [0, 1].map((axis) => raw.reduce((most, point) => Math.max(most, point[axis] - low[axis]), 0));
  const share = (point) => point.map((value, axis) => (extent[axis] ? (value - low[axis]) / extent[axis] : 0.5));
  return { extent, shares: new Map(places.map((place, index) => [place.name, share(raw[index])])) };
}

function deadEnds(places, links) {
  const neighbours = new Map(places.map((place) => [place.name, new Set()]));
  for (const { from, to } of links) {
    neighbours.get(from).add(to);
    neighbours.get(to).add(from);
  }
  return new Set([...neighbours].filter(([, others]) => others.size < 2).map(([name]) => name));
}

export function project({ shares, extent }, { zoom, x, y }, width, height) {
  const room = [width, height].map((size, axis) => Math.max(size - 2 * MARGIN_PX[axis], 1));
  const scale = Math.min(room[0] / extent[0], room[1] / extent[1]) * MOST_STRETCH;
  const span = room.map((size, axis) => Math.min(size, scale * extent[axis]) || size);
  const point = ([across, down]) => [width / 2 + (across - x) * span[0] * zoom, height / 2 + (down - y) * span[1] * zoom];
  const inSight = ([px, py]) => px >= 0 && px <= width && py >= 0 && py <= height;
  return { span, width, height, inSight, points: new Map([...shares].map(([name, share]) => [name, point(share)])) };
}

export const line = ([x1, y1], [x2, y2], kind) => svg("line", { x1, y1, x2, y2, class: kind });

// The area that two boxes of [x, y, width, height] share.
export const overlap = (a, b) =>
  Math.max(Math.min(a[0] + a[2], b[0] + b[2]) - Math.max(a[0], b[0]), 0) * Math.max(Math.min(a[1] + a[3], b[1] + b[3]) - Math.max(a[1], b[1]), 0);

// It leaves the labels' boxes in `plan.labels`, for the robots to keep clear of.
export function drawFloor(plan) {
  const { floor, points, inSight } = plan;
  const places = floor.places.filter((place) => inSight(points.get(place.name)));
  const kind = (link) => (link.closed ? "way closed" : link.shared ? "way shared" : "way");
  plan.labels = [];
  return svg(
    "g", {},
    floor.links.map((link) => line(points.get(link.from), points.get(link.to), kind(link))),
    places.map((place) => marker(place, points.get(place.name), floor)),
    places.sort((a, b) => rank(a, floor) - rank(b, floor)).map((place) => label(place, plan)),
  );
}

// Lifts and rooms are named first. Junctions, which an imported map numbers, only once it is zoomed.
function rank({ name, charger, parking, capacity }, { ends, exits }) {
  const numbered = /-\d+$/.test(name);
  if (exits.has(name) || capacity || (ends.has(name) && !numbered)) return 0;
  return charger || parking || !numbered ? 1 : 2;
}

function label(place, plan) {
  const [x, y] = plan.points.get(place.name);
  const name = place.inside ?? place.name;
  const text = name.length > LONGEST_LABEL ? `${name.slice(0, LONGEST_LABEL - 1)}…` : name;
  const width = text.length * LETTER_PX + 4;
  const left = Math.min(Math.max(x - width / 2, 0), plan.width - width);
  const isJunction = rank(place, plan.floor) === 2;
  const cover = plan.labels.reduce((sum, box) => sum + box[2] * box[3], 0) / (plan.width * plan.height);
  const isSparse = plan.floor.places.length <= FEW_PLACES;
  if (!isSparse && (cover > MOST_COVER || (isJunction && plan.view.zoom < 2))) return null;
  const ample = isJunction && !isSparse ? 22 : 0;
  const isFree = (top) => !plan.labels.some((box) => overlap(box, [left - ample, top - ample, width + 2 * ample, 12 + 2 * ample]));
  const top = [y + 6, y - 18].find(isFree);
  if (top === undefined) return null;
  plan.labels.push([left, top, width, 12]);
  return svg("text", { x: left + width / 2, y: top + 10, class: "label" }, text);
}

function marker(place, [x, y], floor) {
  const { exits } = floor;
  const shape = exits.has(place.name)
    ? svg("rect", { x: -5, y: -5, width: 10, height: 10, class: exits.get(place.name) ? "lift closed" : "lift" })
    : svg("circle", { r: rank(place, floor) === 2 ? 2 : 4, class: place.charger ? "charger" : "place" });
  const notes = [exits.has(place.name) && "to other floors", place.charger && "charger", place.parking && "parking", place.capacity && `holds ${place.capacity}`];
  return svg("g", { transform: `translate(${x} ${y})` }, svg("title", {}, [place.name, ...notes].filter(Boolean).join(", ")), shape);
}
