"""A driver written to the first release's manual, which a test steers with files.

A mission lasts while `hold-ID` exists, and fails if `fail-ID` does. Calls go to `calls.jsonl`.
"""

import json
from pathlib import Path

from robot_agent.drivers.interface import Driver, Failed, Stopped


class GatedDriver(Driver):
    def go_to(self, place, step):
        self.note("go_to", step, place=place)

    def carry_out(self, mission, step):
        self.note("carry_out", step, mission=mission.id, service_s=mission.service_s)
        self.see_through(mission, step)

    def resume(self, mission, step):
        self.note("resume", step, mission=mission.id)
        self.see_through(mission, step)

    def see_through(self, mission, step):
        while Path(f"hold-{mission.id}").exists():
            if step.stopping.wait(0.02):
                raise Stopped
        if Path(f"fail-{mission.id}").exists():
            raise Failed("a drawer is jammed")

    def note(self, call, step, **details):
        entry = {"robot": self.context.robot_id, "call": call, "step": step.id, **details}
        with Path("calls.jsonl").open("a") as calls:
            calls.write(json.dumps(entry) + "\n")
