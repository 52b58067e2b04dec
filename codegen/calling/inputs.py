"""How each input of the formulas comes from a caller's arguments. A new input is one more line here.

A line is a Python assignment. `{role}` and `{role:name}` are inputs or other lines' targets.
`{=key}` is an argument.
"""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from ...manifest import EVENT_AXES, Randomness
from ...statement import SHIFT, Statement, Tree
from .arguments import is_correlated, law_key

_CURVE_AXES = {"volatility": "u", "rate": "v", "dividend": "w"}
_SIZES = {"asset": "{size:i}", "observation": "{size:o}"}
_SIGNS = {"add": "+", "mul": "*", "pow": "**", "lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}
_CALLS = {"max": "maximum", "min": "minimum", "and": "logical_and", "or": "logical_or", "not": "logical_not"}


def motions(statement: Statement, randomness: Randomness, spare: int | None) -> str:
    """How many independent Brownian motions W holds, as Python; nothing if it has no axis for them."""
    if is_correlated(statement.model):
        return "len({factor}.T)"
    if not randomness.drivers:
        return ""
    count = randomness.drivers + (randomness.brownian and spare is None)
    return str(count) * (count > 1)


def assignments(statement: Statement, randomness: Randomness, spare: int | None) -> list[str]:
    """`spare` is a driver that an SDE's steps do not read, since it is the price's own motion."""
    return [
        *_paths(statement, randomness, spare),
        *_dates(statement, randomness),
        *_numbers(statement),
        *_assets(statement),
        *_events(statement),
        "{direction} = 0 * {brownian}[..., :1]",
        "{sampled_z} = 0.0",  # this and the direction stand in, until `directions` has found one
        f"{{pick}} = between_times({{W}}, {len(randomness.laws)})",
    ]


def _paths(statement: Statement, randomness: Randomness, spare: int | None) -> Iterator[str]:
    contract, several, count = statement.contract, statement.model.several, motions(statement, randomness, spare)
    dated = randomness.dates and not contract.continuous
    call = "{W}, {ends}, {shares} = on_dates(W, t, {=_dates}" if dated else "{W}, {ends} = paths_last(W, t"
    yield f"{call}{', ' * bool(count)}{count})"
    yield "{dt} = np.diff({t}, axis=0, prepend=0)"
    yield "{T} = " + ("np.zeros(1)" if contract.expired else "{t}[-1]")
    yield "{size:j} = len({t})"
    yield f"{{read_times}} = [{', '.join(_python(tree, 't[-1, 0]') for tree in contract.reads)}]"
    yield "{reads} = matching({read_times}, {t}).argmax(1)[:, 0]"
    assets = "{size:i}, " * several
    for n, (law, kind) in enumerate(randomness.laws.items()):
        given = f"{{={key}}}" if (key := law_key(law)) else f"between_times({{W}}, {n}, {assets}len({{t}}))"
        drawn = f"per_step({given}, {{t}}, {{W}}{', {size:i}' * (several and kind != 'clock')})" if key else given
        yield f"{{law:{law}}} = " + (f"np.log(np.maximum({drawn}, 1e-300))" if kind == "clock" else drawn)
    yield from ("{span} = np.ones(1)", "{value} = np.array([-600.0, -300.0, -150.0])")
    yield "{tail_rate} = power_at_zero({density})"
    if not randomness.drivers:
        yield from ("{t} = {ends}", "{even} = {shares}")
        yield "{brownian} = " + ("np.tensordot({factor}, {W}, 1)" if several else "{W}")
        return
    # An SDE takes a step to each of the caller's times, but is read only at those that the contract needs.
    every = (randomness.dates and contract.continuous) or any(event.continuous for event in contract.events)
    times = [f"{{event:{n}}}" for n in range(len(contract.events))] + ["{read_times}"] * bool(contract.reads)
    times += ["np.minimum({number:dividends.times}, {ends}[-1])"] * bool(statement.model.dividends)
    wanted = ["({ends}[:, 0] == {ends}[-1])", *["({shares} > 0)"] * dated]
    wanted += [f"matching({each}, {{ends}}).any((0, 2))" for each in times]
    yield "{kept} = " + ("np.arange(len({ends}))" if every else f"np.flatnonzero({' | '.join(wanted)})")
    yield from ("{t} = {ends}[{kept}]", "{even} = {shares}[{kept}]", "{size:l} = len({ends})")
    yield "{step} = np.diff({ends}, axis=0, prepend=0)"
    yield "{now} = {ends} - {step}"
    yield "{opening} = 1.0 * ({ends} <= {t}[0])"
    yield "{share} = {step} / ({t}[following({t}[:, 0], {ends})] - {now})"
    yield "{dated} = 1.0 * np.isin({ends}, {t})"
    yield "{mean_step} = {ends}[-1] / len({ends})"
    steps = "np.diff({W}, axis=-2, prepend=0)" + "[None]" * (not count)
    yield "{shocks} = " + (f"np.tensordot({{factor}}, {steps}, 1)" if is_correlated(statement.model) else steps)
    yield f"{{brownian}} = {{W}}[{f'{-1 if spare is None else spare}, ' * bool(count)}{{kept}}]"


def _dates(statement: Statement, randomness: Randomness) -> Iterator[str]:
    contract, assets = statement.contract, ", {size:i}" * statement.model.several
    yield f"{{fixings}} = column({{=_fixings}}{assets}, np.shape({{=_fixings}})[-1])"
    yield "{size:f} = " + ("{fixings}.shape[-2]" if contract.fixings else "0")
    if contract.continuous:
        yield "{weights} = trapezoid({t})"
        yield from ("{average} = {weights}[1:]", "{mean_today} = {weights}[:1]", "{among} = slice(None)")
    else:
        known, future = f"{{size:f}} + {int(contract.today)}", "len({among})" if randomness.dates else "0"
        yield "{among} = " + ("np.flatnonzero({even})" if randomness.dates else "slice(None)")
        yield f"{{size:o}} = {known} + {future}"
        yield "{average} = " + ("({even} > 0) / {size:o}" if contract.fixings or contract.today else "{even}")
        yield from ("{mean_today} = np.ones(1) / {size:o}", "{mean_past} = {mean_today}")
        yield f"{{entry}} = {known} + following({{t}}[{{among}}, 0], {{t}})"
    yield from ("{mean} = {average}[:, None]", "{observed} = 1.0 * ({mean} > 0)")
    places = {"dates": "{entry}", "past": ":{size:f}", "today": "{size:f}"}
    for part, place in places.items():
        yield f"{{place:{part}}} = np.eye({{size:o}})[:, {place}, None]"
        for name in (name for name, axes in contract.terms if "observation" in axes):
            yield f"{{{part}:{name}}} = {{number:{name}}}[..., {place}, :]"


def _numbers(statement: Statement) -> Iterator[str]:
    model, contract = statement.model, statement.contract
    for name, axes in (*model.parameters, *contract.terms, *((s.name, s.axes) for s in contract.state)):
        shape = "".join(f", {_SIZES[axis]}" for axis in axes if axis in _SIZES)
        table, _, part = name.partition(".")
        if name in model.curves:
            ends, values = f"{{ends:{name}}}", f"{{values:{name}}}"
            yield f"{ends}, {values} = step_curve({{={name}}}{shape})"
            yield f"{{size:{_CURVE_AXES[name]}}} = len({ends}) - 1"
            yield f"{{number:{name}.until}} = {ends}[1:, None]"
            yield f"{{member:{name}}} = member_of({ends}, {{t}})"
            yield f"{{number:{name}}} = np.tensordot({values}[..., 0], {{member:{name}}}, 1)"
            yield f"{{elapsed:{name}}} = elapsed_in({ends}, {{t}})"
            yield f"{{term:{name}}} = elapsed_in({ends}, {{T}})[:, 0]"
            yield f"{{current:{name}}} = 1.0 * ({ends}[:-1, None] == 0)"
        elif table == "dividends":
            filler = -1.0 if part == "times" else 0.0
            yield f"{{number:{name}}} = table_part({{=_dividends}}, '{part}', {filler}{shape})"
        elif name == SHIFT:
            yield f"{{number:{name}}} = column(0{shape})"
        elif table == model.surface and part:
            key = f"values:{table}" if part == "values" else f"number:{name}"
            yield f"{{{key}}} = surface_part({{=_{table}}}, '{part}'{shape})"
            yield from [f"{{size:{'a' if part == 'times' else 'b'}}} = {{number:{name}}}.shape[-2]"] * (
                part != "values"
            )
        elif axes:
            given = "{volatilities}" if name == "volatility" else f"{{={name}}}"
            yield f"{{number:{name}}} = column({given}{shape})"
    yield "{size:k} = {number:dividends.times}.shape[-2]"


def _assets(statement: Statement) -> Iterator[str]:
    model = statement.model
    yield "{assets} = np.array([{size:i}], float)"
    if not is_correlated(model):
        yield from ("{matrix} = 1", f"{{size:i}} = {len(model.prices) or 1}")
        return
    names = dict(model.parameters)
    plain = "volatility" in names and "volatility" not in model.curves
    given = "{=volatility}, {=_correlation}, {=_covariance}, {=_loadings}" if plain else "1, {=_correlation}"
    yield "{size:i} = len({=spot})"
    yield f"{{volatilities}}, {{matrix}}, {{factor}} = between_assets({{size:i}}, {given})"
    yield "{size:d} = len({factor}.T)"
    yield from ("{correlation} = {matrix}[..., None]", "{mixing} = {factor}[..., None]")
    yield "{precision} = np.linalg.pinv({matrix}, 1e-10 / {size:i}, hermitian=True)[..., None]"
    yield "{regular} = 1.0 * (np.linalg.eigvalsh({matrix})[:1] > 1e-10)"
    yield "{unmixing} = np.linalg.pinv({factor})[..., None]"
    yield "{loadings} = {number:volatility}[..., None] * {mixing}"
    yield "{noisy} = {number:volatility}.reshape({size:i}, -1).any(1)"
    yield "{factors} = np.array([np.linalg.matrix_rank({factor} * {noisy}[:, None], 1e-5) * len({t})], float)"


def _events(statement: Statement) -> Iterator[str]:
    events, axes = statement.contract.events, iter(EVENT_AXES)
    for n, event in enumerate(events):
        dates, on_grid = f"{{event:{n}}}", f"[following({{event:{n}}}, {{t}})]"
        if event.continuous:
            yield from (f"{dates} = {{t}}[:, 0]", f"{{due:{n}}} = np.ones_like({{t}})")
        else:
            yield f"{dates} = event_times({{=_event_dates}} and {{=_event_dates}}[{n}], {{ends}}, {event.today})"
            yield f"{{due:{n}}} = matching({dates}, {{t}}).sum(0)"
        yield from [f"{{size:{next(axes)}}} = len({dates})"] if event.terms else []
        for name in event.terms:
            yield f"{{number:{name}}} = column({{={name}}}, len({dates}))"
            yield f"{{dates:{name}}} = {{number:{name}}}{on_grid}"
            yield f"{{today:{name}}} = {{number:{name}}}[{dates} == 0].sum(0)"
            yield f"{{matches:{name}}} = matching({dates}, {{t}})"
            yield f"{{is_today:{name}}} = 1.0 * ({dates}[:, None] == 0)"
        for m, tree in enumerate(event.payment_times):
            when, name = f"{{when:{n}_{m}}}", f"{n}_{m}"
            yield f"{when} = column({_python(tree, '{T}', dates, event.terms)}, len({dates}))"
            yield from (f"{{paid:{name}}} = {when}{on_grid}", f"{{paid_today:{name}}} = {when}[{dates} == 0].sum(0)")
            yield f"{{deferred:{name}}} = elapsed_in({{ends:rate}}, {{paid:{name}}})"
            yield f"{{deferred_today:{name}}} = elapsed_in({{ends:rate}}, {{paid_today:{name}}})[:, 0]"
    dated = "".join(f"*{{event:{n}}}, " for n, event in enumerate(events) if not event.continuous)
    yield f"{{times}} = np.unique(np.round([time for time in ({dated}*{{T}}) if time >= 0], 12))"
    yield from ("{size:n} = len({times})", "{listed} = matching({times}, {t})")
    yield "{listed_next} = np.eye(len({times}))[:, following({times}, {t}), None]"
    yield "{listed_today} = 1.0 * ({times}[:, None] == 0)"


def _python(tree: Tree, maturity: str, now: str = "", by_date: tuple[str, ...] = ()) -> str:
    """A time, which is made of numbers, terms, t and T."""
    head, *rest = tree
    if head == "number":
        return repr(float(Fraction(rest[0])))
    if head == "name":
        if rest[0] in ("t", "T"):
            return now if rest[0] == "t" else maturity.replace("t[", "{ends}[")
        return f"{{number:{rest[0]}}}" + "[:, 0]" * (rest[0] in by_date)
    parts = [_python(part, maturity, now, by_date) for part in rest]
    if head in _SIGNS or head in ("neg", "inv"):
        return f"({({'neg': '-', 'inv': '1 / '}).get(head, '')}{f' {_SIGNS.get(head)} '.join(parts)})"
    while head in _CALLS and len(parts) > 2:
        parts = [f"np.{_CALLS[head]}({parts[0]}, {parts[1]})", *parts[2:]]
    return f"np.{_CALLS.get(head, head)}({', '.join(parts)})"
