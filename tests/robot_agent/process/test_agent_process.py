"""The real `robot-agent`, from joining to exit."""

import json
import signal

from msgspec.structs import replace

from common.wire.messages import Hello
from tests.support.driver_rig import eventually

FOR_EVER_S = 1e6


def test_it_shrugs_off_garbage_runs_a_mission_and_leaves(auctioneer):
    agent = auctioneer.join("r1")
    for garbage in (b"", b"\xc1", b"\x81\xa4type\xa4call"):
        auctioneer.socket.send_multipart([auctioneer.core.members["r1"].address, garbage])
    mission = auctioneer.submit("m1", "ward", "lab", service_s=5)
    auctioneer.until(lambda: mission.status == "done")
    assert mission.start - mission.mission.requested >= 10 and mission.end - mission.start >= 15
    agent.send_signal(signal.SIGINT)
    assert auctioneer.exit_status(agent) == 0
    auctioneer.until(lambda: auctioneer.status("r1").gone)
    [awarded] = agent.logged("awarded")
    assert (awarded["robot"], awarded["mission"], type(awarded["round"])) == ("r1", "m1", int)
    assert len(agent.logged("dropped a malformed message")) == 1


def test_the_first_signal_hands_back_the_queue_and_the_second_stops_it(auctioneer):
    agent = auctioneer.join("r1")
    running = auctioneer.submit("running", "dock", service_s=FOR_EVER_S)
    auctioneer.until(lambda: agent.logged("started"))
    queued = auctioneer.submit("queued", "ward")
    auctioneer.until(lambda: queued.status == "assigned")
    agent.terminate()
    auctioneer.until(lambda: queued.status == "waiting")
    heard = len(auctioneer.heard)
    auctioneer.until(lambda: any(getattr(m, "clock", None) for m in auctioneer.heard[heard:]))
    assert (running.status, agent.poll()) == ("running", None)
    agent.terminate()
    assert auctioneer.exit_status(agent) == 0


def test_with_no_auctioneer_it_says_so_and_still_exits(auctioneer):
    auctioneer.socket.close()
    agent = auctioneer.agent("r1")
    eventually(lambda: agent.logged("waiting for the auctioneer"))
    agent.terminate()
    assert agent.wait(30) == 0


def test_a_mission_that_ended_unheard_is_reported_after_a_kill(auctioneer, tmp_path):
    agent = auctioneer.join("r1", "--state", "state")
    mission = auctioneer.submit("m1", "dock", "lab")
    auctioneer.until(lambda: mission.status == "running")
    eventually(lambda: json.loads((tmp_path / "state/memory.json").read_text())["reports"])
    rival = auctioneer.agent("r1", "--state", "state")
    assert (rival.wait(30), "already running on this state" in rival.output) == (2, True)
    agent.stop()
    while auctioneer.socket.poll(0):
        auctioneer.socket.recv_multipart()
    assert mission.status == "running"
    auctioneer.agent("r1", "--state", "state")
    auctioneer.until(lambda: mission.status == "done")
    assert auctioneer.status("r1").place == "lab"


def test_it_starts_nothing_that_it_could_not_remember(auctioneer, tmp_path):
    agent = auctioneer.join("r1", "--state", "state")
    (tmp_path / "state/memory.new").mkdir()
    mission = auctioneer.submit("m1", "dock", "lab")
    assert auctioneer.exit_status(agent) == 2
    assert "cannot be written" in agent.output
    assert mission.status == "assigned"
    assert not any(getattr(message, "asking", None) for message in auctioneer.heard)


def test_a_second_agent_with_the_same_id_is_refused(auctioneer):
    first = auctioneer.join("r1")
    second = auctioneer.agent("r1")
    assert auctioneer.exit_status(second) == 2
    assert "another agent is already running as 'r1'" in second.output
    assert first.poll() is None


def test_another_protocol_version_is_refused(auctioneer):
    auctioneer.tamper = lambda m: replace(m, protocol=99) if isinstance(m, Hello) else m
    agent = auctioneer.agent("r1")
    assert auctioneer.exit_status(agent) == 2
    assert "protocol version 99" in agent.output and "Traceback" not in agent.output


def test_a_robot_that_describes_itself_follows_whichever_address_leads(new_auctioneer, tmp_path):
    (tmp_path / "spec.toml").write_text('place = "lab"\ncapabilities = ["clean"]')
    standby, leader = new_auctioneer(), new_auctioneer()
    agent = standby.agent("visitor", "--spec", "spec.toml", "--connect", leader.address)
    assert leader.until(lambda: leader.status("visitor")).capabilities == ("clean",)
    leader.socket.close()
    standby.until(lambda: standby.status("visitor"))
    joined = [entry["auctioneer"] for entry in agent.logged("joined")]
    assert joined == [leader.address, standby.address]
