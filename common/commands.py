"""What both commands do with bad input."""

from collections.abc import Iterator
from contextlib import contextmanager

import click

from common.errors import InputError


class BadInput(click.ClickException):
    exit_code = 2


@contextmanager
def input_errors_exit() -> Iterator[None]:
    """Report bad input, and files that cannot be read or written, with no traceback."""
    try:
        yield
    except InputError as error:
        raise BadInput(str(error)) from error
    except OSError as error:
        if error.filename is None:
            raise
        raise BadInput(f"{error.filename}: {error.strerror}") from error
