"""The sizes past which input is refused before any work is done on it."""

from .errors import InputError

SPEC_BYTES = 10_000_000
KEYS = 20_000
MATRIX_BYTES = 30_000_000  # ASSETS squared, at full precision
MODULE_BYTES = 100_000_000
CHARACTERS = 20_000
LEVELS = 100
NODES = 50_000  # a chained comparison repeats its middle, so a short text can hold a vast tree
EXPONENT = 1_000
NAME_CHARACTERS = 64
NAMES = 1_000
ASSETS = 1_000
DATES = 100_000
EVENTS = 100
STATES = 100
LINES = 1_000  # of all scripts together
SCRIPT_CHARACTERS = 200_000
SWITCHES = 1_000
DIVIDENDS = 1_000  # of one asset
SURFACE_NODES = 500  # along either axis of a table
YEARS = 1_000
COORDINATES = 1_000_000
ORDER = 3
ENTRIES = 1_000_000  # of one Greek
SWEEP = 10_000
DERIVE_SECONDS = 90


def enforce(count: int, limit: int, thing: str, units: str, way_out: str) -> None:
    if count > limit:
        amount = f"{count:,}" if count < 10**15 else "too many"
        raise InputError(f"{thing} has {amount} {units}; the limit is {limit:,}. {way_out}")
