"""From a statement to a program: every valid variant of each method, for each Greek."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import sympy as sp
from sympy import Expr

from ..errors import Refusal
from ..manifest import AUTO, DIFFERENCES, Failure, Kernel, Manifest, Need, Probe, Randomness
from ..quantities import quantities
from ..statement import TANGENT, Greek, Statement, Tree, is_by_date, label
from .algebra.breaks import instantiated, jumps_and_kinks, rewritten
from .algebra.conditions import Condition
from .algebra.indices import ASSET, DATE, LAST, order
from .algebra.nodes import TIME, TIME_STEP, ZERO, Leaf, Ramp, Step, Trait, free, has, is_random, leaf
from .algebra.reductions import renamed, whole_total, with_plain_indices
from .estimators import METHODS
from .estimators.conditional import jumps
from .estimators.localized import breaks
from .estimators.martingales import martingales
from .estimators.variant import Request, Variant, candidates, request_for
from .explain.formulas import formulas
from .malliavin.calculus import Calculus, by_noise
from .models.parameters import axes, output_indices, tangent
from .program import Output, Program, Routine
from .smoothing.fuzzy import boundaries as scripted_boundaries
from .smoothing.fuzzy import recorded_boundaries

Estimators = list[tuple[Routine, Kernel]]


class Numbering:
    """The distinct conditions of a program."""

    def __init__(self) -> None:
        self.found: dict[Condition, int] = {}

    def __call__(self, conditions: Sequence[Condition]) -> list[int]:
        return [self.found.setdefault(condition, len(self.found)) for condition in conditions]


def output(value: Expr) -> Output:
    return Output(value, tuple(sorted(free(value), key=order)))


def derive(
    statement: Statement, greeks: Sequence[Greek], methods: Sequence[str], directions: Sequence[Tree] | None = None
) -> Program:
    """Refuses only if some Greek has no estimator under any of the methods."""
    calculus, number = Calculus(statement), Numbering()
    request = request_for(calculus, directions)
    greeks = list(dict.fromkeys(greeks))
    for greek in greeks:  # names a parameter that does not exist before any method can stumble on it
        calculus.partials(greek)
    kernels: Estimators = []
    refusals: dict[str, dict[str, str]] = {method: {} for method in methods}
    for method in (method for method in METHODS if method in methods):
        kernels += _kernels(request, method, greeks, number, refusals[method])
    if DIFFERENCES in methods:
        price = Routine(
            "to_bump", "The discounted payoff, to be bumped.", {"price": Output(calculus.discount * calculus.payoff)}
        )
        kernel = Kernel(
            price.name,
            DIFFERENCES,
            {label(g): [] for g in greeks if not is_by_date(g)},
            automatic=False,
            bumped=True,
            jumps=["price"] * calculus.is_scripted,
        )
        kernels.append((price, kernel))
        refusals[DIFFERENCES] |= {
            label(g): "it is no derivative, so nothing is bumped" for g in greeks if is_by_date(g)
        }
    for name in map(label, greeks):
        if not any(name in kernel.conditions for _, kernel in kernels):
            raise Refusal(_no_estimator(statement, name, greeks, methods, refusals), name)
    return assembled(calculus, greeks, methods, kernels, refusals, number)


def assembled(
    calculus: Calculus,
    greeks: Sequence[Greek],
    methods: Sequence[str],
    kernels: Estimators,
    refusals: dict[str, dict[str, str]],
    number: Numbering,
) -> Program:
    statement, model = calculus.statement, calculus.model
    of_the_model = number(model.conditions)
    conditions = {str(n): output(condition.quantity) for condition, n in number.found.items()}
    value = leaf("@value", random=True)
    densities = {
        law.variable.stem[1:]: output(
            law.log_density.xreplace({law.variable: value, TIME_STEP: leaf("@span", sign="positive")})
        )
        for law in model.laws
        if law.log_density is not None
    }
    probes = _probes(calculus)
    if not (statement.model.curves or any(kernel.widths for _, kernel in kernels)):  # nothing reads them
        del probes[Probe.SPREAD]
    randomness = Randomness(
        dates=calculus.observer.dates,
        maturity=calculus.observer.maturity,
        brownian=model.gaussian,
        drivers=model.drivers,
        correlated=model.shock is not None,
        order=_order(calculus),
        bridged=bool(calculus.observer.monitor),
        refined=calculus.observer.order is not None,
        is_rough=model.is_rough or any(isinstance(part, Step) for part in _under_time_averages(calculus)),
        kinked=[name for name in model.kinked if any(name in greek for greek in greeks)],
        picks=calculus.is_scripted and bool(statement.contract.state),
        laws={law.variable.stem[1:]: law.kind for law in model.laws},
    )
    moving = {name for greek in greeks for name in greek}
    manifest = Manifest(
        greeks={label(greek): "".join(i[0] for i in output_indices(statement, greek)) for greek in greeks},
        inputs={},
        randomness=randomness,
        kernels=[
            replace(kernel, jumps=list(dict.fromkeys(kernel.jumps + _jumps(calculus, routine))))
            for routine, kernel in kernels
        ],
        probes={kind: list(outputs) for kind, outputs in probes.items() if outputs},
        quantities={name: declared for name, declared in quantities(statement).items() if name in moving},
        failures=[Failure(Need.MODEL if n in of_the_model else c.kind, c.failure) for c, n in number.found.items()],
        refusals={method: reasons for method, reasons in refusals.items() if reasons},
    )
    probed = {name: found for outputs in probes.values() for name, found in outputs.items()}
    routines = [
        *(routine for routine, _ in kernels),
        Routine("conditions", "Each must be positive on the path without noise.", conditions),
        Routine("probe", "What directions and widths are fitted to.", probed),
        Routine("laws", "The log density of each input that is sampled by inversion, over one span.", densities),
    ]
    definitions = {**calculus.meanings, **calculus.definitions, **_price_in_two_factors(calculus)}
    readable = partial(
        formulas, calculus, {name: found for name in manifest.greeks if (found := _weights(kernels, name))}
    )
    return Program(statement, tuple(methods), routines, manifest, definitions, calculus.scans, readable)


def plain_program(
    calculus: Calculus, greeks: Sequence[Greek], outputs: dict[str, Output], conditions: Sequence[Condition] = ()
) -> Program:
    """Of one function, `values`, that is no method's and has nothing to tune."""
    number, routine = Numbering(), Routine("values", "To compare with a claim.", outputs)
    kernel = Kernel(routine.name, "", dict.fromkeys(outputs, number(conditions)))
    program = assembled(calculus, greeks, [], [(routine, kernel)], {}, number)
    routines = [routine for routine in program.routines if routine.name != "probe"]
    return replace(program, routines=routines, manifest=replace(program.manifest, probes={}))


