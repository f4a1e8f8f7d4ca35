// The timeline: its axis, zoom, pointer and search. lanes.js draws the bars.
"use strict";

const DAY_S = 86400;
const LEAST_VIEW_S = 10;
const POINTER_REACH_PX = 3;
const IDS_LISTED = 8;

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

function barCard(lane, bar) {
  const { robot, capacity } = lane;
  const [from, to] = [data.names[bar[FROM]], data.names[bar[TO]]];
  const { label, shade } = KINDS[bar[KIND]];
  const ofRoom = (load) => `${number(load, 2)} of ${number(capacity, 2)}`;
  const company = missionsDuring(lane, bar).map((other) => other[ID]);
  const more = company.length > IDS_LISTED ? ` and ${company.length - IDS_LISTED} more` : "";
  const listed = company.slice(0, IDS_LISTED).join(", ") + more;
  const rows = [
    ["Robot", robot],
    from === to ? [shade === "queue" ? "Way" : "Place", from] : ["Route", `${from} → ${to}`],
    ["Start", moment(bar[START])],
    ["End", `${moment(bar[END])} (${duration(bar[END] - bar[START])})`],
  ];
  if (shade === "fill") {
    return card(`On board: ${ofRoom(bar[FILLED])}`, [rows[0], ["Missions", listed], ...rows.slice(2)]);
  }
  if (shade === "held") return card(from ? "Waiting for a person" : "Paused", rows);
  if (bar[ID] === undefined) return card(label, rows);
  const done = typeof bar[RESULT] === "number";
  const late = shade === "late";
  return card(bar[ID], [
    ["Family", data.names[bar[FAMILY]]],
    ["Priority", data.names[bar[PRIORITY]]],
    ...rows,
    ["Load", bar[LOAD] && ofRoom(bar[LOAD])],
    ["Rides with", listed],
    ["Preferred start", moment(bar[WISHED])],
    ["Due", moment(bar[DUE])],
    ["Result", !done ? bar[RESULT] : late ? `${duration(bar[END] - bar[DUE])} late` : "on time"],
    ["Cost", done && bar[RESULT] && number(bar[RESULT], 2)],
  ]);
}

class Timeline {
  constructor() {
    this.first = Math.min(0, ...data.lanes.map(({ bars }) => bars[0]?.[START] ?? 0));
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
      height: lanesHeight() + 76,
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
    if (!data.lanes[lane]) return;
    const middle = this.chart.convertToPixel("grid", [at, lane])[1];
    const { height } = this.chart.getModel().getComponent("grid").coordinateSystem.getRect();
    const down = 0.5 + ((y - middle) * data.lanes.length) / height;
    const bar = barAt(data.lanes[lane], fromAxis(at), down, (reach - at) / 1000);
    if (bar) this.describe(data.lanes[lane], bar, x, y);
  }

  describe(lane, bar, x, y) {
    const { details } = this;
    const { left, top } = this.chart.getDom().getBoundingClientRect();
    details.replaceChildren(barCard(lane, bar));
    details.hidden = false;
    const beside = (at, size, room) => Math.max(at + 14 + size < room ? at + 14 : at - 14 - size, 0);
    details.style.left = `${beside(left + x, details.offsetWidth, innerWidth)}px`;
    details.style.top = `${beside(top + y, details.offsetHeight, innerHeight)}px`;
  }

  // Zooms to a mission and the wait before it. False if no robot started it.
  find(id) {
    const barIn = ({ bars, tracks }) => [bars, ...tracks].flat().findLast((bar) => bar[ID] === id);
    const lane = data.lanes.findIndex(barIn);
    if (lane < 0) return false;
    const bar = barIn(data.lanes[lane]);
    const from = Math.min(bar[START], bar[WISHED]);
    const margin = Math.max((bar[END] - from) / 2, 60);
    this.show(from - margin, bar[END] + margin);
    const [x, y] = this.chart.convertToPixel("grid", [toAxis((bar[START] + bar[END]) / 2), lane]);
    scrollBy(0, this.chart.getDom().getBoundingClientRect().top + y - innerHeight / 2);
    this.describe(data.lanes[lane], bar, x, y);
    return true;
  }
}

const timeline = new Timeline();

for (const { label, shade } of kindsInLegend()) {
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
