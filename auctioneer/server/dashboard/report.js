// The report on what the fleet did between two dates.

import { attempt, download } from "./api.js";
import { byId, onSubmit } from "./dom.js";

onSubmit("report", (fields) => {
  const dates = Object.entries(fields).filter(([, date]) => date);
  const name = `${["report", ...dates.map(([, date]) => date)].join("-")}.html`;
  attempt(byId("site-outcome"), async () => {
    await download(`v1/report?${new URLSearchParams(dates)}`, name);
    return `Saved as ${name}.`;
  });
});