def _weights(kernels: Estimators, greek: str) -> dict[str, Expr]:
    """By function. Those of continuous time serve only where the grid has none of its own."""
    found = [(kernel, routine.outputs[greek].weight) for routine, kernel in kernels if greek in routine.outputs]
    found = [(kernel, weight) for kernel, weight in found if weight is not None]
    return {kernel.function: weight for kernel, weight in [pair for pair in found if not pair[0].needs] or found}


def _order(calculus: Calculus) -> float:
    """At which the bias of a time grid falls."""
    model = calculus.model
    if calculus.observer.monitor:
        return calculus.observer.order or 2.0
    if any(price.absorbs for price in model.stepped):
        # A jump at 0 itself feels which step absorbs a path, and the chance of each is proportional to the step.
        def absorbed(part: Expr) -> Expr | None:
            return ZERO if isinstance(part, Leaf) and part.stem == model.S.stem else None

        steps = (part for part in jumps_and_kinks(calculus.payoff) if isinstance(part, Step))
        if any(rewritten(part.boundary, absorbed) == ZERO for part in steps):
            return 1.0
    return float(model.order)


def _jumps(calculus: Calculus, routine: Routine) -> list[str]:
    if calculus.is_scripted:  # whose estimators say so themselves
        return []
    return [name for name, found in routine.outputs.items() if has(found.value, Trait.JUMP)]


