// A robot's lane of the timeline. A row's bars of one kind are one polygon, merged to the pixel, so
// the work of drawing depends on the size of the screen and hardly on the number of missions.
"use strict";

// A bar, as lane_data.py packs it.
const [START, END, KIND, FROM, TO, ID, FAMILY, PRIORITY, WISHED, DUE, RESULT, LOAD] = Array(12).keys();
const FILLED = FROM;
// `height` is a share of the row. Late missions keep a least width, to stay in sight from afar.
const KINDS = [
  { label: "On a mission", shade: "mission", height: 1, layer: 1 },
  { label: "Empty trip", shade: "empty", height: 0.53, layer: 0 },
  { label: "Waiting", shade: "waiting", height: 0.53, layer: 0 },
  { label: "Charging", shade: "charging", height: 0.53, layer: 0 },
  { label: "Late mission", shade: "late", height: 1, layer: 2, leastPx: 1 },
  { label: "Cut short", shade: "unserved", height: 1, layer: 2, leastPx: 3 },
  { label: "Queueing", shade: "queue", height: 1, layer: 3, rare: true },
  { label: "Paused, or waiting for a person", shade: "held", height: 1, layer: 3, rare: true },
  { label: "How full it is", shade: "fill", height: 1, layer: 1, rare: true },
];
const TRACK_PX = 9;
const MOST_LANE_PX = 110;
const hasLoads = data.lanes.some(({ fill }) => fill.length);
const mostTracks = Math.max(0, ...data.lanes.map(({ tracks }) => tracks.length));

function lanesHeight() {
  const lanePx = hasLoads ? Math.min(22 + mostTracks * TRACK_PX, MOST_LANE_PX) : 0;
  return Math.max(rowsHeight(data.lanes.length), data.lanes.length * lanePx);
}

// From the top of the lane, as shares of its height: hold-ups, the bars, and how full it is.
function rowsOf({ bars, tracks, holdups, fill, capacity }) {
  const [top, base] = hasLoads ? [0.16, 0.64] : [0.16, 0.84];
  const step = (base - top) / mostTracks;
  return [
    { bars: holdups, top: 0.04, base: top },
    { bars: fill, top: base + 0.05, base: 0.95, capacity },
    ...tracks.map((track, n) => ({ bars: track, top: base - (n + 1) * step, base: base - n * step, gap: 1 })),
    { bars, top, base },
  ].filter((row) => row.bars.length);
}

function kindsInLegend() {
  const bars = data.lanes.flatMap(({ holdups, fill }) => holdups.concat(fill.slice(0, 1)));
  const present = new Set(bars.map((bar) => bar[KIND]));
  return KINDS.filter(({ rare }, kind) => !rare || present.has(kind));
}

// The position of the first bar that ends at or after `seconds`.
function firstEndingAfter(bars, seconds) {
  let [low, high] = [0, bars.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (bars[middle][END] < seconds) low = middle + 1;
    else high = middle;
  }
  return low;
}

function barsBetween(bars, from, to) {
  const first = firstEndingAfter(bars, from);
  let last = first;
  while (last < bars.length && bars[last][START] <= to) last++;
  return bars.slice(first, last);
}

// For each kind, the [left, right] pixels that it covers, and how much of the row's height.
function pixelRuns({ bars, capacity }, toPixel, from, to) {
  const runs = KINDS.map(() => []);
  for (const bar of barsBetween(bars, from, to)) {
    const left = toPixel(Math.max(bar[START], from));
    const width = toPixel(Math.min(bar[END], to)) - left;
    const { height, leastPx = 0 } = KINDS[bar[KIND]];
    const level = capacity ? Math.min(bar[FILLED] / capacity, 1) : height;
    // A gap tells one mission from the next, where there is room for one.
    const right = left + Math.max(width > 6 && !capacity ? width - 1 : width, leastPx);
    const last = runs[bar[KIND]].at(-1);
    if (last && left - last[1] < 0.5 && (level === last[2] || right - last[0] < 1)) {
      [last[1], last[2]] = [Math.max(last[1], right), Math.max(last[2], level)];
    } else runs[bar[KIND]].push([left, right, level]);
  }
  return runs;
}

function drawLane({ coordSys, dataIndex }, api) {
  const [zeroX, middle] = api.coord([toAxis(0), dataIndex]);
  const pixelsPerS = (api.coord([toAxis(DAY_S), dataIndex])[0] - zeroX) / DAY_S;
  const from = (coordSys.x - zeroX) / pixelsPerS;
  const toPixel = (seconds) => zeroX + seconds * pixelsPerS;
  const to = from + coordSys.width / pixelsPerS;
  const toY = (share) => Math.round(middle + ((share - 0.5) * coordSys.height) / data.lanes.length);
  const polygon = (points, shade, z2) =>
    ({ type: "polygon", z2, shape: { points }, style: { fill: colour(shade) } });
  const children = rowsOf(data.lanes[dataIndex]).flatMap((row) => {
    const [rowTop, rowBase] = [toY(row.top), toY(row.base)];
    const ceiling = rowTop + (rowBase - rowTop > 2 ? (row.gap ?? 0) : 0);
    const shapes = pixelRuns(row, toPixel, from, to).map((runs, kind) => {
      const { shade, height, layer } = KINDS[kind];
      const base = Math.round(rowBase - ((rowBase - ceiling) * (1 - height)) / 2);
      const points = runs.flatMap(([l, r, level]) => {
        const top = base - Math.max(Math.round((rowBase - ceiling) * level), 1);
        return [[l, base], [l, top], [r, top], [r, base]];
      });
      return polygon(points, shade, layer);
    });
    const [l, r] = [coordSys.x, coordSys.x + coordSys.width];
    const room = [[l, rowBase], [l, rowTop], [r, rowTop], [r, rowBase]];
    return row.capacity ? [polygon(room, "wash", 0), ...shapes] : shapes;
  });
  return { type: "group", children };
}

// The bar within `reachS` of a moment, in the row `down` the lane or else in its main one.
function barAt(lane, seconds, down, reachS) {
  const distance = (bar) => Math.max(bar[START] - seconds, seconds - bar[END], 0);
  const rows = rowsOf(lane).filter(({ top, base }) => top <= down && down <= base);
  return [...rows, lane].flatMap(({ bars }) =>
    barsBetween(bars, seconds - reachS, seconds + reachS).sort((a, b) => distance(a) - distance(b)))[0];
}

function missionsDuring({ bars, tracks }, bar) {
  const overlaps = (other) => other !== bar && other[START] < bar[END] && other[END] > bar[START];
  const near = [bars, ...tracks].flatMap((row) => barsBetween(row, bar[START], bar[END]));
  return near.filter((other) => other[ID] !== undefined && overlaps(other));
}
