// The timeline. A robot's bars of one kind are one polygon, merged to the pixel, so the work of
// drawing depends on the size of the screen and hardly on the number of missions.
"use strict";

// A bar, as chart_data.py packs it.
const [START, END, KIND, FROM, TO, ID, FAMILY, PRIORITY, WISHED, DUE, RESULT] = Array(11).keys();
// Late missions keep a least width, to stay in sight however far out the view is.
const KINDS = [
  { label: "On a mission", shade: "mission", height: 0.68, layer: 1 },
  { label: "Empty trip", shade: "empty", height: 0.36, layer: 0 },
  { label: "Waiting", shade: "waiting", height: 0.36, layer: 0 },
  { label: "Charging", shade: "charging", height: 0.36, layer: 0 },
  { label: "Late mission", shade: "late", height: 0.68, layer: 2, leastPx: 1 },
  { label: "Cut short", shade: "unserved", height: 0.68, layer: 2, leastPx: 3 },
];
const DAY_S = 86400;
const LEAST_VIEW_S = 10;
const POINTER_REACH_PX = 3;

const wallClock = new Intl.DateTimeFormat("sv-SE", {
  timeZone: data.zone ?? "UTC", dateStyle: "short", timeStyle: "medium",
});

// The day and the time of day, for seconds from the run's start.
function dayAndTime(seconds) {
  const at = Math.round(data.zero + seconds);
  const [day, time] = wallClock.format(at * 1000).split(" ");
  return [data.zone ? day : `day ${number(Math.floor(at / DAY_S) + 1)}`, time];
}

const withinFirstDay = !data.zone && data.zero >= 0 && data.zero + data.span_s < DAY_S;
const moment = (seconds) => dayAndTime(seconds).slice(withinFirstDay ? 1 : 0).join(" ");

// The axis counts in local time, so that its ticks fall on round hours at the site.
const axisZeroS = data.zone
  ? Date.parse(`${dayAndTime(0).join("T")}Z`) / 1000 + data.zero - Math.round(data.zero)
  : data.zero;
const toAxis = (seconds) => (axisZeroS + seconds) * 1000;
const fromAxis = (value) => value / 1000 - axisZeroS;

