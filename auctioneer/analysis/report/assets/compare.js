// One bar for each variant. The log's own figures, which belong to no site, are grey.
"use strict";

function drawBars(key, write, scale) {
  drawChart(key, {
    height: rowsHeight(data.length) + 20,
    legend: { show: false },
    grid: { left: 4, right: 90, top: 4, bottom: 4 },
    xAxis: { show: false, ...scale },
    yAxis: nameAxis(data.map(({ name }) => name)),
    series: [{
      type: "bar",
      label: {
        show: true, position: "right", color: colour("ink"), formatter: ({ value }) => write(value),
      },
      data: data.map((run) => ({
        value: run[key] ?? "-",
        itemStyle: { color: colour(run.site ? "mission" : "empty") },
      })),
    }],
  });
}

drawBars("on_time_share", percent, { max: 1 });
drawBars("lateness_cost", (cost) => number(cost, 2), { max: "dataMax" });
