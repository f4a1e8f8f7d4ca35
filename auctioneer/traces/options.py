from msgspec import Struct


class TraceOptions(Struct, frozen=True, kw_only=True):
    skip_bad_rows: bool = False


DEFAULT_OPTIONS = TraceOptions()
