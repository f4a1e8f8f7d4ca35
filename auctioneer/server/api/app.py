"""The routes, the guard and the schema, put together."""

import threading
from functools import cache
from typing import Any

from fastapi import FastAPI
from fastapi.openapi.utils import get_openapi
from starlette.types import ASGIApp

from auctioneer.server.api.access import Access
from auctioneer.server.api.errors import HANDLED, answer_error, documented
from auctioneer.server.api.guard import Guard
from auctioneer.server.api.routes import (
    dashboard,
    events,
    missions,
    monitoring,
    orders,
    place,
    recurring,
    report,
    robots,
    site,
    webhooks,
)
from auctioneer.server.daemon.handle import DaemonHandle


def create_app(
    daemon: DaemonHandle,
    access: Access,
    stopping: threading.Event,
    write_report: report.ReportWriter,
) -> ASGIApp:
    # The stock documentation pages load their scripts from the internet.
    app = FastAPI(docs_url=None, redoc_url=None, generate_unique_id_function=lambda r: r.name)
    app.state.daemon, app.state.access, app.state.stopping = daemon, access, stopping
    for module in (missions, orders, place, robots, site, recurring, webhooks, events):
        app.include_router(module.router, responses=documented(401, 403, 413, 415, 422, 503))
    app.include_router(report.router(write_report), responses=documented(401, 403, 422, 503))
    app.include_router(monitoring.router)
    app.include_router(dashboard.router)
    for kind in HANDLED:
        app.add_exception_handler(kind, answer_error)
    app.openapi = cache(lambda: _schema(app))  # type: ignore[method-assign]
    return Guard(app, access)


def _schema(app: FastAPI) -> dict[str, Any]:
    schema = get_openapi(
        title="mission-auction",
        version=monitoring.VERSION,
        description="Times in answers are Unix seconds. A token is needed once one exists.",
        routes=app.routes,
    )
    schema["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    schema["security"] = [{"token": []}, {}]
    return schema
