"""`--noise`, for the commands that replay."""

from collections.abc import Callable
from contextlib import suppress

import click

from auctioneer.analysis.replay.noise import MAX_NOISE
from auctioneer.cli.connection import Command


def noise_option(default: float) -> Callable[[Command], Command]:
    return click.option(
        "--noise",
        type=_share,
        metavar="SHARE",
        default=default,
        show_default=True,
        help="Trips and missions overrun at random, by about this share: 0.1 or 10%.",
    )


def _share(written: str | float) -> float:
    text = str(written).strip().replace(",", ".")
    with suppress(ValueError):
        share = float(text[:-1]) / 100 if text.endswith("%") else float(text)
        if 0 <= share <= MAX_NOISE:
            return share
    raise click.BadParameter(f"{written!r} is no share from 0 to {MAX_NOISE:g}; write 0.1 or 10%")
