// Closures, recurring missions and the site file.

import { attempt, call, others } from "./api.js";
import { badge, byId, html, onSubmit, show } from "./dom.js";
import { may, state } from "./state.js";
import { clock, duration } from "./time.js";
import { route } from "./words.js";

export const actions = {
  reopen: (link) => order("POST", "v1/links/reopen", JSON.parse(link), "Reopened."),
  removeRecurring: (id) => order("DELETE", `v1/recurring/${encodeURIComponent(id)}`, undefined, "It recurs no more."),
  endRecurring: (id) => order("DELETE", `v1/recurring/${encodeURIComponent(id)}?cancel=true`, undefined, "It recurs no more."),
  reloadSite: () => order("POST", "v1/site/reload", undefined, "The site file is reloaded."),
};

function order(method, path, body, outcome) {
  attempt(byId("site-outcome"), async () => outcome + others(await call(method, path, body)));
}

onSubmit("close", ({ link }) => {
  order("POST", "v1/links/close", JSON.parse(link), "Closed.");
  byId("close").reset();
});

// Pairs of a request's body and its label. Links that share a name, such as a lift's, are one.
export function linkChoices(closed = false) {
  const links = state.site.links.filter((link) => link.closed === closed);
  links.sort((a, b) => Boolean(b.name) - Boolean(a.name));
  const choice = ({ name, from, to }) => [JSON.stringify(name ? { name } : { from, to }), name ?? `${from} – ${to}`];
  return [...new Map(links.map(choice))];
}

function way({ name, capacity, holders, waiting }) {
  const queue = waiting.map(({ robot, since }) => `${robot} (${duration(Math.max(state.now - since, 0))})`);
  return html(
    "li", { "data-key": name },
    html("span", {}, html("strong", {}, name), holders.length > 0 && `: ${holders.join(", ")}`, queue.length > 0 && html("small", {}, html("br"), `Waiting: ${queue.join(", ")}`)),
    badge(`${holders.length} of ${capacity}`, waiting.length ? "waiting" : holders.length ? "assigned" : ""),
  );
}

export function showSite() {
  byId("ways-part").hidden = !state.ways.length;
  show(byId("ways"), state.ways.map(way));
  const item = (key, action, verb, ...text) =>
    html("li", { "data-key": key }, html("span", {}, text), may("operator") && html("button", { "data-action": action, "data-key": key }, verb));
  const orNone = (items) => (items.length ? items : html("li", { class: "empty" }, "None"));
  show(byId("closed"), orNone(linkChoices(true).map(([key, label]) => item(key, "reopen", "Reopen", label))));
  show(byId("recurring"), orNone(state.recurring.map((each) =>
    item(
      each.id, "removeRecurring", "Remove",
      html("small", {}, [each.id, each.mission.family].filter(Boolean).join(" · ")), html("br"),
      `${route(each.mission)}: ${each.in_words}. Next: ${clock(each.next)}`,
      may("operator") && html("p", {}, html("button", { class: "link", "data-action": "endRecurring", "data-key": each.id }, "End it and cancel its coming runs")),
      each.last_missed && html("p", { class: "problem" }, `Missed: ${each.last_missed}`),
    ),
  )));
}
