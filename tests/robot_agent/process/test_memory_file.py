import errno
import os
from contextlib import closing

import pytest

from common.errors import InputError
from common.wire.attempts import Report, Ticket
from robot_agent.core.memory import Attempt, Memory
from robot_agent.process.memory_file import MemoryFile
from tests.support.driver_rig import mission_between

MEMORY = Memory(
    robot="r1",
    session="s",
    place="ward",
    attempts=(Attempt(Ticket("m1", "s.2"), mission_between("ward", "lab"), 5.0),),
    reports=(Report(Ticket("m0", "s.1"), "done", 1.0, 2.0),),
)


@pytest.fixture
def file(tmp_path):
    with closing(MemoryFile(tmp_path)) as file:
        yield file


def test_one_agent_at_a_time_holds_the_state_and_the_next_reads_it(tmp_path):
    with closing(MemoryFile(tmp_path / "new")) as first:
        assert first.load("r1") is None
        first.save(MEMORY)
        with pytest.raises(InputError, match="another agent is already running"):
            MemoryFile(tmp_path / "new")
    with closing(MemoryFile(tmp_path / "new")) as second:
        assert second.load("r1") == MEMORY


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b'{"version": 3, "robot": []}', "is of version 3"),
        (b'{"version": 1, "robot": "r2", "session": "s"}', "belongs to robot 'r2'"),
        (b'{"version": 1, "rob', "is damaged"),
        (b'{"version": 1, "robot": "\xff", "session": "s"}', "is damaged"),
        (b"", "is damaged"),
    ],
)
def test_a_memory_that_cannot_be_trusted_is_refused_and_kept(file, tmp_path, content, complaint):
    (tmp_path / "memory.json").write_bytes(content)
    with pytest.raises(InputError, match=complaint):
        file.load("r1")
    assert (tmp_path / "memory.json").read_bytes() == content


def test_a_full_disk_leaves_the_old_memory_whole(file, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    file.save(MEMORY)
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        file.save(Memory(robot="r1", session="t"))
    assert file.load("r1") == MEMORY