def _price_in_two_factors(calculus: Calculus) -> dict[Leaf, Expr]:
    """So that sums over dates take the constant factor into their matrix, and share the random one."""
    model = calculus.model
    if model.exponent is None:
        return {}
    random = sp.Add(*filter(is_random, sp.Add.make_args(model.exponent)))
    drift = sp.collect(model.exponent - random, TIME)
    forward, growth = leaf("@forward", *model.S.indices), leaf("@growth", *model.S.indices, random=True)
    return {model.S: forward * growth, forward: model.start * sp.exp(drift), growth: sp.exp(random)}


def _kernels(
    request: Request, method: str, greeks: list[Greek], number: Numbering, refusals: dict[str, str]
) -> Estimators:
    calculus = request.calculus
    found: dict[tuple[int, int], tuple[Routine, Kernel]] = {}
    directions: dict[tuple[int, int], dict[str, None]] = defaultdict(dict)
    try:
        variants = list(METHODS[method](request))
    except Refusal as reason:
        refusals.update({label(greek): str(reason) for greek in greeks})
        return []
    for greek in greeks:
        indices = output_indices(calculus.statement, greek)
        try:
            for variant, rank, estimator in candidates(greek, variants):
                key = variants.index(variant), rank
                routine, kernel = found.get(key) or _begun(calculus, method, variant, rank)
                routine.outputs[label(greek)] = Output(estimator.value, indices, estimator.weight if greek else None)
                directions[key] |= {f"Directions: {p.description}.": None for p in estimator.working.perturbations}
                found[key] = replace(routine, purpose=" ".join(directions[key]) or "No weight is spent."), kernel
                kernel.conditions[label(greek)] = number(estimator.conditions)
                kernel.jumps.extend([label(greek)] * estimator.jumps)
                _add_martingales(routine, kernel, greek, martingales(calculus, greek, not variant.weighted))
        except Refusal as reason:
            refusals[label(greek)] = str(reason)
    for greek in filter(partial(_may_gain_by_an_adjoint, calculus), greeks):
        along = (TANGENT + greek[0],)
        calculus.partials(along)
        serving = {key for key, (_, kernel) in found.items() if label(greek) in kernel.conditions}
        with suppress(Refusal):
            for variant, rank, estimator in candidates(along, variants) if serving else ():
                if (key := (variants.index(variant), rank)) in serving and estimator.value != ZERO:
                    routine, kernel = found[key]
                    routine.outputs[label(along)] = Output(estimator.value, tangent=tangent(calculus.statement, *along))
                    kernel.conditions[label(along)] = number(estimator.conditions)
                    kernel.jumps.extend([label(along)] * estimator.jumps)
                    kernel.adjoints[label(greek)] = label(along)
    for routine, kernel in found.values():
        noise, indices = calculus.model.noise(calculus.model.B), calculus.model.B.indices
        controls = Output(sp.exp(noise), indices), Output(noise, indices)
        routine.outputs.update(zip(kernel.controls, controls, strict=False))
    return [found[key] for key in sorted(found)]


def _may_gain_by_an_adjoint(calculus: Calculus, greek: Greek) -> bool:
    """Outside a scan, an asset's own parameter moves only that asset, so all its entries already take one pass."""
    if len(greek) != 1 or is_by_date(greek):
        return False
    own = axes(calculus.statement, greek[0])
    return bool(own) and (own != ASSET or calculus.is_scripted or bool(calculus.model.drivers))


def _add_martingales(routine: Routine, kernel: Kernel, greek: Greek, found: list[Expr]) -> None:
    for value in found:
        known = {routine.outputs[name].value: name for name in kernel.variates if name in routine.outputs}
        name = known.get(value, f"martingale.{len(known)}")
        routine.outputs[name] = Output(value)
        kernel.martingales.setdefault(label(greek), []).append(name)


def _begun(calculus: Calculus, method: str, variant: Variant, rank: int) -> tuple[Routine, Kernel]:
    model, name = calculus.model, variant.kernel_name(rank)
    has_controls = variant.conditioning == "leading" and model.exponent is not None and not model.clocked
    return Routine(name, "", {}), Kernel(
        name,
        method,
        {},
        needs=variant.needs,
        conditioning=variant.conditioning,
        automatic=method in AUTO,
        weighted=variant.weighted,
        widths=variant.widths,
        rival=variant.rival,
        controls=["growth", "noise"] * has_controls,
    )


