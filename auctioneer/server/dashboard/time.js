// Times in the site's own zone, and durations.

import { state } from "./state.js";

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
