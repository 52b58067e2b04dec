"""The options of a run, from the `[run]` table, the command or Python."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import fields
from typing import Annotated, Any, Literal, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, ValidationInfo

from .. import limits
from ..errors import InputError
from ..runtime.options import Method, Options, Paths, Sampler
from ..text.messages import shown, suggestion
from .greeks import typed_names
from .quantities import folded, keyed, number

Backend = Literal["numpy", "numexpr"]


def _key(info: ValidationInfo) -> str:
    return f"{(info.context or {})['prefix']}{info.field_name}"


def _whole(value: Any, info: ValidationInfo) -> int:
    if isinstance(value, str) and value.strip().isdecimal() and len(value) < 40:
        return int(value)  # a long seed would not survive a float
    if hasattr(value, "__index__") and not isinstance(value, bool) and not getattr(value, "ndim", 0):
        return int(value)
    if not (real := number(value, _key(info))).is_integer():
        raise InputError(f"{_key(info)} must be a whole number, not {shown(value)}.")
    return int(real)


def _real(value: Any, info: ValidationInfo) -> float:
    endless = info.field_name == "max_seconds" and isinstance(value, float | str) and value in (math.inf, "inf")
    return math.inf if endless else number(value, _key(info))


def _executor(value: Any, info: ValidationInfo) -> Any:
    if not callable(getattr(value, "submit", None)):
        raise InputError(f"{_key(info)} must be a concurrent.futures executor, not {shown(value)}.")
    return value


def _callback(value: Any, info: ValidationInfo) -> Any:
    if not callable(value):
        raise InputError(f"{_key(info)} must be a function that takes the progress so far, not {shown(value)}.")
    return value


_WORD = BeforeValidator(lambda value: folded(value).replace("_", "-") if isinstance(value, str) else value)
_Whole = Annotated[int, BeforeValidator(_whole)]
_Real = Annotated[float, BeforeValidator(_real)]


class _Given(BaseModel):
    """What each option may be. The defaults are those of `Options`, so none is repeated here."""

    model_config = ConfigDict(extra="forbid")

    greeks: Annotated[list[str] | None, BeforeValidator(typed_names)] = None
    method: Annotated[Method | None, _WORD] = None
    sampler: Annotated[Sampler | None, _WORD] = None
    paths: Annotated[Paths | None, _WORD] = None
    rtol: _Real | None = Field(None, ge=0)
    atol: _Real | None = Field(None, ge=0)
    max_seconds: _Real | None = Field(None, ge=0)
    points: _Whole | None = Field(None, ge=1, lt=2**63)
    replicates: _Whole | None = Field(None, ge=2, le=100_000)
    steps: _Whole | None = Field(None, ge=1, le=limits.DATES)
    quadrature: Annotated[Literal["trapezoid", "right"] | None, _WORD] = None
    bump: _Real | None = Field(None, gt=0, lt=1)
    width: _Real | None = Field(None, gt=0)
    ramp: Annotated[Literal["fournie", "benhamou"] | None, _WORD] = None
    seed: _Whole | None = Field(None, ge=0, lt=2**128)
    workers: _Whole | None = Field(None, ge=1, le=1024)
    scheduler: str | None = Field(None, min_length=1)
    backend: Annotated[Backend | None, _WORD] = None
    executor: Annotated[Any, AfterValidator(_executor)] = None
    progress: Annotated[Any, AfterValidator(_callback)] = None
    sweep: str | None = None
    as_json: bool | None = Field(None, alias="json")


_OPTIONS = [field.name for field in fields(Options)]
_PYTHON_ONLY = ("executor", "progress")


def read_options(given: Mapping[str, Any]) -> dict[str, Any]:
    """The options that a caller has set, checked."""
    advice = {"greek": "Did you mean greeks?"}
    return _checked(keyed(given, "", [*_OPTIONS, "backend"], advice=advice), "")


def read_run_table(value: object) -> dict[str, Any]:
    known = ["greeks", *(name for name in _OPTIONS if name not in _PYTHON_ONLY), "backend", "sweep", "json"]
    advice = {
        "module": "A spec never runs code: pass --module to the command.",
        "csv": "A spec never writes a file: pass --csv to the command.",
        "set": "Change the key itself.",
    }
    table = keyed(value, "run", [*known, "greek"], advice=advice)
    if "greek" in table:
        if "greeks" in table:
            raise InputError("run.greek and run.greeks are both given. Keep one.")
        table["greeks"] = table.pop("greek")
    return _checked(table, "run.")


def _checked(table: Mapping[str, Any], prefix: str) -> dict[str, Any]:
    try:
        given = _Given.model_validate(table, context={"prefix": prefix})
    except ValidationError as error:
        fault = error.errors()[0]
        name = str(fault["loc"][0])
        if isinstance(own := fault.get("ctx", {}).get("error"), InputError):
            raise own from None
        advice = fault["msg"].replace("Input should", "It must") + "."
        if fault["type"] == "literal_error":
            advice = suggestion(str(fault["input"]) if isinstance(fault["input"], str) else "", choices(name))
        raise InputError(f"{prefix}{name} cannot be {shown(table[name])}. {advice}") from None
    return {name: getattr(given, "as_json" if name == "json" else name) for name in table}


def choices(option: str) -> tuple[str, ...]:
    """The words that an option takes; none if it takes something else."""
    return get_args(get_args(_Given.model_fields[option].annotation)[0])


def combined(table: Mapping[str, Any], given: Mapping[str, Any]) -> tuple[Options, Backend]:
    """The caller's options over those of the `[run]` table."""
    overruled = set()
    if given.keys() & {"rtol", "atol"}:
        overruled.add("points")  # or the file's fixed size would silently override the tolerance asked for
    if "executor" in given:
        overruled.add("scheduler")
    chosen = {name: value for name, value in table.items() if name not in overruled} | dict(given)
    if "executor" in chosen and "scheduler" in chosen:
        raise InputError("executor and scheduler are both given. Keep one.")
    return Options(**{name: chosen[name] for name in _OPTIONS if name in chosen}), chosen.get("backend", "numpy")