def _under_time_averages(calculus: Calculus) -> list[Step | Ramp]:
    """The jumps and kinks that a continuous average reads at every time."""
    found = jumps_and_kinks(calculus.written) if calculus.statement.contract.continuous else []
    return [part for part in found if any(index[0] == DATE for index in free(part))]


def _probes(calculus: Calculus) -> dict[Probe, dict[str, Output]]:
    model, events = calculus.model, calculus.events
    boundaries = [with_plain_indices(jump.boundary) for jump in jumps(calculus.monitored.drawn)]
    boundaries = list(dict.fromkeys(-b if b.could_extract_minus_sign() else b for b in boundaries))
    boundaries = [b for b in boundaries if not has(b, Trait.JUMP)]
    if calculus.is_scripted:  # its conditions read every date, so the last prices stand for them
        boundaries = [renamed(model.S, {DATE: LAST})]
    if not boundaries and is_random(calculus.payoff):
        boundaries = [calculus.payoff]
    boundaries = [whole_total(b, *sorted(free(b), key=order, reverse=True)) for b in boundaries]
    averaged = _under_time_averages(calculus)
    found = {
        Probe.PAYOFF: [Output(calculus.discount * calculus.payoff)],
        Probe.SPREAD: list(
            map(output, recorded_boundaries(events) if events and calculus.is_scripted else breaks(calculus))
        ),
        Probe.BOUNDARY: list(map(Output, boundaries)),
        Probe.JUMP: [output(with_plain_indices(part.boundary)) for part in averaged if isinstance(part, Step)],
        Probe.KINK: [output(with_plain_indices(part.boundary)) for part in averaged if isinstance(part, Ramp)],
    }
    if any(price.absorbs for price in model.stepped):
        found[Probe.HIDDEN] = list(map(output, _hidden(calculus)))
    if model.gaussian:
        found[Probe.GRADIENT] = [Output(by_noise(calculus, "i1", "j1")(b), ("i1", "j1")) for b in boundaries]
        found[Probe.EXPOSURE] = [Output(model.scale * sp.sqrt(model.clock_step / TIME_STEP), (ASSET, DATE))]
    return {kind: dict(zip(kind.names(len(outs)), outs, strict=True)) for kind, outs in found.items()}


def _hidden(calculus: Calculus) -> list[Expr]:
    """Each boundary at the two ends of the prices that a grid reads as 0, multiplied."""
    model, events = calculus.model, calculus.events

    def at(boundary: Expr, end: int) -> Expr:
        level = model.by_asset([price.hidden[end] if price.absorbs else model.start for price in model.stepped])

        def rule(part: Expr) -> Expr | None:
            if events and events.scan.is_current(part) and events.scan.is_intermediate(part):
                recurrence = events.scan[part.stem]
                return rewritten(instantiated(recurrence.pattern, recurrence.following, part), rule)
            is_price = isinstance(part, Leaf) and part.stem == model.S.stem
            return instantiated(model.S, level, part) if is_price else None

        return rewritten(boundary, rule)

    found = scripted_boundaries(events) if events and calculus.is_scripted else breaks(calculus)
    products = (at(boundary, 0) * at(boundary, 1) for boundary in found)
    return [product for product in products if not is_random(product)]


def _no_estimator(
    statement: Statement, name: str, greeks: list[Greek], methods: Sequence[str], refusals: dict[str, dict[str, str]]
) -> str:
    greek = next(greek for greek in greeks if label(greek) == name)
    others = []
    for method in (method for method in METHODS if method not in methods):
        if _kernels(Request(Calculus(statement)), method, [greek], Numbering(), {}):
            others.append(method)
    reasons = "; ".join(f"{method}: {refusals[method][name]}" for method in methods if name in refusals[method])
    left = ", ".join(others + [DIFFERENCES] * (not is_by_date(greek)))
    return f"{name.replace('@', '')} is refused. {reasons}.\nMethods that may apply: {left}."
