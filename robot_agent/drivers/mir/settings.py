"""The driver's settings file."""

from msgspec import Struct

from common.model.mission import Mission
from common.model.units import Name, Positive
from robot_agent.drivers.common_settings import Patience, Seconds, Work, actions_by_key, work_for


class Job(Struct, frozen=True, kw_only=True):
    """One of the robot's own missions, by its name or guid, and values for its variables."""

    mission: Name
    parameters: dict[str, bool | int | float | str] = {}


class PlaceSettings(Struct, frozen=True, kw_only=True):
    # The name or guid of the robot's position; by default, the place's name.
    position: Name | None = None
    # A mission of its own that drives there, such as one that docks or works a lift.
    move: Job | None = None


class Timeouts(Patience, frozen=True, kw_only=True):
    poll_s: Seconds = 0.5
    answer_s: Seconds = 10.0


class Settings(Struct, frozen=True, kw_only=True):
    url: str
    username: Name
    password_file: str
    ca_file: str | None = None
    move: Job | None = None
    charge: Job | None = None
    # A mission that ends when a person confirms on the robot.
    button: Job | None = None
    actions: Work[Job] | None = None
    families: dict[str, Work[Job]] = {}
    places: dict[str, PlaceSettings] = {}
    deviation_m: Positive = 1.0
    timeouts: Timeouts = Timeouts()

    def work_for(self, mission: Mission) -> Work[Job]:
        return work_for(mission, self.families, self.actions or Work(dwell=True))

    def at(self, place: str) -> PlaceSettings:
        return self.places.get(place) or PlaceSettings()

    @property
    def jobs(self) -> dict[str, Job]:
        """Each that the file names, by its key."""
        found = {"move": self.move, "charge": self.charge, "button": self.button}
        found |= {f"places.{name}.move": place.move for name, place in self.places.items()}
        for key, jobs in actions_by_key(self.actions, self.families):
            found |= {f"{key}[{number}]": job for number, job in enumerate(jobs, 1)}
        return {key: job for key, job in found.items() if job}
