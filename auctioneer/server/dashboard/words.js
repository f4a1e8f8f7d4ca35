// Wording that several parts of the pages share.

export const capital = (text) => text[0].toUpperCase() + text.slice(1);
export const spaced = (name) => name.replaceAll("_", " ");
export const isInPlace = ({ origin, destination, stops }) => origin === destination && !stops.length;

export function whereLoadIs(mission) {
  const { custody, carrier, origin, status, returning } = mission;
  if (isInPlace(mission)) return null;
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
