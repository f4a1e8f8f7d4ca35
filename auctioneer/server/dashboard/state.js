// What the page last heard from the daemon, and times in the site's own zone.

const ROLES = ["viewer", "requester", "operator"];

export const state = { me: null, site: null, place: null, robots: [], ways: [], recurring: [], now: 0 };

export const may = (role) => ROLES.indexOf(state.me.role) >= ROLES.indexOf(role);

// The places where a robot may stop.
export const stations = () =>
  state.site.places.filter((place) => !place.inside).map((place) => place.name).sort((a, b) => a.localeCompare(b, undefined, { numeric: true }));

let formatter = null;
let formatterZone = null;

// "2026-03-29 07:40:00", as Swedish happens to write it.
export function localTime(at) {
  if (formatterZone !== state.site.timezone) {
    formatterZone = state.site.timezone;
    formatter = new Intl.DateTimeFormat("sv-SE", { timeZone: formatterZone, dateStyle: "short", timeStyle: "medium" });
  }
  return formatter.format(at * 1000);
}

export function clock(at, { seconds = true } = {}) {
  if (at === null) return "";
  const [date, time] = localTime(at).split(" ");
  const shown = seconds ? time : time.slice(0, 5);
  return localTime(state.now).startsWith(date) ? shown : `${date} ${shown}`;
}

export function duration(seconds) {
  const whole = Math.round(seconds);
  if (Math.abs(whole) < 90) return `${whole} s`;
  return Math.abs(whole) < 5400 ? `${Math.round(whole / 60)} min` : `${(whole / 3600).toFixed(1)} h`;
}

export function whereLoadIs({ custody, carrier, origin, destination, stops, status, returning }) {
  if (origin === destination && !stops.length) return null;
  return {
    origin: `at ${origin}`,
    robot: `on ${carrier}${returning ? ", going back" : ""}`,
    unknown: carrier ? `unknown; perhaps on ${carrier}` : "unknown",
    handed_over: status === "done" ? "handed over" : "taken off",
  }[custody];
}

export function route({ origin, stops = [], destination = origin }) {
  return (stops.length || destination !== origin ? [origin, ...stops, destination] : [origin]).join(" → ");
}
