"""Health and metrics."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from importlib.metadata import version

from fastapi import APIRouter, Request
from fastapi.responses import PlainTextResponse
from prometheus_client import Metric, generate_latest
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from auctioneer.server.api.alerts import current_alerts
from auctioneer.server.api.errors import documented
from auctioneer.server.api.routes.calls import Viewer
from auctioneer.server.api.schema.site import Health
from auctioneer.server.daemon.handle import STANDBY, DaemonHandle
from auctioneer.server.daemon.unavailable import Unavailable
from common.model.mission import OPEN_STATUSES

VERSION = version("mission-auction")

router = APIRouter(tags=["Monitoring"])


@router.get("/healthz", responses=documented(403, 503), openapi_extra={"security": []})
async def get_health(request: Request) -> Health:
    """A standby is healthy too. A daemon that is held up, or cannot write, is not."""
    trouble = request.app.state.daemon.trouble
    if trouble not in (None, STANDBY):
        raise Unavailable(trouble)
    return Health(role="standby" if trouble else "leader", version=VERSION)


@router.get("/metrics", response_class=PlainTextResponse, responses=documented(401, 403))
def get_metrics(call: Viewer) -> PlainTextResponse:
    text = generate_latest(call.daemon.metrics.registry) + generate_latest(Present(call.daemon))
    return PlainTextResponse(text, media_type="text/plain; version=0.0.4")


class Present(Collector):
    """The gauges, read when they are asked for."""

    def __init__(self, daemon: DaemonHandle) -> None:
        self._daemon = daemon

    def collect(self) -> Iterator[Metric]:
        daemon = self._daemon
        yield GaugeMetricFamily("auctioneer_leader", "1 while it leads", int(not daemon.trouble))
        with suppress(Unavailable):
            online = sum(view.online for view in daemon.robots())
            yield GaugeMetricFamily("auctioneer_robots_online", "Robots in the fleet", online)
            statuses: Counter[str] = Counter(record.status for record in daemon.open_missions())
            queue: dict[str, int] = {status: statuses[status] for status in OPEN_STATUSES}
            yield _by("status", "auctioneer_open_missions", "The queue", queue)
            yield _by("kind", "auctioneer_alerts", "Alerts", current_alerts(daemon).counts)


def _by(label: str, name: str, meaning: str, counts: dict[str, int]) -> Metric:
    gauge = GaugeMetricFamily(name, meaning, labels=[label])
    for value, count in counts.items():
        gauge.add_metric([value], count)
    return gauge
