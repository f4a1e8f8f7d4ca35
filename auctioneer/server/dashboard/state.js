// What the page last heard from the daemon.

const ROLES = ["viewer", "requester", "operator"];

export const state = { me: null, site: null, place: null, robots: [], ways: [], recurring: [], now: 0 };

export const may = (role) => ROLES.indexOf(state.me.role) >= ROLES.indexOf(role);

// The places where a robot may stop.
export const stations = () =>
  state.site.places.filter((place) => !place.inside).map((place) => place.name).sort((a, b) => a.localeCompare(b, undefined, { numeric: true }));