function tickLabel(value) {
  const [day, time] = dayAndTime(fromAxis(value));
  return time === "00:00:00" && !withinFirstDay ? day : time.replace(/:00$/, "");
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

// For each kind, the [left, right] pixels that it covers.
function pixelRuns(bars, toPixel, from, to) {
  const runs = KINDS.map(() => []);
  for (let i = firstEndingAfter(bars, from); i < bars.length && bars[i][START] <= to; i++) {
    const bar = bars[i];
    const left = toPixel(Math.max(bar[START], from));
    const width = toPixel(Math.min(bar[END], to)) - left;
    // A gap tells one mission from the next, where there is room for one.
    const right = left + Math.max(width > 6 ? width - 1 : width, KINDS[bar[KIND]].leastPx ?? 0);
    const last = runs[bar[KIND]].at(-1);
    if (last && left - last[1] < 0.5) last[1] = Math.max(last[1], right);
    else runs[bar[KIND]].push([left, right]);
  }
  return runs;
}

function drawLane({ coordSys, dataIndex }, api) {
  const [zeroX, middle] = api.coord([toAxis(0), dataIndex]);
  const pixelsPerS = (api.coord([toAxis(DAY_S), dataIndex])[0] - zeroX) / DAY_S;
  const from = (coordSys.x - zeroX) / pixelsPerS;
  const toPixel = (seconds) => zeroX + seconds * pixelsPerS;
  const to = from + coordSys.width / pixelsPerS;
  const children = pixelRuns(data.lanes[dataIndex].bars, toPixel, from, to).map((runs, kind) => {
    const { shade, height, layer } = KINDS[kind];
    const half = (coordSys.height / data.lanes.length) * height * 0.5;
    const [top, base] = [Math.round(middle - half), Math.round(middle + half)];
    const points = runs.flatMap(([l, r]) => [[l, base], [l, top], [r, top], [r, base]]);
    return { type: "polygon", z2: layer, shape: { points }, style: { fill: colour(shade) } };
  });
  return { type: "group", children };
}

function barCard(robot, bar) {
  const [from, to] = [data.names[bar[FROM]], data.names[bar[TO]]];
  const rows = [
    ["Robot", robot],
    from === to ? ["Place", from] : ["Route", `${from} → ${to}`],
    ["Start", moment(bar[START])],
    ["End", `${moment(bar[END])} (${duration(bar[END] - bar[START])})`],
  ];
  if (bar[ID] === undefined) return card(KINDS[bar[KIND]].label, rows);
  const done = typeof bar[RESULT] === "number";
  const late = KINDS[bar[KIND]].shade === "late";
  return card(bar[ID], [
    ["Family", data.names[bar[FAMILY]]],
    ["Priority", data.names[bar[PRIORITY]]],
    ...rows,
    ["Preferred start", moment(bar[WISHED])],
    ["Due", moment(bar[DUE])],
    ["Result", !done ? bar[RESULT] : late ? `${duration(bar[END] - bar[DUE])} late` : "on time"],
    ["Cost", done && bar[RESULT] && number(bar[RESULT], 2)],
  ]);
}

class Timeline {
  constructor() {
    const lanes = data.lanes.filter(({ bars }) => bars.length);
    this.first = Math.min(0, ...lanes.map(({ bars }) => bars[0][START]));
    this.last = Math.max(data.span_s, this.first + LEAST_VIEW_S);
    this.details = document.getElementById("details");
    this.chart = drawChart("timeline", this.options());
    this.chart.on("datazoom", () => this.viewChanged());
    this.chart.getZr().on("mousemove", ({ offsetX, offsetY }) => this.point(offsetX, offsetY));
    this.chart.getZr().on("globalout", () => (this.details.hidden = true));
    this.viewChanged();
  }

  options() {
    const zoom = { filterMode: "none", minValueSpan: LEAST_VIEW_S * 1000 };
    return {
      height: rowsHeight(data.lanes.length) + 76,
      useUTC: true,
      legend: { show: false },
      grid: { left: 4, right: 20, top: 24, bottom: 44 },
      xAxis: axis({
        type: "time", position: "top", min: toAxis(this.first), max: toAxis(this.last),
        splitNumber: 10,
        splitLine: { show: true, lineStyle: { color: colour("rule") } },
        axisLabel: { formatter: tickLabel },
      }),
      yAxis: nameAxis(data.lanes.map(({ robot }) => robot), {
        splitArea: { show: true, areaStyle: { color: [colour("stripe"), "transparent"] } },
      }),
      dataZoom: [
        { ...zoom, type: "inside", zoomOnMouseWheel: "ctrl" },
        {
          ...zoom, type: "slider", height: 18, bottom: 12, brushSelect: false,
          showDataShadow: false, showDetail: false, borderColor: colour("rule"),
          backgroundColor: colour("stripe"), fillerColor: `${colour("mission")}33`,
          handleSize: "120%", handleStyle: { color: colour("card"), borderColor: colour("muted") },
        },
      ],
      series: [{
        type: "custom", silent: true, clip: true, renderItem: drawLane,
        encode: { x: 0, y: 1 }, data: data.lanes.map((_, lane) => [toAxis(0), lane]),
      }],
    };
  }

  get view() {
    const { start, end } = this.chart.getOption().dataZoom[0];
    return [start, end].map((share) => this.first + ((this.last - this.first) * share) / 100);
  }

  viewChanged() {
    const [from, to] = this.view;
    document.getElementById("window").value = `Showing ${moment(from)} to ${moment(to)}.`;
    this.details.hidden = true;
  }

  show(from, to) {
    this.chart.dispatchAction({ type: "dataZoom", startValue: toAxis(from), endValue: toAxis(to) });
  }

  zoom(factor) {
    const [from, to] = this.view;
    const reach = Math.max((to - from) / factor, LEAST_VIEW_S) / 2;
    this.show((from + to) / 2 - reach, (from + to) / 2 + reach);
  }

  point(x, y) {
    this.details.hidden = true;
    if (!this.chart.containPixel("grid", [x, y])) return;
    const [[at, lane], [reach]] = [x, x + POINTER_REACH_PX].map((pixel) =>
      this.chart.convertFromPixel("grid", [pixel, y]));
    const { robot, bars = [] } = data.lanes[lane] ?? {};
    const seconds = fromAxis(at);
    const next = firstEndingAfter(bars, seconds);
    const distance = (bar) => Math.max(bar[START] - seconds, seconds - bar[END], 0);
    const [bar] = bars.slice(Math.max(next - 1, 0), next + 1).sort((a, b) => distance(a) - distance(b));
    if (bar && distance(bar) <= (reach - at) / 1000) this.describe(robot, bar, x, y);
  }

  describe(robot, bar, x, y) {
    const { details } = this;
    const { left, top } = this.chart.getDom().getBoundingClientRect();
    details.replaceChildren(barCard(robot, bar));
    details.hidden = false;
    const beside = (at, size, room) => Math.max(at + 14 + size < room ? at + 14 : at - 14 - size, 0);
    details.style.left = `${beside(left + x, details.offsetWidth, innerWidth)}px`;
    details.style.top = `${beside(top + y, details.offsetHeight, innerHeight)}px`;
  }

  // Zooms to a mission and the wait before it. False if no robot started it.
  find(id) {
    const lane = data.lanes.findIndex(({ bars }) => bars.some((bar) => bar[ID] === id));
    if (lane < 0) return false;
    const { robot, bars } = data.lanes[lane];
    const bar = bars.find((bar) => bar[ID] === id);
    const from = Math.min(bar[START], bar[WISHED]);
    const margin = Math.max((bar[END] - from) / 2, 60);
    this.show(from - margin, bar[END] + margin);
    const [x, y] = this.chart.convertToPixel("grid", [toAxis((bar[START] + bar[END]) / 2), lane]);
    scrollBy(0, this.chart.getDom().getBoundingClientRect().top + y - innerHeight / 2);
    this.describe(robot, bar, x, y);
    return true;
  }
}

const timeline = new Timeline();

for (const { label, shade } of KINDS) {
  const swatch = element("i");
  swatch.style.background = colour(shade);
  document.getElementById("timeline-legend").append(element("li", swatch, label));
}
document.getElementById("zoom-in").onclick = () => timeline.zoom(2);
document.getElementById("zoom-out").onclick = () => timeline.zoom(0.5);
document.getElementById("zoom-reset").onclick = () => timeline.show(timeline.first, timeline.last);
for (const link of document.querySelectorAll("[data-mission]")) {
  link.onclick = () => timeline.find(link.dataset.mission);
}
// The chart would swallow every turn of the wheel, and the page could not scroll past it.
document.getElementById("timeline-section").addEventListener("wheel", (event) => {
  timeline.details.hidden = true;
  if (!event.ctrlKey) event.stopPropagation();
}, { capture: true, passive: true });

const finder = document.querySelector("#find input");
finder.oninput = () => finder.setCustomValidity("");
finder.form.onsubmit = (event) => {
  event.preventDefault();
  if (timeline.find(finder.value.trim())) return;
  finder.setCustomValidity("No robot started a mission with this id.");
  finder.reportValidity();
};
