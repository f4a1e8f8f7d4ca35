from auctioneer.cli.client.feeding import Retiming, in_sending_order
from common.model.request import MissionRequest


def request(name, requested, **fields):
    return MissionRequest(id=name, origin="a", requested=requested, **fields)


def test_a_follower_is_held_until_the_mission_that_it_follows_is_sent():
    requests = [
        request("third", 0.0, after="second"),
        request("first", 20.0),
        request("second", 5.0, after="first"),
        request("free", 10.0, after="sent-earlier"),
    ]
    sent = [(at, each.id) for at, each in in_sending_order(requests)]
    assert sent == [(10.0, "free"), (20.0, "first"), (20.0, "second"), (20.0, "third")]


def test_a_circle_is_still_sent_so_that_it_is_refused_aloud():
    circle = [request("x", 0.0, after="y"), request("y", 0.0, after="x")]
    assert {each.id for _, each in in_sending_order(circle)} == {"x", "y"}


def test_retiming_moves_times_and_leaves_durations():
    fields = Retiming(100.0, 5000.0, 0.5).fields(request("m", 120.0, due=300.0, service_s=60.0))
    assert (fields["requested"], fields["due"], fields["service_s"]) == (5010.0, 5100.0, 60.0)
