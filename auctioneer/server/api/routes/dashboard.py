"""The dashboard's own files. They hold no data, so they need no token."""

from pathlib import Path

from fastapi import APIRouter
from fastapi.responses import FileResponse

from auctioneer.core.events import NotFound

FOLDER = Path(__file__).parents[2] / "dashboard"
MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}
ASSETS = {path.name: path for path in FOLDER.iterdir() if path.suffix in MEDIA_TYPES}
HEADERS = {
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; frame-ancestors 'none'",
    "Cache-Control": "no-cache",
}

router = APIRouter(include_in_schema=False)


@router.get("/")
async def page() -> FileResponse:
    return FileResponse(FOLDER / "index.html", headers=HEADERS)


@router.get("/place")
async def place_page() -> FileResponse:
    return FileResponse(FOLDER / "place.html", headers=HEADERS)


@router.get("/dashboard/{name}")
async def asset(name: str) -> FileResponse:
    if name not in ASSETS:
        raise NotFound(f"the dashboard has no file {name!r}")
    return FileResponse(ASSETS[name], media_type=MEDIA_TYPES[ASSETS[name].suffix], headers=HEADERS)
