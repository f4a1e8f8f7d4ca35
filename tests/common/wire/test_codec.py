"""Whatever bytes arrive, the decoder gives a valid message or says that there is none."""

import math
from contextlib import suppress

import msgpack
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from auctioneer.core.auctioneer import AuctionCore
from auctioneer.core.events import Received, Submit
from auctioneer.core.records import SavedState
from auctioneer.core.settings import Settings
from common.model.request import MissionRequest
from common.wire import codec
from common.wire.attempts import HandBack, Report, Ticket
from common.wire.messages import Bids, Hello, Quotes, Status
from common.wire.plans import Bid, PlannedMission
from tests.support.corridor import corridor, mission, robot

SENDER = {"robot": "r1", "session": "s"}
TICKET = Ticket("m1", "t")
HELLO = Hello(**SENDER, protocol=1, sequence=1, spec=robot())
STATUS = Status(
    **SENDER,
    epoch="e",
    sequence=2,
    version=1,
    place="a",
    activity="idle",
    charge_wh=5.0,
    plan=(PlannedMission("m1", 1.0, 2.0),),
    asking=TICKET,
    reports=(Report(TICKET, "done", 1.0, 2.0),),
    hand_backs=(HandBack("m1", "why"),),
    clock=3.0,
)
BIDS = Bids(**SENDER, epoch="e", round=1, version=2, answers=(Bid(1, 0, 2, 3, 4),))
QUOTES = Quotes(**SENDER, epoch="e", round=1, version=1, drops=(0,), changes=bytes(32))
MESSAGES = [HELLO, STATUS, BIDS, QUOTES]

anything = st.recursive(
    st.none()
    | st.booleans()
    | st.integers(-(2**63), 2**64 - 1)
    | st.floats()
    | st.text(max_size=5)
    | st.binary(max_size=9)
    | st.builds(msgpack.ExtType, st.integers(0, 127), st.binary(max_size=4)),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=3)
    ),
    max_leaves=4,
)


def spoil(value, data):
    """Replace one part, at any depth."""
    if isinstance(value, dict | list) and value and data.draw(st.integers(0, 9)):
        key = data.draw(
            st.sampled_from(list(value) if isinstance(value, dict) else range(len(value)))
        )
        value[key] = spoil(value[key], data)
        return value
    return data.draw(anything)


def numbers_in(value):
    if isinstance(value, dict | list):
        parts = value.values() if isinstance(value, dict) else value
        return [number for part in parts for number in numbers_in(part)]
    return [value] if isinstance(value, float) else []


@pytest.mark.parametrize("message", MESSAGES)
def test_a_message_survives_another_msgpack_library_and_unknown_fields(message):
    fields = msgpack.unpackb(codec.encode(message)) | {"from_the_future": [1]}
    assert codec.decode_from_agent(msgpack.packb(fields)) == message


@given(st.sampled_from(MESSAGES), st.integers(0, 400), st.binary(max_size=40), st.integers(0, 400))
@settings(max_examples=500)
def test_damaged_bytes_raise_nothing_but_malformed(message, start, noise, skipped):
    frame = codec.encode(message)
    with suppress(codec.Malformed):
        found = codec.decode_from_agent(frame[:start] + noise + frame[start + skipped :])
        assert codec.decode_from_agent(codec.encode(found)) == found


@given(st.sampled_from(MESSAGES), st.data())
@settings(max_examples=1000)
def test_what_passes_the_decoder_is_finite_and_cannot_upset_the_core(message, data):
    site = corridor()
    core = AuctionCore(Settings(site=site, epoch="e"), SavedState(), 0.0)
    core.handle(Submit(MissionRequest(id="m1", origin="a"), mission(site, "m1", "a")), 0.0)
    for earlier in MESSAGES[: MESSAGES.index(message)]:
        core.handle(Received(earlier, b"r1"), 0.0)
        core.advance(0.0)
    frame = msgpack.packb(spoil(msgpack.unpackb(codec.encode(message)), data))
    with suppress(codec.Malformed):
        found = codec.decode_from_agent(frame)
        assert all(map(math.isfinite, numbers_in(msgpack.unpackb(codec.encode(found)))))
        core.handle(Received(found, b"r1"), 0.0)
        assert all(codec.encode(send.message) for send in core.advance(0.0).sends)


@pytest.mark.parametrize(
    "changes", [np.array([math.nan]), np.array([-math.inf]), np.zeros(3, "i1")]
)
def test_a_quote_that_is_no_number_is_malformed(changes):
    fields = msgpack.unpackb(codec.encode(QUOTES)) | {"changes": changes.tobytes()}
    with pytest.raises(codec.Malformed):
        codec.decode_from_agent(msgpack.packb(fields))


def test_deep_nesting_is_malformed():
    with pytest.raises(codec.Malformed):
        codec.decode_from_agent(b"\x81\xa1x" + b"\x91" * 100_000 + b"\xc0")
