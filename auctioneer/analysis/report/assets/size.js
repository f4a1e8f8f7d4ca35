// Service against fleet size, with the band between the worst and the best noisy replay.
"use strict";

const points = (value) =>
  data.curve.map((point) => [point.robots, value(point)]).filter(([, share]) => share !== null);

function line(name, shade, value, options) {
  const itemStyle = { color: colour(shade) };
  return { name, type: "line", symbol: "circle", symbolSize: 8, itemStyle, data: points(value), ...options };
}

function noiseSeries() {
  const outline = [...points((p) => p.noisy_min), ...points((p) => p.noisy_max).reverse()];
  const band = {
    name: "Under noise: worst to best", type: "custom", silent: true, z: 1,
    itemStyle: { color: `${colour("waiting")}55` }, data: points((p) => p.noisy_min),
    renderItem: ({ dataIndex }, api) => dataIndex ? null : {
      type: "polygon",
      shape: { points: outline.map((point) => api.coord(point)) },
      style: { fill: api.visual("color") },
    },
  };
  return [line("Under noise: median", "waiting", (p) => p.noisy_median), band];
}

const target = {
  silent: true, symbol: "none", data: [{ yAxis: data.target }],
  lineStyle: { color: colour("late") },
  label: { position: "insideStartTop", color: colour("late"), formatter: `Target ${percent(data.target)}` },
};

drawChart("curve", {
  height: 400,
  grid: { left: 4, right: 20, top: 44, bottom: 28 },
  xAxis: axis({
    name: "Robots", nameLocation: "middle", nameGap: 28, minInterval: 1, splitNumber: 12,
    min: "dataMin", max: "dataMax", splitLine: { show: false },
  }),
  yAxis: axis({
    max: 1,
    min: ({ min }) => Math.max(Math.floor(Math.min(min, data.target) * 10 - 0.1) / 10, 0),
    axisLabel: { formatter: (share) => `${Math.round(share * 100)}%` },
  }),
  series: [
    line("At the stated speeds", "mission", (p) => p.service, { markLine: target, z: 4 }),
    ...(data.noisy_runs ? noiseSeries() : []),
  ],
  describe: (index) => {
    const point = data.curve[index];
    return card(`Fleet of ${point.robots}`, [
      ["Service", percent(point.service)],
      ["Under noise", point.noisy_min !== null && `${percent(point.noisy_min)} to ${percent(point.noisy_max)}`],
      ["Utilisation", percent(point.utilisation)],
    ]);
  },
});

const hourName = ({ hour }) => `${String(hour).padStart(2, "0")}:00`;

function byHour(name, type, shade, key) {
  const values = data.hours.map((hour) => hour[key] ?? "-");
  return { name, type, barMaxWidth: 28, itemStyle: { color: colour(shade) }, data: values };
}

drawChart("hours", {
  height: 300,
  grid: { left: 4, right: 20, top: 44, bottom: 4 },
  xAxis: axis({ type: "category", data: data.hours.map(hourName), splitLine: { show: false } }),
  yAxis: axis({ minInterval: 1 }),
  series: [
    byHour("At work: mean", "bar", "mission", "busy_mean"),
    byHour("At work: most at once", "bar", "waiting", "busy_most"),
    { ...byHour("On shift", "line", "ink", "on_shift"), step: "middle" },
  ],
  describe: (index) => {
    const hour = data.hours[index];
    return card(hourName(hour), [["Missions", hour.missions], ["Service", percent(hour.service)]]);
  },
});
