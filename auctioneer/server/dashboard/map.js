// The floor plans: which are on show, and how far each is zoomed and moved.

import { byId, html, option, show, svg } from "./dom.js";
import { drawFloor, floorsOf, project } from "./map-floor.js";
import { drawTraffic } from "./map-traffic.js";
import { state } from "./state.js";

const ZOOM_STEP = 1.5;
const MOST_ZOOM = 40;
const KEY_STEP_PX = 40;
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

// A plan's `view` is its zoom, and the point at its middle as shares of the whole floor.
let plans = new Map();
let drawnSite = null;

const whole = () => ({ zoom: 1, x: 0.5, y: 0.5 });
const visible = () => [...plans.values()].filter((plan) => !plan.figure.hidden);

export const actions = {
  zoomIn: () => visible().forEach((plan) => zoom(plan, ZOOM_STEP)),
  zoomOut: () => visible().forEach((plan) => zoom(plan, 1 / ZOOM_STEP)),
  zoomFit: () => visible().forEach((plan) => redraw(plan, whole())),
};

const resizes = new ResizeObserver(() => visible().forEach((plan) => redraw(plan)));
byId("floor").addEventListener("change", chooseFloor);

export function showMap() {
  if (drawnSite !== state.site) {
    drawnSite = state.site;
    plans = new Map(floorsOf(state.site).map((floor) => [floor.title, planOf(floor)]));
    byId("map").replaceChildren(...[...plans.values()].map((plan) => plan.figure));
    show(byId("floor"), option("", "All floors"), [...plans.keys()].map((title) => option(title)));
    byId("floor").hidden = plans.size < 2;
    chooseFloor();
  }
  for (const plan of visible()) show(plan.traffic, drawTraffic(plan));
}

function chooseFloor() {
  const chosen = byId("floor").value;
  for (const [title, plan] of plans) plan.figure.hidden = Boolean(chosen) && title !== chosen;
  byId("map").classList.toggle("single", visible().length === 1);
  resizes.disconnect();
  for (const plan of visible()) {
    redraw(plan);
    resizes.observe(plan.figure);
  }
}

function planOf(floor) {
  const canvas = svg("svg", { role: "img", tabindex: 0, "aria-label": `${floor.title}. Arrow keys move it; plus and minus zoom.` });
  const figure = html("figure", {}, html("figcaption", {}, floor.title), canvas);
  const plan = { floor, canvas, figure, view: plans.get(floor.title)?.view ?? whole() };
  canvas.addEventListener("pointerdown", (event) => canvas.setPointerCapture(event.pointerId));
  canvas.addEventListener("pointermove", (event) => canvas.hasPointerCapture(event.pointerId) && move(plan, event.movementX, event.movementY));
  canvas.addEventListener("dblclick", (event) => zoom(plan, ZOOM_STEP, event));
  // A pinch comes as a wheel with Ctrl. The wheel alone must go on scrolling the page.
  canvas.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    zoom(plan, Math.exp(-event.deltaY / 200), event);
  }, { passive: false });
  canvas.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) move(plan, ...ARROWS[event.key].map((sign) => sign * KEY_STEP_PX));
    else if (["+", "=", "-"].includes(event.key)) zoom(plan, event.key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP);
    else return;
    event.preventDefault();
  });
  return plan;
}

function move(plan, dx, dy) {
  const { zoom, x, y } = plan.view;
  redraw(plan, { zoom, x: x - dx / (plan.span[0] * zoom), y: y - dy / (plan.span[1] * zoom) });
}

// What lies under the pointer stays there.
function zoom(plan, factor, pointer) {
  const { view, span } = plan;
  const next = Math.min(Math.max(view.zoom * factor, 1), MOST_ZOOM);
  const box = plan.canvas.getBoundingClientRect();
  const [dx, dy] = pointer ? [pointer.clientX - box.x - box.width / 2, pointer.clientY - box.y - box.height / 2] : [0, 0];
  const shift = 1 / view.zoom - 1 / next;
  redraw(plan, { zoom: next, x: view.x + (dx / span[0]) * shift, y: view.y + (dy / span[1]) * shift });
}

// It is drawn in pixels, so that zooming makes room between the labels and leaves their size alone.
function redraw(plan, { zoom, x, y } = plan.view) {
  const within = (share) => Math.min(Math.max(share, 0.5 / zoom), 1 - 0.5 / zoom);
  const { width, height } = plan.canvas.getBoundingClientRect();
  plan.view = { zoom, x: within(x), y: within(y) };
  Object.assign(plan, project(plan.floor, plan.view, width, height));
  const ground = drawFloor(plan);
  plan.traffic = svg("g", {}, drawTraffic(plan));
  plan.canvas.replaceChildren(ground, plan.traffic);
  plan.canvas.classList.toggle("zoomed", zoom > 1);
}
