"""Calls a generated module as its user would: with a spec's numbers, on pseudo-random paths, with nothing of ours."""

import inspect
import re
import types

import numpy as np


def loaded(source):
    module = types.ModuleType("option")
    exec(compile(source, "option.py", "exec"), module.__dict__)
    return module


def listed(dates, maturity):
    return maturity * np.arange(1, dates + 1) / dates if isinstance(dates, int) else np.array(dates, float)


def numbers_of(spec):
    model, contract = spec["model"], spec["contract"]
    found = model | model.get("parameters", {}) | contract | contract.get("terms", {}) | contract.get("state", {})
    for event in contract.get("events", ()):
        found |= event.get("terms", {})
    return found


def arguments(module, spec, paths, seed, steps=32, more=()):
    """W, t and the keywords. `more` are other times that the contract reads."""
    rng, model, contract = np.random.default_rng(seed), spec["model"], spec["contract"]
    maturity, given, names = contract["maturity"], numbers_of(spec), inspect.signature(module.payoff).parameters
    given = {name: given[name] for name in names if name in given and name != "dates"}
    times = [[maturity], more]
    if "dates" in names:
        times.append(given.setdefault("dates", listed(contract.get("dates", 1), maturity)))
    if "event_dates" in names:
        dates = [None if e["dates"] == "continuous" else listed(e["dates"], maturity) for e in contract["events"]]
        times += [d for d in given.setdefault("event_dates", dates) if d is not None]
    for table in (part for value in model.values() for part in (value if isinstance(value, list) else [value])):
        times += [table[key] for key in ("until", "times") if isinstance(table, dict) and key in table]
    if "time grid" in " ".join(module.__doc__.split()):
        times.append(listed(steps, maturity))
    t = np.unique(np.round(np.concatenate(times), 12))
    t = t[(t > 0) & (t <= maturity + 1e-12)]
    dt, assets = np.diff(t, prepend=0), np.shape(model.get("spot", 0))
    shown = re.search(r"standard_normal\(\(1000, (.*?),? ?12\)\)", module.__doc__)[1]
    motions = [eval(shown) * (assets[0] if assets else 2) // 2] if shown else []
    motions = np.shape(model["loadings"])[1:] if "loadings" in model else motions
    W = np.cumsum(rng.standard_normal((paths, *motions, len(t))) * np.sqrt(dt), axis=-1)
    if model["kind"] == "merton":
        given |= {"jumps": rng.poisson(model["jump_rate"] * dt, W.shape), "marks": rng.standard_normal(W.shape)}
    elif model["kind"] == "variance-gamma":
        given["dY"] = rng.gamma(dt / model["nu"], model["nu"], (paths, len(t)))
    elif model["kind"] == "nig":
        given["dY"] = rng.wald(model["a"] * dt / model["b"], (model["a"] * dt) ** 2, (paths, len(t)))
    elif "dY" in names:  # the example's own clock, which is inverse Gaussian
        given["dY"] = rng.wald(dt, dt**2 / given["kappa"], (paths, len(t)))
    return W, t, given


def function_of(module, greek):
    return getattr(module, re.sub(r"\W+", "_", greek.replace("@", "")).strip("_"))


def mean_and_error(values):
    return values.mean(0), values.std(0, ddof=1) / np.sqrt(len(values))
