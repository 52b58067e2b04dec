"""The special functions in arithmetic alone, so that they run on several paths at once. Each keeps 14 digits."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev
from scipy import special

from ..instance import Array
from .scalars import Scalar

_LOG_2 = math.log(2)
_EXP = [1 / math.factorial(n) for n in range(13)]  # enough for half of log 2
_ARTANH = [2 / (2 * n + 1) for n in range(10)]  # enough for (√2 - 1) / (√2 + 1)
_UNDERFLOW, _OVERFLOW = -746.0, 710.0
_SUBNORMAL_BITS = 54
_KNEE = 5.0  # the argument that the tail's variable maps to its middle
_TAIL_DEGREE, _QUANTILE_DEGREE = 20, 24
_QUANTILE_RANGE = [(-2 * math.log(p)) ** -0.25 for p in (5e-324, 0.5)]


def _polynomial(coefficients: Sequence[float], x: Scalar) -> Scalar:
    """The even and the odd powers apart, which halves the chain of operations that wait for each other."""
    square, halves = x * x, []
    for own in (coefficients[0::2], coefficients[1::2]):
        found = x.trace.scalar(own[-1])
        for coefficient in own[-2::-1]:
            found = found.then("fmuladd", square, coefficient)
        halves.append(found)
    return x.then("fmuladd", halves[1], halves[0])


def _fitted(function: Callable[[Any], Any], degree: int) -> list[float]:
    return list(chebyshev.cheb2poly(chebyshev.chebinterpolate(function, degree)))


@cache
def _tail() -> list[float]:
    """Of Φ(-a) exp(a²/2) (a + c), in (a - c) / (a + c)."""
    return _fitted(lambda u: special.erfcx(_KNEE * (1 + u) / (1 - u) / math.sqrt(2)) * _KNEE / (1 - u), _TAIL_DEGREE)


@cache
def _quantile() -> list[float]:
    """Of Φ⁻¹(p) / t for t = √(-2 log p), in 1 / √t."""

    def ratio(u: Array) -> Array:
        t = np.interp(u, [-1, 1], _QUANTILE_RANGE) ** -2
        return np.asarray(special.ndtri_exp(-t * t / 2) / t)

    return _fitted(ratio, _QUANTILE_DEGREE)


def maximum(a: Scalar, b: Scalar) -> Scalar:
    a, b = (b, a) if a.constant is not None else (a, b)
    return a.then("maximum", b) if b.constant is None else a.select("olt", b, b, a)


def minimum(a: Scalar, b: Scalar) -> Scalar:
    a, b = (b, a) if a.constant is not None else (a, b)
    return a.then("minimum", b) if b.constant is None else a.select("ogt", b, b, a)


def heaviside(x: Scalar, at_zero: Scalar) -> Scalar:
    if at_zero.constant in (0, 1):
        return x.select("uno", 0, x, x.select("oge" if at_zero.constant else "ogt", 0, 1, 0))
    return x.select("oeq", 0, at_zero, heaviside(x, x.trace.scalar(0)))


def where(condition: Scalar, yes: Scalar, no: Scalar) -> Scalar:
    if condition.name == "select" and [arg.constant for arg in condition.args[2:]] == [1, 0]:
        return condition.args[0].select(condition.data, condition.args[1], yes, no)
    return condition.select("une", 0, yes, no)


def exp(x: Scalar) -> Scalar:
    x = x.select("olt", _UNDERFLOW, _UNDERFLOW, x.select("ogt", _OVERFLOW, _OVERFLOW, x))
    twos = (x * (1 / _LOG_2)).then("rint")
    half = (twos * 0.5).then("floor")  # in two factors, since either end lies beyond one float's exponents
    return _polynomial(_EXP, twos.then("fmuladd", -_LOG_2, x)) * half.then("exp2") * (twos - half).then("exp2")


def log(x: Scalar) -> Scalar:
    shift = x.select("olt", float(np.finfo(float).tiny), _SUBNORMAL_BITS, 0)
    scaled = x * shift.then("exp2")
    mantissa = scaled.then("mantissa")
    halved = mantissa.select("ogt", math.sqrt(2), 1, 0)
    mantissa = where(halved, mantissa * 0.5, mantissa)
    ratio = (mantissa - 1) / (mantissa + 1)
    found = (scaled.then("exponent") + halved - shift).then(
        "fmuladd", _LOG_2, ratio * _polynomial(_ARTANH, ratio * ratio)
    )
    return x.select("ogt", 0, x.select("oeq", math.inf, x, found), x.select("oeq", 0, -math.inf, math.nan))


def log1p(x: Scalar) -> Scalar:
    rounded = 1 + x
    return rounded.select("oeq", 1, x, x.select("oeq", math.inf, x, log(rounded) * (x / (rounded - 1))))


def expm1(x: Scalar) -> Scalar:
    return abs(x).select("olt", _LOG_2 / 2, x * _polynomial(_EXP[1:], x), exp(x) - 1)


def power(x: Scalar, y: Scalar) -> Scalar:
    if y.constant in (2, 3, 4):
        return x * power(x, y - 1) if y.constant > 2 else x * x
    parity = y - 2 * (y * 0.5).then("floor")
    sign = x.select("olt", 0, parity.select("oeq", 0, 1, parity.select("oeq", 1, -1, math.nan)), 1)
    return y.select("oeq", 0, 1, sign * exp(y * log(abs(x))))


def expit(x: Scalar) -> Scalar:
    return 1 / (1 + exp(-x))


def ndtr(x: Scalar) -> Scalar:
    reciprocal = 1 / (abs(x) + _KNEE)
    tail = exp(-0.5 * x * x) * (reciprocal * _polynomial(_tail(), 1 - 2 * _KNEE * reciprocal))
    return x.select("ogt", 0, 1 - tail, tail)


def ndtri(p: Scalar) -> Scalar:
    tail, (low, high) = p.select("ogt", 0.5, 1 - p, p), _QUANTILE_RANGE
    t = (-2 * log(tail)).then("sqrt")
    place = 2 / (high - low) / t.then("sqrt") - (high + low) / (high - low)
    lower = tail.select("oeq", 0, -math.inf, t * _polynomial(_quantile(), place))
    return p.select("ogt", 0.5, -lower, lower)
