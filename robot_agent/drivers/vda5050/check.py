"""Commissioning. It asks for the state and the factsheet, and sends nothing else."""

from collections.abc import Callable, Iterator
from difflib import SequenceMatcher

from robot_agent.drivers import findings
from robot_agent.drivers.clock import TICK_S
from robot_agent.drivers.findings import Finding
from robot_agent.drivers.vda5050.broker import BrokerLine
from robot_agent.drivers.vda5050.check_factsheet import check_factsheet
from robot_agent.drivers.vda5050.check_position import check_position
from robot_agent.drivers.vda5050.dialects import version_meant
from robot_agent.drivers.vda5050.inquiries import Inquiries
from robot_agent.drivers.vda5050.state import State
from robot_agent.drivers.vda5050.vehicle import Vehicle

# In `resend_s`: how long an answer is awaited, where it need not come at all.
BRIEF = 2


def check_vehicle(vehicle: Vehicle, spare_line: BrokerLine) -> Iterator[Finding]:
    link, timeouts, clock = vehicle.link, vehicle.settings.timeouts, vehicle.clock
    inquiries, brief_s = Inquiries(link, timeouts, wants_factsheet=True), BRIEF * timeouts.resend_s

    def wait(condition: Callable[[], object], seconds: float) -> object:
        ends_at = clock.now() + seconds
        while not condition() and clock.now() < ends_at:
            inquiries.ask()
            clock.rest(TICK_S)
        return condition()

    def has_spoken() -> bool:
        return isinstance(link.latest, State) or "state message" in link.latest

    unstarted = link.latest
    link.start()
    wait(lambda: link.latest != unstarted, timeouts.answer_s)
    if not link.has_broker:
        yield Finding("wrong", "broker", str(link.latest), "check the settings under [broker]")
        return
    yield Finding("ok", "broker", f"connected to {vehicle.settings.broker.url}")
    others: set[str] = set()
    if not wait(has_spoken, brief_s) and link.header_version is None:
        topics = {"+/+/+/+/connection": 0, "+/+/+/+/state": 0}
        spare_line.start(topics, lambda t, *_: others.add(t.rpartition("/")[0]), lambda _: None)
    # Unasked, a vehicle reports every 30 s.
    wait(lambda: has_spoken() or others or "offline" in str(link.latest), timeouts.answer_s)
    wait(has_spoken, timeouts.resend_s / 2)
    spare_line.close()
    if isinstance(state := link.latest, str):
        yield Finding("wrong", "vehicle", state, _how_to_hear(vehicle, sorted(others.copy())))
        return
    yield Finding("ok", "vehicle", f"it reports on {link.topic}/state")
    yield _version(vehicle)
    yield from _readiness(vehicle, state)
    if vehicle.context.has_site:
        yield from findings.misnamed_places(vehicle.context, vehicle.settings.places)
        yield from check_position(vehicle, state)
    yield findings.battery(vehicle.context, state.charge_percent)
    wait(lambda: link.factsheet, brief_s)
    yield from (Finding("note", "messages", text) for text in link.complaints.copy())
    yield from check_factsheet(vehicle)


def _how_to_hear(vehicle: Vehicle, others: list[str]) -> str:
    link = vehicle.link
    if link.header_version is not None or link.complaints:
        return "switch it on and check its link to the broker, or mend what it sends"
    if not others:
        return "no vehicle speaks on this broker: check broker.url, its access rules, and topic"
    *_, our_manufacturer, our_serial = ["", *link.topic.split("/")]

    def likeness(topic: str) -> tuple[float, float]:
        """The serial number first: the rest is the same for a whole fleet."""
        pairs = (topic.rpartition("/")[2], our_serial), (topic, link.topic)
        by_serial, by_all = (SequenceMatcher(None, a.lower(), b.lower()).ratio() for a, b in pairs)
        return by_serial, by_all

    likeliest = max(others, key=likeness)
    interface, major, manufacturer, serial = likeliest.split("/")
    changes = {"manufacturer": manufacturer} if manufacturer != our_manufacturer else {}
    changes |= {"serial_number": serial} if serial != our_serial else {}
    if major not in ("v2", "v3") or vehicle.settings.topic:
        changes = changes | {"topic": likeliest}
    elif not any(topic.startswith(f"{interface}/{major}/") for topic in link.topics):
        changes |= {"interface": interface}
        if (version := vehicle.settings.version) and version[0] != major[1]:
            changes |= {"version": "3.0.0" if major == "v3" else "2.1.0"}
    settings = " and ".join(f'{key} = "{value}"' for key, value in changes.items())
    heard = ", ".join(others[:5]) + (", ..." if len(others) > 5 else "")
    return f"the broker has {heard}; if it is {likeliest}, set {settings}"


def _version(vehicle: Vehicle) -> Finding:
    link = vehicle.link
    meant = version_meant(link.header_version or "")
    if meant is None:
        text = f"its header says {link.header_version!r}, so the driver speaks {link.version}"
        return Finding(
            "note", "version", text, 'if that is wrong, set version = "2.1.0" or another'
        )
    if meant[:3] != link.version[:3]:
        text = f"it speaks {meant}, and the settings say {link.version}"
        return Finding("wrong", "version", text, "remove version, to follow the vehicle")
    return Finding("ok", "version", meant)


def _readiness(vehicle: Vehicle, state: State) -> Iterator[Finding]:
    if state.hold_up:
        yield Finding("wrong", "state", state.hold_up, "clear that on the vehicle")
    else:
        yield Finding("ok", "state", f"{state.mode}, with no emergency stop")
    if state.is_busy:
        yield Finding("note", "state", f"it is busy with the order {state.order_id!r}")
    if vehicle.loads(state):
        remedy = "take it off; if it is its own cart, set works_while_loaded = true"
        yield Finding("note" if state.is_busy else "wrong", "state", "it reports a load", remedy)
    for error in state.errors:
        if error is not state.fatal_error:
            yield Finding("note", "state", f"it reports {error}")
