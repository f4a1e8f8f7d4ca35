"""The options that `compare` and `size` share."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

MAX_JOBS = 1024
FILE = click.Path(dir_okay=False, path_type=Path)


class FiniteRange(click.FloatRange):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        number = super().convert(value, param, ctx)
        if math.isnan(number):
            self.fail(f"{value!r} is not a number.", param, ctx)
        return number


class Share(click.ParamType[float]):
    """95, 95% and 0.95 are the same share."""

    name = "percent"

    def convert(
        self, value: Any, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        text = str(value).strip().replace(",", ".")
        try:
            number = float(text.removesuffix("%"))
        except ValueError:
            number = math.nan
        if not 0 < number <= 100:
            self.fail(
                f"{value!r} is not a percentage above 0 and up to 100, such as 95.", param, ctx
            )
        return number / 100 if number > 1 or text.endswith("%") else number


def study_options(command: Callable[..., None]) -> Callable[..., None]:
    options = (
        click.option(
            "--seed", default=0, show_default=True, help="Seed of the noise, or the first of them."
        ),
        click.option(
            "--jobs",
            type=click.IntRange(1, MAX_JOBS),
            help="Replays to run at once on this machine. [default: one for each core]",
        ),
        click.option(
            "--cluster", metavar="ADDRESS", help="Run the replays on this Dask scheduler."
        ),
        click.option(
            "--out",
            type=click.Path(file_okay=False, path_type=Path),
            help="Also write the result to this folder, as a page and as JSON.",
        ),
        click.option("--json", "as_json", is_flag=True, help="Print JSON."),
    )
    for option in reversed(options):
        command = option(command)
    return command


def check_workers(jobs: int | None, cluster: str | None) -> None:
    if jobs and cluster is not None:
        raise click.UsageError("--jobs is for this machine; with --cluster, Dask sets the number.")
