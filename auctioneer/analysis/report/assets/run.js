// The report's charts of lateness by hour, utilisation and energy.
"use strict";

function drawHours(hours) {
  const column = (key) => hours.map((hour) => hour[key]);
  drawChart("hours", {
    grid: { left: 4, right: 4, top: innerWidth < 480 ? 84 : 56, bottom: 4 },
    xAxis: axis({ type: "category", data: column("name") }),
    yAxis: [
      axis({ name: "Missions", minInterval: 1 }),
      axis({ name: "Cost", alignTicks: true, axisLabel: { formatter: (v) => number(v, 1) } }),
    ],
    series: [
      stacked("On time", "mission", column("on_time")),
      stacked("Late", "late", column("late")),
      stacked("Not done", "unserved", column("not_done")),
      {
        name: "Lateness cost", type: "line", yAxisIndex: 1, symbol: "circle", symbolSize: 6,
        itemStyle: { color: colour("ink") }, lineStyle: { width: 1.5 }, data: column("cost"),
      },
    ],
    describe: (index) => {
      const hour = hours[index];
      return card(`From ${hour.name}`, [
        ["On time", number(hour.on_time)],
        ["Late", number(hour.late)],
        ["Not done", hour.not_done && number(hour.not_done)],
        ["Latest", hour.worst_late_s && duration(hour.worst_late_s)],
        ["Lateness cost", number(hour.cost, 2)],
      ]);
    },
  });
}

function drawUtilisation(robots) {
  const activities = KINDS.filter(({ shade }) => robots.some((robot) => `${shade}_s` in robot));
  const share = (robot, shade) => (data.span_s ? robot[`${shade}_s`] / data.span_s : 0);
  drawChart("utilisation", {
    height: rowsHeight(robots.length) + 70,
    xAxis: axis({ max: 1, axisLabel: { formatter: (value) => `${Math.round(value * 100)}%` } }),
    yAxis: nameAxis(robots.map(({ id }) => id)),
    series: activities.map(({ label, shade }) =>
      stacked(label, shade, robots.map((robot) => share(robot, shade)))),
    describe: (index) => card(robots[index].id, [
      ["Missions done", number(robots[index].done)],
      ...activities.map(({ label, shade }) => [label, percent(share(robots[index], shade))]),
      ["With several loads", robots[index].shared_s && percent(share(robots[index], "shared"))],
      ["Queueing", robots[index].queued_s && percent(share(robots[index], "queued"))],
    ]),
  });
}

function drawEnergy(robots) {
  const wattHours = (value) => value !== null && `${number(value, 1)} Wh`;
  drawChart("energy", {
    height: rowsHeight(robots.length) + 70,
    xAxis: axis({ splitNumber: 4, axisLabel: { formatter: wattHours } }),
    yAxis: nameAxis(robots.map(({ id }) => id)),
    series: [
      stacked("Work", "charging", robots.map((robot) => robot.work_wh - robot.over_wh)),
      stacked("Over a period's budget", "late", robots.map((robot) => robot.over_wh)),
      {
        name: "Budget", type: "scatter", symbol: "rect", symbolSize: [3, 18], z: 5,
        itemStyle: { color: colour("ink"), opacity: 1 },
        data: robots.map((robot) => robot.budget_wh),
      },
    ],
    describe: (index) => {
      const robot = robots[index];
      const periods = `in ${robot.periods_over} of ${robot.periods} periods`;
      return card(robot.id, [
        ["Work", wattHours(robot.work_wh)],
        ["Budget", wattHours(robot.budget_wh) || (robot.periods && "none")],
        ["Over budget", robot.over_wh && `${wattHours(robot.over_wh)}, ${periods}`],
        ["Lowest charge", wattHours(robot.lowest_charge_wh)],
      ]);
    },
  });
}

drawHours(data.hours);
drawUtilisation(data.robots);
if (data.energy.length) drawEnergy(data.energy);
