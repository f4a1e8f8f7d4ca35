// What every page's charts share. Names from files reach the page only as text nodes.
"use strict";

const data = JSON.parse(document.getElementById("data").textContent);
const pageStyle = getComputedStyle(document.documentElement);
const colour = (name) => pageStyle.getPropertyValue(`--${name}`).trim();
const pad = (value) => String(value).padStart(2, "0");
const percent = (share) => `${(Math.floor(share * 1000 + 1e-6) / 10).toFixed(1)}%`;
const number = (value, digits = 0) => value.toLocaleString("en", { maximumFractionDigits: digits });

function duration(seconds) {
  const whole = Math.round(Math.abs(seconds));
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${pad(whole % 60)} s`;
  return `${Math.floor(whole / 3600)} h ${pad(Math.floor((whole % 3600) / 60))} min`;
}

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

// A title over rows of [label, value]. Rows with no value are left out.
function card(title, rows) {
  const shown = rows.filter(([, value]) => value);
  const cells = shown.flatMap(([label, value]) => [element("dt", label), element("dd", value)]);
  const node = element("div", element("strong", title), element("dl", ...cells));
  node.className = "card";
  return node;
}

function axis({ axisLabel, ...options }) {
  return {
    axisLine: { lineStyle: { color: colour("rule") } },
    axisTick: { show: false },
    axisLabel: { color: colour("muted"), hideOverlap: true, ...axisLabel },
    nameTextStyle: { color: colour("muted") },
    splitLine: { lineStyle: { color: colour("rule") } },
    ...options,
  };
}

function nameAxis(names, options) {
  const axisLabel = { color: colour("ink"), interval: 0, width: 150, overflow: "truncate" };
  return axis({ type: "category", data: names, inverse: true, axisLabel, ...options });
}

// Tall enough for its rows, which get thinner as there are more of them.
function rowsHeight(rows) {
  return rows * Math.max(15, Math.min(34, 480 / rows));
}

function stacked(name, shade, values) {
  const itemStyle = { color: colour(shade) };
  return { name, type: "bar", stack: "all", barMaxWidth: 44, itemStyle, data: values };
}

// `describe` gives the card for the row or column under the pointer.
function drawChart(id, { height, describe, ...options }) {
  const node = document.getElementById(id);
  if (height) node.style.height = `${height}px`;
  const chart = echarts.init(node);
  chart.setOption({
    animation: false,
    textStyle: { fontFamily: getComputedStyle(node).fontFamily },
    grid: { left: 4, right: 16, top: 40, bottom: 4 },
    legend: {
      left: 0, top: 2, padding: 0, itemWidth: 10, itemHeight: 10, itemGap: 18,
      textStyle: { color: colour("muted") },
    },
    tooltip: describe && {
      trigger: "axis",
      confine: true,
      axisPointer: { type: "shadow" },
      backgroundColor: colour("card"),
      borderColor: colour("rule"),
      textStyle: { color: colour("ink") },
      formatter: ([point]) => describe(point.dataIndex),
    },
    ...options,
  });
  new ResizeObserver(() => node.clientWidth !== chart.getWidth() && chart.resize()).observe(node);
  return chart;
}
