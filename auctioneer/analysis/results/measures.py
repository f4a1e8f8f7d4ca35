"""The figures that every summary and comparison shows, with their labels."""

from collections.abc import Callable
from typing import NamedTuple

from auctioneer.analysis.results.figures import Summary
from auctioneer.wording import amount, count, duration, percent


class Measure(NamedTuple):
    key: str
    label: str
    write: Callable[[float | None], str]

    def of(self, summary: Summary) -> str:
        return self.write(summary.get(self.key))


MEASURES = (
    Measure("done", "Done", count),
    Measure("on_time_share", "On time", percent),
    Measure("mean_wait_s", "Mean wait", duration),
    Measure("mean_start_delay_s", "Mean start delay", duration),
    Measure("max_start_delay_s", "Worst start delay", duration),
    Measure("mean_end_delay_s", "Mean end delay", duration),
    Measure("utilisation", "Utilisation", percent),
    Measure("lateness_cost", "Lateness cost", amount),
    Measure("energy_cost", "Energy cost", amount),
    Measure("total_cost", "Total cost", amount),
    Measure("step_reward", "Step reward", amount),
)
