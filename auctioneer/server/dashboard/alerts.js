// What needs an operator's eye.

import { badge, byId, html, missionButton, show } from "./dom.js";
import { capital, spaced } from "./words.js";

const GRAVE = ["damaged", "interrupted", "stranded", "robot_lost", "load_mismatch", "missed", "ended_by_other"];
// The others go by their kind.
const ALERT_NAMES = { robot_fault: "Fault", late: "Will be late", ended_by_other: "Ended", changed_by_other: "Changed" };

export function showAlerts({ alerts, counts }) {
  const unlisted = Object.values(counts).reduce((a, b) => a + b, 0) - alerts.length;
  show(
    byId("alerts"),
    alerts.map((alert) =>
      html(
        "li", { "data-key": `${alert.kind} ${alert.mission} ${alert.robot}` },
        badge(ALERT_NAMES[alert.kind] ?? capital(spaced(alert.kind)), GRAVE.includes(alert.kind) ? "late" : "waiting"), " ",
        alert.mission ? missionButton(alert.mission, alert.text) : alert.text,
      ),
    ),
    unlisted > 0 && html("li", {}, `and ${unlisted} more`),
    !alerts.length && html("li", { class: "empty" }, "Nothing needs attention."),
  );
}
