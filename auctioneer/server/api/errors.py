"""Every refusal, in one shape."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException

from auctioneer.core.events import Conflict, NotFound
from auctioneer.server.daemon.unavailable import Unavailable
from auctioneer.server.store.history import Pruned
from common.errors import FieldError, InputError

MAX_DETAIL_LENGTH = 2000
MEANINGS = {
    401: "No valid token",
    403: "The role is too low, or the Host or Origin is foreign",
    404: "No such thing",
    409: "It does not fit the present state",
    410: "Events that were asked for have been pruned, or `after` is past the last",
    413: "The body is too large",
    415: "The body is not declared as JSON",
    422: "A field is invalid",
    503: "Not now: a standby, a full queue or a store that cannot be written",
}
SOURCES = ("body", "query", "header", "path")
EXTRA_HEADERS = {
    401: {"WWW-Authenticate": "Bearer"},
    408: {"Connection": "close"},
    503: {"Retry-After": "1"},
}


class Problem(BaseModel):
    detail: str = Field(description="What is wrong, and what to do about it")
    field: str | None = Field(None, description="The first field at fault")


class Refused(InputError):
    def __init__(self, status: int, detail: str) -> None:
        super().__init__(detail)
        self.status = status


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    return {status: {"model": Problem, "description": MEANINGS[status]} for status in statuses}


def when_repeated(model: type[BaseModel]) -> dict[int | str, dict[str, Any]]:
    """The answers to an id that is on record: with the same content, or with other."""
    return {200: {"model": model, "description": "A repeat"}, **documented(409)}


def explain(error: Exception) -> tuple[int, Problem]:
    field = _sendable(error.field) if isinstance(error, FieldError) else None
    return _status(error), Problem(detail=_sendable(str(error)), field=field)


def _sendable(text: str) -> str:
    """It may quote a lone surrogate from the request, which UTF-8 cannot carry."""
    return text[:MAX_DETAIL_LENGTH].encode(errors="backslashreplace").decode()


def _status(error: Exception) -> int:
    if isinstance(error, Refused):
        return error.status
    kinds = ((NotFound, 404), (Conflict, 409), (Pruned, 410), (Unavailable, 503))
    return next((status for kind, status in kinds if isinstance(error, kind)), 422)


def refusal(error: Exception, headers: Mapping[str, str] | None = None) -> Response:
    status, problem = explain(error)
    body = json.dumps(problem.model_dump())
    return Response(body, status, headers or EXTRA_HEADERS.get(status), "application/json")


def invalid(faults: Sequence[Mapping[str, Any]]) -> InputError:
    """Pydantic's findings as one sentence each. They never echo the input, which may be NaN."""
    errors = [_invalid_field(fault) for fault in faults[:10]]
    return FieldError(errors[0].field, "; ".join([errors[0].problem, *map(str, errors[1:])]))


def _invalid_field(fault: Mapping[str, Any]) -> FieldError:
    path = [part for part in fault["loc"] if isinstance(part, str) and part not in SOURCES]
    cause = fault.get("ctx", {}).get("error")
    if fault["type"] == "json_invalid":
        return FieldError("body", f"is not JSON ({cause}, at character {fault['loc'][-1]})")
    if isinstance(cause, ValueError) and isinstance(cause.__cause__, FieldError):
        return FieldError(".".join([*path, cause.__cause__.field]), cause.__cause__.problem)
    wording = {
        "missing": "is required",
        "model_attributes_type": "must be a JSON object",
        "model_type": "must be a JSON object",
        "value_error": str(cause),
    }
    problem = wording.get(fault["type"]) or fault["msg"].replace("Input should", "must")
    return FieldError(".".join(path) or "body", problem)


async def answer_error(request: Request, error: Exception) -> Response:
    if isinstance(error, RequestValidationError):
        return refusal(invalid(error.errors()))
    if isinstance(error, HTTPException) and error.status_code == 400:
        return refusal(FieldError("body", "is not JSON in UTF-8, or is nested too deeply"))
    if isinstance(error, HTTPException):
        detail = f"{request.method} {request.scope['path']}: {error.detail}"
        return refusal(Refused(error.status_code, detail), error.headers)
    return refusal(error)


HANDLED = (InputError, RequestValidationError, HTTPException)
