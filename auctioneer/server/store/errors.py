"""The databases' errors, as the one kind that the daemon knows."""

from collections.abc import Iterator
from contextlib import contextmanager

import msgspec
from sqlalchemy.exc import DBAPIError, SQLAlchemyError

from auctioneer.server.store.protocol import StoreError


@contextmanager
def store_errors() -> Iterator[None]:
    """In the driver's own words: SQLAlchemy's would quote the statement and its values."""
    try:
        yield
    except DBAPIError as error:
        raise StoreError(" ".join(str(error.orig).split())) from error
    except SQLAlchemyError as error:
        raise StoreError(str(error)) from error
    except msgspec.DecodeError as error:
        raise StoreError(f"a record is damaged ({error})") from error
