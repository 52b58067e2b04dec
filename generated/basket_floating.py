"""Greeks of max(average(basket(S)) - final(basket(S)), 0) under the black-scholes model, as `malliavin generate` wrote
them.

    S[i] = spot[i]·exp(t·(rate - dividend[i] - volatility[i]²/2) + volatility[i]·B[i]),  L[k] = average(S[k])
    M = Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i]),  N[k] = average(t·S[k]),  P = Σi(average(t·S[i]))
    Q[k] = average(t²·S[k]),  R = Σi(average(t²·S[i])),  U = Σi(average(t³·S[i])),  V = Σi(average(t⁴·S[i]))
    A1 = Σi(Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))/volatility[i])
    delta = E[exp(-rate·T) · payoff · π],  π = ((L[k] - P·S[k](T)/(T·Σi(S[i](T))))·(T·M - A1)/(T·P - R) + (L[k] -
        P·S[k](T)/(T·Σi(S[i](T))))·(V + T·(T·R - U) - T·U)/(T·P - R)² + M·S[k](T)/(T·Σi(S[i](T))) - (T·N[k] - Q[k] -
        S[k](T)·(T·R - U)/(T·Σi(S[i](T))))/(T·P - R))/spot[k]

`t` holds the times after today that the contract reads, up to the maturity T. `W` holds independent Brownian motions at
them, as (path, motion, time): one for each asset. Numbers for which no formula is valid raise ValueError.

    `correlation` is a number or a matrix, by whose lower Cholesky factor `W` is mixed.
    `covariance` may replace `correlation` and `volatility`.
    `loadings` may replace them too, with a column for each motion.
    `dates` are the contract's, if not all of `t`.

>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 2, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=[100, 100], rate=0.05, volatility=0.2, correlation=0.5).shape
(1000, 2)
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, volatility: ArrayLike | None = None,
        dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None, covariance: ArrayLike | None = None,
        loadings: ArrayLike | None = None, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, and not discounted."""
    volatilities, matrix, factor = between_assets(len(spot), volatility, correlation, covariance, loadings)
    W, t, average = on_dates(W, t, dates, len(factor.T))
    spot = column(spot, len(spot))
    dividend, volatility, B = column(dividend, len(spot)), column(volatilities, len(spot)), np.tensordot(factor, W, 1)
    assets = np.array([len(spot)], float)
    S = spot[:, None] * np.exp(t * (rate - dividend - volatility**2 / 2)[:, None] + volatility[:, None] * B)
    return np.maximum((average @ S).sum(0) / assets - S[:, -1].sum(0) / assets, 0)

def price(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, volatility: ArrayLike | None = None,
        dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None, covariance: ArrayLike | None = None,
        loadings: ArrayLike | None = None, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, conditional_every_root, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, volatility: ArrayLike | None = None,
        dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None, covariance: ArrayLike | None = None,
        loadings: ArrayLike | None = None, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, conditional_every_root, conditional_weight, conditional_weight_2,
        conditional_weight_3, pathwise, weight, weight_2, weight_3], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, volatility: ArrayLike | None = None,
        dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None, covariance: ArrayLike | None = None,
        loadings: ArrayLike | None = None, dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    _arguments = dict(locals())
    rate, = np.array([rate], float)[:, None]
    volatilities, matrix, factor = between_assets(len(spot), volatility, correlation, covariance, loadings)
    W, t, average = on_dates(W, t, dates, len(factor.T))
    mean, regular = average[:, None], 1.0 * (np.linalg.eigvalsh(matrix)[:1] > 1e-10)
    volatility = column(volatilities, len(spot))
    precision, B = np.linalg.pinv(matrix, 1e-10 / len(spot), hermitian=True)[..., None], np.tensordot(factor, W, 1)
    dt, spot = np.diff(t, axis=0, prepend=0), column(spot, len(spot))
    dividend = column(dividend, len(spot))
    c1 = (np.heaviside(snapped(t[-1] - t, 100 * np.abs(-t) + 100 * np.abs(t[-1])), 0) * np.heaviside(mean, 0)).sum(0)
    c2 = (np.heaviside(snapped(t - t[-1], 100 * np.abs(t) + 100 * np.abs(-t[-1])), 0) * np.heaviside(mean, 0)).sum(0)
    if not np.all(len(spot)**2 * c1 * c2 <= 0):
        return _delta_weight_2(**_arguments)
    if not np.all(average @ (np.maximum(t[-1] - t, 0) * t) + (average @ (np.maximum(t - t[-1], 0) * t)) > 0):
        return _delta_weight_2(**_arguments)
    if not np.all(regular > 0):
        return _delta_weight_2(**_arguments)
    if not np.all(volatility > 0):
        return _delta_weight_2(**_arguments)
    c3 = np.einsum("ab...->ba...", precision)
    M = ((c3 * B[:, -1][:, None]).sum(0) / volatility).sum(0)
    A1 = ((c3 * (increment(t**2, 0) * increment(B, 1) / dt).sum(1)[:, None]).sum(0) / volatility).sum(0)
    S = spot[:, None] * np.exp(t * (rate - dividend - volatility**2 / 2)[:, None] + volatility[:, None] * B)
    L, N, Q, V = average @ S, average @ (t * S), average @ (t**2 * S), (average @ (t**4 * S)).sum(0)
    P, R, U = N.sum(0), Q.sum(0), (average @ (t**3 * S)).sum(0)
    y1 = L - P * S[:, -1] / (t[-1] * S[:, -1].sum(0))
    y2 = y1 * (V + t[-1] * (t[-1] * R - U) - t[-1] * U) / (t[-1] * P - R)**2
    y3 = (t[-1] * N - Q - S[:, -1] * (t[-1] * R - U) / (t[-1] * S[:, -1].sum(0))) / (t[-1] * P - R)
    return paths_first(((t[-1] * M - A1) * y1 / (t[-1] * P - R) + y2 + M * S[:, -1] / (t[-1] * S[:, -1].sum(0))
        - y3) / spot, W, len(spot))

def _delta_weight_2(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, volatility: ArrayLike | None = None,
        dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None, covariance: ArrayLike | None = None,
        loadings: ArrayLike | None = None, dates: np.ndarray | None = None) -> np.ndarray:
    """The same from other directions, for numbers that those above do not serve."""
    _arguments = dict(locals())
    rate, = np.array([rate], float)[:, None]
    volatilities, matrix, factor = between_assets(len(spot), volatility, correlation, covariance, loadings)
    W, t, average = on_dates(W, t, dates, len(factor.T))
    mean, regular = average[:, None], 1.0 * (np.linalg.eigvalsh(matrix)[:1] > 1e-10)
    volatility = column(volatilities, len(spot))
    precision, B = np.linalg.pinv(matrix, 1e-10 / len(spot), hermitian=True)[..., None], np.tensordot(factor, W, 1)
    spot = column(spot, len(spot))
    dividend, dt = column(dividend, len(spot)), np.diff(t, axis=0, prepend=0)
    c1 = (np.heaviside(snapped(t[-1] - t, 100 * np.abs(-t) + 100 * np.abs(t[-1])), 0) * np.heaviside(mean, 0)).sum(0)
    c2 = (np.heaviside(snapped(t - t[-1], 100 * np.abs(t) + 100 * np.abs(-t[-1])), 0) * np.heaviside(mean, 0)).sum(0)
    if not np.all(c1 * c2 <= 0):
        return _delta_weight_3(**_arguments)
    if not np.all(average @ (np.maximum(t[-1] - t, 0) * t) + (average @ (np.maximum(t - t[-1], 0) * t)) > 0):
        return _delta_weight_3(**_arguments)
    if not np.all(regular > 0):
        return _delta_weight_3(**_arguments)
    if not np.all(volatility > 0):
        return _delta_weight_3(**_arguments)
    c3 = np.einsum("ab...->ba...", precision)
    A2 = (c3 * B[:, -1][:, None]).sum(0)
    S = spot[:, None] * np.exp(t * (rate - dividend - volatility**2 / 2)[:, None] + volatility[:, None] * B)
    A3, L, N, Q = average @ (t**3 * S), average @ S, average @ (t * S), average @ (t**2 * S)
    A4, y1 = average @ (t**4 * S), spot * t[-1] * (t[-1] * N - Q)
    y2 = A4 + t[-1] * (t[-1] * Q - A3) - t[-1] * A3
    y4 = A2 / (volatility * spot * t[-1]) + (t[-1] * Q - A3) / y1 + L * y2 / (spot * (t[-1] * N - Q)**2)
    A5 = (c3 * (increment(t**2, 0) * increment(B, 1) / dt).sum(1)[:, None]).sum(0)
    y3 = t[-1] * A2 / volatility - A5 / volatility
    y5 = y4 + L * y3 / (spot * (t[-1] * N - Q)) - 1 / spot - N * y2 / (spot * t[-1] * (t[-1] * N - Q)**2)
    return paths_first(y5 - N * y3 / y1, W, len(spot))

def _delta_weight_3(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float | None = None,
        volatility: ArrayLike | None = None, dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None,
        covariance: ArrayLike | None = None, loadings: ArrayLike | None = None,
        dates: np.ndarray | None = None) -> np.ndarray:
    """The same from other directions, for numbers that those above do not serve."""
    volatilities, matrix, factor = between_assets(len(spot), volatility, correlation, covariance, loadings)
    W, t, average = on_dates(W, t, dates, len(factor.T))
    regular, volatility = 1.0 * (np.linalg.eigvalsh(matrix)[:1] > 1e-10), column(volatilities, len(spot))
    precision, B = np.linalg.pinv(matrix, 1e-10 / len(spot), hermitian=True)[..., None], np.tensordot(factor, W, 1)
    spot = column(spot, len(spot))
    require(regular > 0, "the correlation is singular, and this estimator needs its inverse")
    require(volatility > 0, "volatility[k] is 0, and the estimator divides by it")
    A6 = (np.einsum("ab...->ba...", precision) * B[:, 0][:, None]).sum(0)
    return paths_first(A6 / (volatility * spot * t[0]), W, len(spot))

def _estimate(_greek, _estimators, W, t, spot, rate, volatility, dividend, correlation, covariance, loadings, dates):
    """By the first of these estimators that is valid for the numbers."""
    rate, = np.array([rate], float)[:, None]
    size_i = len(spot)
    volatilities, matrix, factor = between_assets(size_i, volatility, correlation, covariance, loadings)
    W, t, average = on_dates(W, t, dates, len(factor.T))
    dividend, spot, volatility = column(dividend, size_i), column(spot, size_i), column(volatilities, size_i)
    dt, mean, size_j, assets = np.diff(t, axis=0, prepend=0), average[:, None], len(t), np.array([size_i], float)
    precision = np.linalg.pinv(matrix, 1e-10 / size_i, hermitian=True)[..., None]
    regular, brownian = 1.0 * (np.linalg.eigvalsh(matrix)[:1] > 1e-10), np.tensordot(factor, W, 1)
    direction, width_delta, spread_0, sampled_z = 0 * brownian[..., :1], np.ones((size_i, 1)), np.ones(1), 0.0
    require([spot.min() > 0, volatility.min() >= 0], "it needs spot > 0 and volatility >= 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals(), directions(locals(), ["brownian", "direction", "sampled_z"],
            matrix), shape={"delta": [size_i]}.get(_greek, []))

def snapped(x, scale):
    return np.where(np.abs(x) <= 1e-14 * scale, 0.0, x)

def increment(x, axis):
    steps = np.empty_like(x)
    source, target = np.moveaxis(x, axis, 0), np.moveaxis(steps, axis, 0)
    target[0] = source[0]
    np.subtract(source[1:], source[:-1], out=target[1:])
    return steps

def on_dates(W, t, dates, *motions):
    """W with the paths on its last axis, t as a column, and each time's share in an average over the dates."""
    found = np.abs(np.subtract.outer(t, [date for date in (t if dates is None else dates) if date > 0])) < 1e-9
    require(np.shape(W)[1:] == (*motions, len(t)), f"W needs the shape {('paths', *motions, len(t))}")
    require(min(np.diff(t, prepend=0)) > 0 and found.any(0).all(), "t must rise from above 0, and hold every date")
    return np.moveaxis(W, 0, -1), np.array(t, float)[:, None], found.mean(1)

def require(holds, reason):
    if not np.all(holds):
        raise ValueError(reason)

def paths_first(value, W, *shape):
    return np.moveaxis(value + np.zeros((*shape, W.shape[-1])), -1, 0)

def column(x, *shape):
    return np.broadcast_to(np.asarray(x, float), shape or np.shape(x))[..., None]

def between_assets(assets, volatility, correlation, covariance=None, loadings=None):
    """The volatilities, the correlation, and the matrix that gives each asset its own motion from independent ones."""
    if covariance is not None or loadings is not None:
        given = sum(x is not None for x in (volatility, correlation, covariance, loadings))
        require(given == 1, "give volatility with correlation, or covariance, or loadings")
        covariance = np.asarray(covariance, float) if loadings is None else np.dot(loadings, np.transpose(loadings))
        require(np.diag(covariance) > 0, "an asset without variance needs volatility and correlation")
        volatility = np.sqrt(np.diag(covariance))
        correlation = covariance / np.outer(volatility, volatility)
    require(volatility is not None, "give volatility, covariance or loadings")
    if np.ndim(correlation) == 0:
        correlation = np.where(np.eye(assets), 1.0, correlation or 0.0)
    (correlation, (sizes, axes)) = (np.asarray(correlation, float), np.linalg.eigh(correlation))
    valid = len(sizes) == assets and np.allclose(correlation, correlation.T) and np.allclose(np.diag(correlation), 1)
    require(valid and sizes[0] > -1e-9, f"the correlation must be a positive semi-definite one of {assets} assets")
    if loadings is not None:
        return volatility, correlation, loadings / volatility[:, None]
    mixing = np.linalg.cholesky(correlation) if sizes[0] > 1e-10 else axes * np.sqrt(sizes * (sizes > 1e-10))
    return volatility, correlation, mixing

def first_valid(greek, functions, given, turned=(), shape=()):
    """The values of the first estimator whose conditions hold. `turned` has the inputs for each direction of z."""
    failures, reasons, turned = MANIFEST.get("failures", []), [], list(turned)
    for function in functions:
        kernel = next(kernel for kernel in MANIFEST["kernels"] if kernel["function"] == function.__name__)
        needed = [n for n, (need, _) in enumerate(failures) if need == "model"] + kernel["conditions"][greek]
        for inputs in turned if kernel.get("conditioning") in ("leading", "first") else [given]:
            holds = {int(n): np.any(x > 0, -1).all() for n, x in conditions(**inputs)} if needed else {}
            if all(holds[n] for n in needed):
                value = next(value for name, value in function(**inputs) if name == greek)
                return np.moveaxis(value + np.zeros((*shape, given["W"].shape[-1])), -1, 0)
            reasons += [failures[n][1] for n in needed if not holds[n] and failures[n][1]]
    raise ValueError(f"{greek} is refused: {'; '.join(dict.fromkeys(reasons)) or 'no direction cuts every jump'}")

def directions(given, names, correlation, profile=1):
    """The inputs with a Gaussian z projected out: along the boundaries' gradients, or else so that all prices rise."""
    B, dt = given[names[0]], np.diff(given["t"][:, 0], prepend=0)
    seen = {n: np.mean(x + 0 * B[..., :1], -1) for n, x in probe(**given | {names[0]: 0 * B[..., :1]}) if n[0] in "eg"}
    slopes = [seen["exposure"] * np.cumsum(x[..., ::-1], -1)[..., ::-1] for n, x in seen.items() if n != "exposure"]
    units = [x * np.copysign(np.vdot(x, np.dot(correlation, x) * dt) ** -0.5, x.sum()) for x in slopes]
    rising = np.dot(np.linalg.pinv(correlation) if B.ndim > 2 else 1, 1 / seen["exposure"])
    for rates in (profile * sum(units, 0 * rising), profile * rising):
        moves = np.dot(correlation, rates) * dt
        length = np.sqrt(np.vdot(rates, moves))
        # Along a boundary, the estimate would rest on paths too rare to be seen.
        if length > 0 and all(abs(np.vdot(unit, moves)) > 0.03 * length for unit in units):
            z = np.tensordot(rates / length, np.diff(B, axis=-2, prepend=0), B.ndim - 1)
            direction = np.cumsum(moves / length, -1)[..., None]
            yield given | dict(zip(names, (B - direction * z, direction, z), strict=True))

def conditional(dividend, rate, spot, volatility, t, mean, size_j, assets, direction, brownian, **_):
    """For `malliavin run`. No weight is spent."""
    c1, tilt = np.exp(-rate * t[-1]) / assets, volatility[:, None] * direction
    forward, node_0 = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t), nodes(tilt, 1)
    growth = exp_of_product(volatility[:, None], brownian)
    y1, = date_sums(True, mean * forward * basis(tilt, node_0))(growth)  # average(basis_0[c,i]·S[i])
    y2 = y1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
    c2 = -crossing(equal(places(size_j), places(size_j)[-1]) / assets - mean / assets, tilt, 0)
    side_0 = 1.0 - 2.0 * np.heaviside(c2, 0.0)
    def gap(z):
        y3, y4 = growth[:, -1] * np.exp(tilt[:, -1] * z), np.exp(node_0 * z)
        y5 = 1.0 / assets * np.einsum("a...,a...->...", y3, forward[:, -1])
        y6 = y5 - 1.0 / assets * np.einsum("a...,a...->...", y2, y4)
        y7 = 1.0 / assets * np.einsum("a...,a...->...", y3, forward[:, -1] * tilt[:, -1])
        y8 = y7 - 1.0 / assets * np.einsum("a...,a...->...", y2 * y4, node_0)
        return y6, y8
    root_0, c3 = root(gap, side_0), np.exp(0.5 * tilt[:, -1]**2)
    y9, y11 = ndtr(-side_0 * (node_0 - root_0)), ndtr(-side_0 * (tilt[:, -1] - root_0))
    y10 = np.einsum("a...,a...->...", y2 * y9, np.exp(0.5 * node_0**2))
    y12 = np.einsum("a...,a...->...", growth[:, -1] * y11, forward[:, -1] * c3)
    yield "price", c1 * y10 - c1 * y12
    y13 = np.einsum("ab...,a...->b...", y9[:, None] * y1, np.exp(0.5 * node_0**2))
    y14 = np.exp(-rate * t[-1]) * c3 / (assets * spot) * y11 * (forward * growth)[:, -1]
    yield "delta", np.exp(-rate * t[-1]) / (assets * spot) * y13 - y14
    yield "growth", growth
    yield "noise", volatility[:, None] * brownian

def conditional_every_root(dividend, rate, spot, volatility, t, mean, assets, direction, brownian, sampled_z, **_):
    """For `malliavin run`. No weight is spent."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    tilt, growth = volatility[:, None] * direction, exp_of_product(volatility[:, None], brownian)
    node_0 = nodes(tilt, 1)
    y1, = date_sums(True, mean * forward * basis(tilt, node_0))(growth)  # average(basis_0[c,i]·S[i])
    y2 = y1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
    def gap(z):
        y3, y4 = np.exp(node_0 * z), growth[:, -1] * np.exp(tilt[:, -1] * z)
        y5 = 1.0 / assets * np.einsum("a...,a...->...", y4, forward[:, -1])
        y6 = 1.0 / assets * np.einsum("a...,a...->...", y2, y3) - y5
        y7 = 1.0 / assets * np.einsum("a...,a...->...", y4, forward[:, -1] * tilt[:, -1])
        y8 = 1.0 / assets * np.einsum("a...,a...->...", y2 * y3, node_0) - y7
        return y6, y8
    y9 = edges(gap)
    upper_0, lower_0 = upper_ends(y9), lower_ends(y9)
    start_0 = near_end(lower_0, upper_0)
    half_0 = -(0.5 * near_end(-upper_0, -lower_0) + 0.5 * start_0)
    y10 = start_0[:, None] + half_0[:, None] * (1.0 + abscissas(sampled_z))
    y11, y13 = np.exp(node_0 * y10[:, :, None]), np.exp(tilt[:, -1] * y10[:, :, None])
    y12 = np.einsum("a...,bca...->bc...", y2, y11)
    y14 = np.einsum("abc...,c...->ab...", growth[:, -1] * y13, forward[:, -1])
    y15, y16 = 1.0 / assets * y12 - 1.0 / assets * y14, portions(sampled_z) * phi(y10)
    y17 = np.einsum("ab...,ab...->a...", np.maximum(y15, 0.0), y16)
    y18 = np.einsum("a...,a...->...", half_0, y17)
    yield "price", np.exp(-rate * t[-1]) * y18
    y19 = np.einsum("ab...,cda...->cdb...", y1, y11)
    y20 = 1.0 / (assets * spot) * y19 - 1.0 / (assets * spot) * (forward * growth)[:, -1] * y13
    y21 = np.einsum("abc...,ab...->ac...", y20, y16 * np.heaviside(y15, 0.0))
    y22 = np.einsum("a...,ab...->b...", half_0, y21)
    yield "delta", np.exp(-rate * t[-1]) * y22
    yield "growth", growth
    yield "noise", volatility[:, None] * brownian

def conditional_weight(dividend, rate, spot, volatility, t, dt, mean, assets, precision, direction, brownian, sampled_z,
        **_):
    """For `malliavin run`. Directions: every log price together is displaced by t and by t·(T - t)."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    tilt, c1, growth = volatility[:, None] * direction, t**2, exp_of_product(volatility[:, None], brownian)
    node_0 = nodes(tilt, 1)
    basis_0 = basis(tilt, node_0)
    y1, y25, y19, y31, y36 = date_sums(True, mean * forward * basis_0, mean * c1 * forward * basis_0,
        t * mean * forward * basis_0, mean * (c1 * t) * forward * basis_0, mean * c1**2 * forward * basis_0)(growth)
    y2 = y1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
    def gap(z):
        y3, y4 = np.exp(node_0 * z), growth[:, -1] * np.exp(tilt[:, -1] * z)
        y5 = 1.0 / assets * np.einsum("a...,a...->...", y4, forward[:, -1])
        y6 = 1.0 / assets * np.einsum("a...,a...->...", y2, y3) - y5
        y7 = 1.0 / assets * np.einsum("a...,a...->...", y4, forward[:, -1] * tilt[:, -1])
        y8 = 1.0 / assets * np.einsum("a...,a...->...", y2 * y3, node_0) - y7
        return y6, y8
    y9 = edges(gap)
    upper_0, lower_0, c2 = upper_ends(y9), lower_ends(y9), np.einsum("ab...->ba...", precision)
    start_0 = near_end(lower_0, upper_0)
    half_0 = -(0.5 * near_end(-upper_0, -lower_0) + 0.5 * start_0)
    y10 = np.einsum("a...,ab...->b...", brownian[:, -1], c2)  # Σi'(ρ⁻¹[i,i']·B[i'](T))
    M = np.einsum("a...,a...->...", y10, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
    y11 = start_0[:, None] + half_0[:, None] * (1.0 + abscissas(sampled_z))
    y12 = M + ((direction[:, -1][:, None] * c2).sum(0) / volatility).sum(0) * y11
    y13 = increment(brownian, 1)  # Δ(B[i])
    y14, = date_sums(True, increment(c1, 0) / dt)(y13)  # Σt(Δ(t²)·Δ(B[i])/Δt)
    y15 = np.einsum("a...,ab...->b...", y14, c2)  # Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))
    A1 = np.einsum("a...,a...->...", y15, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))/volatility[i])
    c3 = (((increment(c1, 0) * increment(direction, 1) / dt).sum(1)[:, None] * c2).sum(0) / volatility).sum(0)
    y16, y18 = np.exp(node_0 * y11[:, :, None]), 1.0 / (t[-1] * spot) * (forward * growth)[:, -1]
    y17 = np.einsum("ab...,cda...->cdb...", y1, y16)
    y20 = y19.sum(1)  # Σi(average(basis_0[c,i]·t·S[i]))
    y21 = np.einsum("a...,bca...->bc...", y20, y16)
    y22 = np.exp(tilt[:, -1] * y11[:, :, None])
    y23 = np.einsum("abc...,c...->ab...", growth[:, -1] * y22, forward[:, -1])
    y24 = 1.0 / spot * y17 - y18 * y21[:, :, None] * y22 / y23[:, :, None]
    y26 = y25.sum(1)  # Σi(average(basis_0[c,i]·t²·S[i]))
    y27 = np.einsum("a...,bca...->bc...", y26, y16)
    y28 = t[-1] * y21 - y27
    y29 = np.einsum("ab...,cda...->cdb...", y19, y16)
    y30 = np.einsum("ab...,cda...->cdb...", y25, y16)
    y32 = y31.sum(1)  # Σi(average(basis_0[c,i]·t³·S[i]))
    y33 = np.einsum("a...,bca...->bc...", y32, y16)
    y34 = t[-1] * y27 - y33
    y35 = (1.0 / spot * (t[-1] * y29 - y30) - y18 * y34[:, :, None] * y22 / y23[:, :, None]) / y28[:, :, None]
    y37 = y36.sum(1)  # Σi(average(basis_0[c,i]·t⁴·S[i]))
    y38 = np.einsum("a...,bca...->bc...", y37, y16)
    y39 = (t[-1] * y34 - t[-1] * y33 + y38)[:, :, None] * y24 / (y28**2)[:, :, None]
    y40 = (t[-1] * y12 - A1 - c3 * y11)[:, :, None] * y24 / y28[:, :, None] - y35 + y39
    y41 = np.einsum("a...,bca...->bc...", y2, y16)
    y42 = portions(sampled_z) * np.maximum(1.0 / assets * y41 - 1.0 / assets * y23, 0.0) * phi(y11)
    y43 = np.einsum("abc...,ab...->ac...", y40 + y18 * y12[:, :, None] * y22 / y23[:, :, None], y42)
    y44 = np.einsum("a...,ab...->b...", half_0, y43)  # a long expression
    yield "delta", np.exp(-rate * t[-1]) * y44
    yield "growth", growth
    yield "noise", volatility[:, None] * brownian

def conditional_weight_2(dividend, rate, spot, volatility, t, dt, mean, assets, precision, direction, brownian,
        sampled_z, **_):
    """For `malliavin run`. Directions: each asset's log price, the others staying put, is displaced by t and by t·(T -
    t)."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    tilt, c1, growth = volatility[:, None] * direction, t**2, exp_of_product(volatility[:, None], brownian)
    node_0 = nodes(tilt, 1)
    basis_0 = basis(tilt, node_0)
    y1, y14, y10, y17, y26 = date_sums(True, mean * forward * basis_0, mean * (c1 * t) * forward * basis_0,
        mean * c1 * forward * basis_0, t * mean * forward * basis_0, mean * c1**2 * forward * basis_0)(growth)
    y2 = y1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
    def gap(z):
        y3, y4 = np.exp(node_0 * z), growth[:, -1] * np.exp(tilt[:, -1] * z)
        y5 = 1.0 / assets * np.einsum("a...,a...->...", y4, forward[:, -1])
        y6 = 1.0 / assets * np.einsum("a...,a...->...", y2, y3) - y5
        y7 = 1.0 / assets * np.einsum("a...,a...->...", y4, forward[:, -1] * tilt[:, -1])
        y8 = 1.0 / assets * np.einsum("a...,a...->...", y2 * y3, node_0) - y7
        return y6, y8
    y9 = edges(gap)
    upper_0, lower_0 = upper_ends(y9), lower_ends(y9)
    start_0 = near_end(lower_0, upper_0)
    half_0 = -(0.5 * near_end(-upper_0, -lower_0) + 0.5 * start_0)
    y11 = start_0[:, None] + half_0[:, None] * (1.0 + abscissas(sampled_z))
    y12 = np.exp(node_0 * y11[:, :, None])
    y13 = np.einsum("ab...,cda...->cdb...", y10, y12)
    y15 = np.einsum("ab...,cda...->cdb...", y14, y12)
    y16, c2, c3 = t[-1] * y13 - y15, 1.0 / spot, np.einsum("ab...->ba...", precision)
    y18 = np.einsum("ab...,cda...->cdb...", y17, y12)
    y19 = t[-1] * y18 - y13
    A2 = np.einsum("a...,ab...->b...", brownian[:, -1], c3)  # Σi(ρ⁻¹[k,i]·B[i](T))
    y20 = A2 + (direction[:, -1][:, None] * c3).sum(0) * y11[:, :, None]
    y21 = increment(brownian, 1)  # Δ(B[i])
    y22, = date_sums(True, increment(c1, 0) / dt)(y21)  # Σt(Δ(t²)·Δ(B[i])/Δt)
    A5 = np.einsum("a...,ab...->b...", y22, c3)  # Σi(ρ⁻¹[k,i]·Σt(Δ(t²)·Δ(B[i])/Δt))
    y23 = A5 + ((increment(c1, 0) * increment(direction, 1) / dt).sum(1)[:, None] * c3).sum(0) * y11[:, :, None]
    y24 = t[-1] / volatility * y20 - 1.0 / volatility * y23
    y25 = np.einsum("ab...,cda...->cdb...", y1, y12)
    y27 = np.einsum("ab...,cda...->cdb...", y26, y12)
    y28, y29, y31 = t[-1] * y16 - t[-1] * y15 + y27, y19**2, 1.0 / (t[-1] * spot) * y18
    y30 = 1.0 / (t[-1] * spot) * y16 / y19 - c2 + c2 * y24 * y25 / y19 + c2 * y25 * y28 / y29
    y35 = y30 + 1.0 / (t[-1] * volatility * spot) * y20 - y31 * y24 / y19 - y31 * y28 / y29
    y32 = np.einsum("a...,bca...->bc...", y2, y12)
    y33 = np.einsum("abc...,c...->ab...", growth[:, -1] * np.exp(tilt[:, -1] * y11[:, :, None]), forward[:, -1])
    y34 = portions(sampled_z) * np.maximum(1.0 / assets * y32 - 1.0 / assets * y33, 0.0) * phi(y11)
    y36 = np.einsum("abc...,ab...->ac...", y35, y34)  # a long expression
    y37 = np.einsum("a...,ab...->b...", half_0, y36)  # a long expression
    yield "delta", np.exp(-rate * t[-1]) * y37
    yield "growth", growth
    yield "noise", volatility[:, None] * brownian

def conditional_weight_3(dividend, rate, spot, volatility, t, mean, assets, precision, direction, brownian, sampled_z,
        **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    tilt, growth = volatility[:, None] * direction, exp_of_product(volatility[:, None], brownian)
    node_0 = nodes(tilt, 1)
    y1, = date_sums(True, mean * forward * basis(tilt, node_0))(growth)  # average(basis_0[c,i]·S[i])
    y2 = y1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
    def gap(z):
        y3, y4 = np.exp(node_0 * z), growth[:, -1] * np.exp(tilt[:, -1] * z)
        y5 = 1.0 / assets * np.einsum("a...,a...->...", y4, forward[:, -1])
        y6 = 1.0 / assets * np.einsum("a...,a...->...", y2, y3) - y5
        y7 = 1.0 / assets * np.einsum("a...,a...->...", y4, forward[:, -1] * tilt[:, -1])
        y8 = 1.0 / assets * np.einsum("a...,a...->...", y2 * y3, node_0) - y7
        return y6, y8
    y9 = edges(gap)
    upper_0, lower_0, c1 = upper_ends(y9), lower_ends(y9), np.einsum("ab...->ba...", precision)
    start_0 = near_end(lower_0, upper_0)
    half_0 = -(0.5 * near_end(-upper_0, -lower_0) + 0.5 * start_0)
    A6 = np.einsum("a...,ab...->b...", brownian[:, 0], c1)  # Σi(ρ⁻¹[k,i]·B[i](t₁))
    y10 = start_0[:, None] + half_0[:, None] * (1.0 + abscissas(sampled_z))
    y11 = np.einsum("a...,bca...->bc...", y2, np.exp(node_0 * y10[:, :, None]))
    y12 = np.einsum("abc...,c...->ab...", growth[:, -1] * np.exp(tilt[:, -1] * y10[:, :, None]), forward[:, -1])
    y13 = portions(sampled_z) * np.maximum(1.0 / assets * y11 - 1.0 / assets * y12, 0.0) * phi(y10)
    y14 = np.einsum("abc...,ab...->ac...", A6 + (direction[:, 0][:, None] * c1).sum(0) * y10[:, :, None], y13)
    y15 = np.einsum("a...,ab...->b...", half_0, y14)
    yield "delta", np.exp(-rate * t[-1]) / (t[0] * volatility * spot) * y15
    yield "growth", growth
    yield "noise", volatility[:, None] * brownian

def pathwise(dividend, rate, spot, volatility, t, mean, assets, brownian, **_):
    """For `malliavin run`. No weight is spent."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    y1, = date_sums(True, mean * forward)(growth)  # average(S[i])
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y3 = 1.0 / assets * A - 1.0 / assets * y2
    yield "price", np.exp(-rate * t[-1]) * np.maximum(y3, 0.0)
    y4 = 1.0 / (assets * spot) * y1 - 1.0 / (assets * spot) * (forward * growth)[:, -1]
    yield "delta", np.exp(-rate * t[-1]) * np.heaviside(y3, 0.0) * y4

def localized_benhamou(dividend, rate, spot, volatility, t, dt, mean, assets, precision, width_delta, spread_0,
        brownian, **_):
    """For `malliavin run`. Directions: every log price together is displaced by t and by t·(T - t)."""
    forward, c1 = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t), t**2
    growth = exp_of_product(volatility[:, None], brownian)
    y1, Q, N, y12, y14 = date_sums(True, mean * forward, mean * c1 * forward, t * mean * forward,
        mean * (c1 * t) * forward, mean * c1**2 * forward)(growth)
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y3 = np.maximum(1.0 / assets * A - 1.0 / assets * y2, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y3
    y4 = 1.0 / assets * A - spread_0 * width_delta - 1.0 / assets * y2
    c2 = np.einsum("ab...->ba...", precision)
    y5 = np.einsum("a...,ab...->b...", brownian[:, -1], c2)  # Σi'(ρ⁻¹[i,i']·B[i'](T))
    M = np.einsum("a...,a...->...", y5, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
    y6 = increment(brownian, 1)  # Δ(B[i])
    y7, = date_sums(True, increment(c1, 0) / dt)(y6)  # Σt(Δ(t²)·Δ(B[i])/Δt)
    y8 = np.einsum("a...,ab...->b...", y7, c2)  # Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))
    A1 = np.einsum("a...,a...->...", y8, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))/volatility[i])
    c3, y9 = 1.0 / (t[-1] * spot), (forward * growth)[:, -1]
    P = N.sum(0)  # Σi(average(t·S[i]))
    y10 = 1.0 / spot * y1 - c3 * P * y9 / y2
    R = Q.sum(0)  # Σi(average(t²·S[i]))
    y11 = t[-1] * P - R
    U = y12.sum(0)  # Σi(average(t³·S[i]))
    y13 = t[-1] * R - U
    y15 = (t[-1] * M - A1) * y10 / y11 - (1.0 / spot * (t[-1] * N - Q) - c3 * y13 * y9 / y2) / y11
    V = y14.sum(0)  # Σi(average(t⁴·S[i]))
    y16 = y15 + (t[-1] * y13 - t[-1] * U + V) * y10 / y11**2 + c3 * M * y9 / y2
    y17 = np.exp(-rate * t[-1]) * (1.0 / (assets * spot) * y1 - 1.0 / (assets * spot) * y9)
    yield "delta", np.exp(-rate * t[-1]) * (y3 - np.maximum(y4, 0.0)) * y16 + y17 * np.heaviside(y4, 0.0)

def localized_benhamou_2(dividend, rate, spot, volatility, t, dt, mean, assets, precision, width_delta, spread_0,
        brownian, **_):
    """For `malliavin run`. Directions: each asset's log price, the others staying put, is displaced by t and by t·(T -
    t)."""
    forward, c1 = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t), t**2
    growth = exp_of_product(volatility[:, None], brownian)
    y1, A3, Q, N, A4 = date_sums(True, mean * forward, mean * (c1 * t) * forward, mean * c1 * forward,
        t * mean * forward, mean * c1**2 * forward)(growth)
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y3 = 1.0 / assets * A - spread_0 * width_delta - 1.0 / assets * y2
    y14 = np.exp(-rate * t[-1]) * (np.maximum(1.0 / assets * A - 1.0 / assets * y2, 0.0) - np.maximum(y3, 0.0))
    y4, y5, y6, c2 = t[-1] * Q - A3, t[-1] * N - Q, 1.0 / spot * y1, np.einsum("ab...->ba...", precision)
    A2 = np.einsum("a...,ab...->b...", brownian[:, -1], c2)  # Σi(ρ⁻¹[k,i]·B[i](T))
    y7 = increment(brownian, 1)  # Δ(B[i])
    y8, = date_sums(True, increment(c1, 0) / dt)(y7)  # Σt(Δ(t²)·Δ(B[i])/Δt)
    A5 = np.einsum("a...,ab...->b...", y8, c2)  # Σi(ρ⁻¹[k,i]·Σt(Δ(t²)·Δ(B[i])/Δt))
    y9, y10, y11 = t[-1] / volatility * A2 - 1.0 / volatility * A5, t[-1] * y4 - t[-1] * A3 + A4, y5**2
    y12 = 1.0 / (t[-1] * spot) * y4 / y5 - 1.0 / spot + y6 * y9 / y5 + y6 * y10 / y11
    y13 = 1.0 / (t[-1] * spot) * N
    y16 = y14 * (y12 + 1.0 / (t[-1] * spot * volatility) * A2 - y13 * y9 / y5 - y13 * y10 / y11)
    y15 = np.exp(-rate * t[-1]) * (1.0 / (assets * spot) * y1 - 1.0 / (assets * spot) * (forward * growth)[:, -1])
    yield "delta", y16 + y15 * np.heaviside(y3, 0.0)

def localized_benhamou_3(dividend, rate, spot, volatility, t, mean, assets, precision, width_delta, spread_0, brownian,
        **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    L, = date_sums(True, mean * forward)(growth)  # average(S[k])
    y3 = np.exp(-rate * t[-1]) * (1.0 / (assets * spot) * L - 1.0 / (assets * spot) * (forward * growth)[:, -1])
    A = L.sum(0)  # Σi(average(S[i]))
    y1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y2 = 1.0 / assets * A - spread_0 * width_delta - 1.0 / assets * y1
    y4 = np.maximum(1.0 / assets * A - 1.0 / assets * y1, 0.0) - np.maximum(y2, 0.0)
    A6 = np.einsum("a...,ab...->b...", brownian[:, 0], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](t₁))
    yield "delta", y3 * np.heaviside(y2, 0.0) + np.exp(-rate * t[-1]) / (t[0] * spot * volatility) * y4 * A6

def localized(dividend, rate, spot, volatility, t, dt, mean, assets, precision, width_delta, spread_0, brownian, **_):
    """For `malliavin run`. Directions: every log price together is displaced by t and by t·(T - t)."""
    forward, c1 = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t), t**2
    growth = exp_of_product(volatility[:, None], brownian)
    y1, Q, N, y15, y17 = date_sums(True, mean * forward, mean * c1 * forward, t * mean * forward,
        mean * (c1 * t) * forward, mean * c1**2 * forward)(growth)
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y3 = np.maximum(1.0 / assets * A - 1.0 / assets * y2, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y3
    c2, c3 = spread_0 * width_delta, np.einsum("ab...->ba...", precision)
    y4, y6 = c2 + 1.0 / assets * A - 1.0 / assets * y2, 1.0 / assets * A - c2 - 1.0 / assets * y2
    y5, y7 = np.maximum(y4, 0.0), np.maximum(y6, 0.0)
    y8 = np.einsum("a...,ab...->b...", brownian[:, -1], c3)  # Σi'(ρ⁻¹[i,i']·B[i'](T))
    M = np.einsum("a...,a...->...", y8, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
    y9 = increment(brownian, 1)  # Δ(B[i])
    y10, = date_sums(True, increment(c1, 0) / dt)(y9)  # Σt(Δ(t²)·Δ(B[i])/Δt)
    y11 = np.einsum("a...,ab...->b...", y10, c3)  # Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))
    A1 = np.einsum("a...,a...->...", y11, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))/volatility[i])
    c4, y12 = 1.0 / (t[-1] * spot), (forward * growth)[:, -1]
    P = N.sum(0)  # Σi(average(t·S[i]))
    y13 = 1.0 / spot * y1 - c4 * P * y12 / y2
    R = Q.sum(0)  # Σi(average(t²·S[i]))
    y14 = t[-1] * P - R
    U = y15.sum(0)  # Σi(average(t³·S[i]))
    y16 = t[-1] * R - U
    y18 = (t[-1] * M - A1) * y13 / y14 - (1.0 / spot * (t[-1] * N - Q) - c4 * y16 * y12 / y2) / y14
    V = y17.sum(0)  # Σi(average(t⁴·S[i]))
    y19 = y18 + (t[-1] * y16 - t[-1] * U + V) * y13 / y14**2 + c4 * M * y12 / y2
    c5 = np.exp(-rate * t[-1]) * 0.25 / c2
    y20 = 2.0 / (assets * spot) * y1 - 2.0 / (assets * spot) * y12
    y21 = np.exp(-rate * t[-1]) * (y3 - 0.25 / c2 * (y5**2 - y7**2)) * y19 - c5 * y7 * y20 * np.heaviside(y6, 0.0)
    yield "delta", y21 + c5 * y5 * y20 * np.heaviside(y4, 0.0)

def localized_2(dividend, rate, spot, volatility, t, dt, mean, assets, precision, width_delta, spread_0, brownian, **_):
    """For `malliavin run`. Directions: each asset's log price, the others staying put, is displaced by t and by t·(T -
    t)."""
    forward, c1 = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t), t**2
    growth = exp_of_product(volatility[:, None], brownian)
    y1, A3, Q, N, A4 = date_sums(True, mean * forward, mean * (c1 * t) * forward, mean * c1 * forward,
        t * mean * forward, mean * c1**2 * forward)(growth)
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    c2 = spread_0 * width_delta
    y3, y5, y8 = c2 + 1.0 / assets * A - 1.0 / assets * y2, 1.0 / assets * A - c2 - 1.0 / assets * y2, t[-1] * Q - A3
    y4, y6, y9, y10 = np.maximum(y3, 0.0), np.maximum(y5, 0.0), t[-1] * N - Q, 1.0 / spot * y1
    y7 = np.maximum(1.0 / assets * A - 1.0 / assets * y2, 0.0) - 0.25 / c2 * (y4**2 - y6**2)
    c3 = np.einsum("ab...->ba...", precision)
    A2 = np.einsum("a...,ab...->b...", brownian[:, -1], c3)  # Σi(ρ⁻¹[k,i]·B[i](T))
    y11 = increment(brownian, 1)  # Δ(B[i])
    y12, = date_sums(True, increment(c1, 0) / dt)(y11)  # Σt(Δ(t²)·Δ(B[i])/Δt)
    A5 = np.einsum("a...,ab...->b...", y12, c3)  # Σi(ρ⁻¹[k,i]·Σt(Δ(t²)·Δ(B[i])/Δt))
    y13, y14, y15 = t[-1] / volatility * A2 - 1.0 / volatility * A5, t[-1] * y8 - t[-1] * A3 + A4, y9**2
    y16 = 1.0 / (t[-1] * spot) * y8 / y9 - 1.0 / spot + y10 * y13 / y9 + y10 * y14 / y15
    y17, c4 = 1.0 / (t[-1] * spot) * N, 0.25 * np.exp(-rate * t[-1]) / c2
    y18 = y16 + 1.0 / (t[-1] * spot * volatility) * A2 - y17 * y13 / y9 - y17 * y14 / y15
    y19 = 2.0 / (assets * spot) * y1 - 2.0 / (assets * spot) * (forward * growth)[:, -1]
    y20 = np.exp(-rate * t[-1]) * y7 * y18 - c4 * y6 * y19 * np.heaviside(y5, 0.0)
    yield "delta", y20 + c4 * y4 * y19 * np.heaviside(y3, 0.0)

def localized_3(dividend, rate, spot, volatility, t, mean, assets, precision, width_delta, spread_0, brownian, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    y1, = date_sums(True, mean * forward)(growth)  # average(S[i])
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    c1 = spread_0 * width_delta
    y3, y5 = c1 + 1.0 / assets * A - 1.0 / assets * y2, 1.0 / assets * A - c1 - 1.0 / assets * y2
    y4, y6, c2 = np.maximum(y3, 0.0), np.maximum(y5, 0.0), 0.25 * np.exp(-rate * t[-1]) / c1
    y7 = np.maximum(1.0 / assets * A - 1.0 / assets * y2, 0.0) - 0.25 / c1 * (y4**2 - y6**2)
    A6 = np.einsum("a...,ab...->b...", brownian[:, 0], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](t₁))
    y8 = 2.0 / (assets * spot) * y1 - 2.0 / (assets * spot) * (forward * growth)[:, -1]
    y9 = np.exp(-rate * t[-1]) / (t[0] * spot * volatility) * y7 * A6 - c2 * y6 * y8 * np.heaviside(y5, 0.0)
    yield "delta", y9 + c2 * y4 * y8 * np.heaviside(y3, 0.0)

def weight(dividend, rate, spot, volatility, t, dt, mean, assets, precision, brownian, **_):
    """For `malliavin run`. Directions: every log price together is displaced by t and by t·(T - t)."""
    forward, c1 = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t), t**2
    growth = exp_of_product(volatility[:, None], brownian)
    L, Q, N, y10, y12 = date_sums(True, mean * forward, mean * c1 * forward, t * mean * forward,
        mean * (c1 * t) * forward, mean * c1**2 * forward)(growth)
    A = L.sum(0)  # Σi(average(S[i]))
    y1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y2 = np.maximum(1.0 / assets * A - 1.0 / assets * y1, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y2
    c2 = np.einsum("ab...->ba...", precision)
    y3 = np.einsum("a...,ab...->b...", brownian[:, -1], c2)  # Σi'(ρ⁻¹[i,i']·B[i'](T))
    M = np.einsum("a...,a...->...", y3, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
    y4 = increment(brownian, 1)  # Δ(B[i])
    y5, = date_sums(True, increment(c1, 0) / dt)(y4)  # Σt(Δ(t²)·Δ(B[i])/Δt)
    y6 = np.einsum("a...,ab...->b...", y5, c2)  # Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))
    A1 = np.einsum("a...,a...->...", y6, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))/volatility[i])
    P = N.sum(0)  # Σi(average(t·S[i]))
    y7 = (forward * growth)[:, -1]
    y8 = L - 1.0 / t[-1] * P * y7 / y1
    R = Q.sum(0)  # Σi(average(t²·S[i]))
    y9 = t[-1] * P - R
    U = y10.sum(0)  # Σi(average(t³·S[i]))
    y11 = t[-1] * R - U
    y13 = (t[-1] * M - A1) * y8 / y9 - (t[-1] * N - Q - 1.0 / t[-1] * y11 * y7 / y1) / y9
    V = y12.sum(0)  # Σi(average(t⁴·S[i]))
    y14 = y13 + (t[-1] * y11 - t[-1] * U + V) * y8 / y9**2 + 1.0 / t[-1] * M * y7 / y1
    yield "delta", np.exp(-rate * t[-1]) / spot * y2 * y14

def weight_2(dividend, rate, spot, volatility, t, dt, mean, assets, precision, brownian, **_):
    """For `malliavin run`. Directions: each asset's log price, the others staying put, is displaced by t and by t·(T -
    t)."""
    c1, forward = t**2, spot[:, None] * np.exp(t * (rate - dividend - 0.5 * volatility**2)[:, None])
    growth = exp_of_product(volatility[:, None], brownian)
    A3, Q, N, L, A4 = date_sums(True, c1 * t * mean * forward, c1 * mean * forward, t * mean * forward, mean * forward,
        mean * c1**2 * forward)(growth)
    A = L.sum(0)  # Σi(average(S[i]))
    y1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y11 = np.exp(-rate * t[-1]) * np.maximum(1.0 / assets * A - 1.0 / assets * y1, 0.0)
    y2, y3, c2, c3 = t[-1] * Q - A3, t[-1] * N - Q, 1.0 / spot, np.einsum("ab...->ba...", precision)
    A2 = np.einsum("a...,ab...->b...", brownian[:, -1], c3)  # Σi(ρ⁻¹[k,i]·B[i](T))
    y4 = increment(brownian, 1)  # Δ(B[i])
    y5, = date_sums(True, increment(c1, 0) / dt)(y4)  # Σt(Δ(t²)·Δ(B[i])/Δt)
    A5 = np.einsum("a...,ab...->b...", y5, c3)  # Σi(ρ⁻¹[k,i]·Σt(Δ(t²)·Δ(B[i])/Δt))
    y6, y7, y8 = t[-1] / volatility * A2 - 1.0 / volatility * A5, t[-1] * y2 - t[-1] * A3 + A4, y3**2
    y9 = 1.0 / (t[-1] * spot) * y2 / y3 - c2 + c2 * y6 * L / y3 + c2 * L * y7 / y8
    y10 = 1.0 / (t[-1] * spot) * N
    yield "delta", y11 * (y9 + 1.0 / (t[-1] * spot * volatility) * A2 - y10 * y6 / y3 - y10 * y7 / y8)

def weight_3(dividend, rate, spot, volatility, t, mean, assets, precision, brownian, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    y1, = date_sums(True, mean * forward)(growth)  # average(S[i])
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y3 = np.maximum(1.0 / assets * A - 1.0 / assets * y2, 0.0)
    A6 = np.einsum("a...,ab...->b...", brownian[:, 0], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](t₁))
    yield "delta", np.exp(-rate * t[-1]) / (t[0] * spot * volatility) * y3 * A6

def cmv(dividend, rate, spot, volatility, t, dt, mean, assets, precision, direction, brownian, **_):
    """For `malliavin run`. Directions: every log price together is displaced by t and by t·(T - t)."""
    tilt, growth = volatility[:, None] * direction, exp_of_product(volatility[:, None], brownian)
    c1, c2 = np.exp(0.5 * tilt[:, 0][0]**2), t**2
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    y1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y2, Q, N, y13, y15 = date_sums(True, mean * forward, mean * c2 * forward, t * mean * forward,
        mean * (c2 * t) * forward, mean * c2**2 * forward)(growth)
    A = y2.sum(0)  # Σi(average(S[i]))
    y3 = 1.0 - np.heaviside(1.0 / assets * y1 - 1.0 / assets * A, 1.0)
    y4 = 1.0 / assets * A - 1.0 / assets * y1
    y5 = c1 * np.exp(-rate * t[-1]) * y3 * y4
    yield "price", y5
    c3 = np.einsum("ab...->ba...", precision)
    y6 = np.einsum("a...,ab...->b...", brownian[:, -1], c3)  # Σi'(ρ⁻¹[i,i']·B[i'](T))
    M = np.einsum("a...,a...->...", y6, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
    y7 = increment(brownian, 1)  # Δ(B[i])
    y8, = date_sums(True, increment(c2, 0) / dt)(y7)  # Σt(Δ(t²)·Δ(B[i])/Δt)
    y9 = np.einsum("a...,ab...->b...", y8, c3)  # Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))
    A1 = np.einsum("a...,a...->...", y9, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))/volatility[i])
    c4, y10 = 1.0 / (t[-1] * spot), (forward * growth)[:, -1]
    P = N.sum(0)  # Σi(average(t·S[i]))
    y11 = 1.0 / spot * y2 - c4 * P * y10 / y1
    R = Q.sum(0)  # Σi(average(t²·S[i]))
    y12 = t[-1] * P - R
    U = y13.sum(0)  # Σi(average(t³·S[i]))
    y14 = t[-1] * R - U
    y16 = (t[-1] * M - A1) * y11 / y12 - (1.0 / spot * (t[-1] * N - Q) - c4 * y14 * y10 / y1) / y12
    V = y15.sum(0)  # Σi(average(t⁴·S[i]))
    y18 = y5 * (y16 + (t[-1] * y14 - t[-1] * U + V) * y11 / y12**2 + c4 * M * y10 / y1)
    c5 = ((direction[:, 0][:, None] * c3).sum(0) / volatility).sum(0)
    y17 = (t[-1] * c5 - c5 * t[0]) * y11 / y12 + c5 / (t[-1] * spot) * y10 / y1
    yield "delta", y18 + tilt[:, 0][0] * c1 * np.exp(-rate * t[-1]) * y3 * y4 * y17

def cmv_2(dividend, rate, spot, volatility, t, dt, mean, assets, precision, direction, brownian, **_):
    """For `malliavin run`. Directions: each asset's log price, the others staying put, is displaced by t and by t·(T -
    t)."""
    tilt, growth = volatility[:, None] * direction, exp_of_product(volatility[:, None], brownian)
    c1, c2 = np.exp(0.5 * tilt[:, 0][0]**2), t**2
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    y1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y2, A3, Q, N, A4 = date_sums(True, mean * forward, mean * (c2 * t) * forward, mean * c2 * forward,
        t * mean * forward, mean * c2**2 * forward)(growth)
    A = y2.sum(0)  # Σi(average(S[i]))
    y3 = 1.0 - np.heaviside(1.0 / assets * y1 - 1.0 / assets * A, 1.0)
    y4, c3, y5, y6 = 1.0 / assets * A - 1.0 / assets * y1, t[-1] * spot, t[-1] * Q - A3, t[-1] * N - Q
    y7, c4 = 1.0 / spot * y2, np.einsum("ab...->ba...", precision)
    A2 = np.einsum("a...,ab...->b...", brownian[:, -1], c4)  # Σi(ρ⁻¹[k,i]·B[i](T))
    y8 = increment(brownian, 1)  # Δ(B[i])
    y9, = date_sums(True, increment(c2, 0) / dt)(y8)  # Σt(Δ(t²)·Δ(B[i])/Δt)
    A5 = np.einsum("a...,ab...->b...", y9, c4)  # Σi(ρ⁻¹[k,i]·Σt(Δ(t²)·Δ(B[i])/Δt))
    y10, y11, y12 = t[-1] / volatility * A2 - 1.0 / volatility * A5, t[-1] * y5 - t[-1] * A3 + A4, y6**2
    y14 = 1.0 / c3 * y5 / y6 - 1.0 / spot + y7 * y10 / y6 + y7 * y11 / y12 + 1.0 / (c3 * volatility) * A2
    y13, c5 = 1.0 / c3 * N, (direction[:, 0][:, None] * c4).sum(0)
    y16 = c1 * np.exp(-rate * t[-1]) * y3 * y4 * (y14 - y13 * y10 / y6 - y13 * y11 / y12)
    c6 = t[-1] * c5 / volatility - t[0] * c5 / volatility
    y15 = c5 / (c3 * volatility) + c6 / spot * y2 / y6 - c6 / c3 * N / y6
    yield "delta", y16 + tilt[:, 0][0] * c1 * np.exp(-rate * t[-1]) * y3 * y4 * y15

def cmv_3(dividend, rate, spot, volatility, t, mean, assets, precision, direction, brownian, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    tilt, growth = volatility[:, None] * direction, exp_of_product(volatility[:, None], brownian)
    c1 = np.exp(0.5 * tilt[:, 0][0]**2)
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    y1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y2, = date_sums(True, mean * forward)(growth)  # average(S[i])
    A = y2.sum(0)  # Σi(average(S[i]))
    y3 = 1.0 - np.heaviside(1.0 / assets * y1 - 1.0 / assets * A, 1.0)
    y4, c2 = 1.0 / assets * A - 1.0 / assets * y1, np.einsum("ab...->ba...", precision)
    A6 = np.einsum("a...,ab...->b...", brownian[:, 0], c2)  # Σi(ρ⁻¹[k,i]·B[i](t₁))
    y5 = c1 * np.exp(-rate * t[-1]) / (t[0] * spot * volatility) * y3 * y4 * A6
    c3 = tilt[:, 0][0] * c1 * np.exp(-rate * t[-1]) * (direction[:, 0][:, None] * c2).sum(0)
    yield "delta", y5 + c3 / (t[0] * spot * volatility) * y3 * y4

def to_bump(dividend, rate, spot, volatility, t, mean, assets, brownian, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    y1, = date_sums(True, mean * forward)(growth)  # average(S[i])
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    yield "price", np.exp(-rate * t[-1]) * np.maximum(1.0 / assets * A - 1.0 / assets * y2, 0.0)

def conditions(dividend, rate, spot, volatility, t, mean, size_i, size_j, assets, regular, direction, width_delta,
        spread_0, brownian, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    tilt, c1, c2 = volatility[:, None] * direction, 2.0 * np.heaviside(volatility, 0.0).sum(0), np.heaviside(mean, 0.0)
    c4 = np.abs(crossing(mean / assets - equal(places(size_j), places(size_j)[-1]) / assets, tilt, 0))
    c3, growth = np.heaviside(-(c1 + c1 * c2.sum(0)), 1.0), exp_of_product(volatility[:, None], brownian)
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    y1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y2, = date_sums(True, mean * forward)(growth)  # average(S[i])
    A = y2.sum(0)  # Σi(average(S[i]))
    y3 = np.abs(1.0 / assets * y1 - 1.0 / assets * A)
    yield "0", c4 + c3 * y3
    yield "1", 2.0 - np.abs(tilt)
    yield "2", 1.0 - c3 + y3
    c5 = (c2 * np.heaviside(snapped(t[-1] - t, 100.0 * np.abs(t[-1]) + 100.0 * np.abs(-t)), 0.0)).sum(0)
    c6 = (c2 * np.heaviside(snapped(t - t[-1], 100.0 * np.abs(-t[-1]) + 100.0 * np.abs(t)), 0.0)).sum(0)
    yield "3", np.heaviside(-size_i**2 * c5 * c6, 1.0)
    yield "4", (t * mean * np.maximum(t[-1] - t, 0.0)).sum(0) + (t * mean * np.maximum(t - t[-1], 0.0)).sum(0)
    yield "5", regular
    yield "6", volatility
    yield "7", np.heaviside(-c5 * c6, 1.0)
    yield "8", volatility
    yield "9", 1.0 - c3 + np.abs(spread_0 * width_delta + 1.0 / assets * y1 - 1.0 / assets * A)
    yield "10", 1.0 - c3 + np.abs(spread_0 * width_delta - 1.0 / assets * y1 + 1.0 / assets * A)
    yield "11", 1e-09 * np.abs(tilt[:, 0][0]) - np.abs(tilt[:, 0] - tilt[:, 0][0])

def probe(dividend, rate, spot, volatility, t, mean, size_j, assets, brownian, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    y1, = date_sums(True, mean * forward)(growth)  # average(S[i])
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y3 = 1.0 / assets * A - 1.0 / assets * y2
    yield "payoff", np.exp(-rate * t[-1]) * np.maximum(y3, 0.0)
    yield "spread", y3
    yield "boundary", 1.0 / assets * y2 - 1.0 / assets * A
    S = forward * growth
    yield "gradient", equal(places(size_j), places(size_j)[-1]) / assets * S[:, -1][:, None] - mean / assets * S
    yield "exposure", volatility[:, None]

FAR = 38.0

def places(count):
    return np.arange(count)[:, None]

def equal(a, b):
    return 1.0 * (a == b)

def exp_of_product(scale, x):
    return np.exp(scale * x)

def phi(x):
    return np.exp(-0.5 * x * x) * 0.3989422804014327

def date_sums(assets, *factors):
    return lambda x: [(factor.swapaxes(-1, -2) @ x)[..., 0, :] for factor in factors]

def nodes(tilt, multiple):
    """Chebyshev nodes on which exp(multiple * tilt * z) is interpolated to 1e-10 up to |z| = 8, or all its values."""
    values = np.unique(tilt)
    middle, radius = (values[-1] + values[0]) / 2, (values[-1] - values[0]) / 2
    count, bound = 0, 2.0
    while bound > 1e-10 and count < len(values):
        count += 1
        bound *= 4 * multiple * radius / count
    if count == len(values):
        return values[:, None]
    return middle + radius * np.cos(np.pi * (np.arange(count)[:, None] + 0.5) / count)

def basis(tilt, nodes):
    """Lagrange's polynomials on the nodes, at each tilt."""
    points, flat = nodes[:, 0], np.ravel(tilt)
    exact = flat == nodes
    if exact.any(0).all():
        return exact.reshape(-1, *tilt.shape).astype(float)
    order = np.arange(len(points))[:, None]
    terms = (-1.0) ** order * np.sin(np.pi * (order + 0.5) / len(points)) / np.where(exact, 1e-300, flat - nodes)
    return (terms / terms.sum(0)).reshape(-1, *tilt.shape)

def crossing(coefficients, exponents, constant):
    """1 or -1 if a sum of exponentials plus a constant can cross 0 only upwards or only downwards; else 0."""
    coefficients, exponents = np.broadcast_arrays(coefficients, exponents)
    coefficients, exponents = np.append(coefficients, constant), np.append(exponents, 0.0)
    plus, minus = exponents[coefficients > 0], exponents[coefficients < 0]
    if not (plus.size and minus.size):
        return np.array([float(plus.size + minus.size > 0)])
    slack = 1e-9 * np.abs(exponents).max()
    rises = plus.min() >= minus.max() - slack and plus.max() > minus.min() + slack
    falls = minus.min() >= plus.max() - slack and minus.max() > plus.min() + slack
    return np.array([float(rises) - float(falls)])

def root(gap, side):
    """Of a function that crosses 0 at most once, upwards where side is 1. It returns its value and its slope."""
    z = np.zeros(1)
    for _ in range(7):
        change = np.divide(*gap(z))
        z = z - change
        if not np.abs(z).max() < FAR:
            break
        if np.abs(change).max() < 1e-7:
            return z
    return bracketed(gap, side, np.array([-FAR]), np.array([FAR]))

def bracketed(gap, side, lower, upper, tolerance=1e-12):
    """Newton's method, with bisection wherever it leaves the bracket or slows down."""
    z = (lower + upper) / 2
    last, before, done = upper - lower, upper - lower, np.zeros(1, bool)
    while not done.all():
        value, slope = gap(z)
        below = side * value < 0
        lower, upper = np.where(below, z, lower), np.where(below, upper, z)
        newton = z - value / slope
        usable = (newton >= lower) & (newton <= upper) & (2 * np.abs(newton - z) <= before)
        following = np.where(usable, newton, (lower + upper) / 2)
        before, last = last, np.abs(following - z)
        beyond = (lower > FAR - 1) | (upper < 1 - FAR)
        following = np.where(np.isnan(value), np.nan, np.where(beyond, np.sign(z) * FAR, following))
        z = np.where(done, z, following)
        done = done | beyond | ~(last > tolerance) | np.isnan(z)
    return z

def sign_changes(values):
    """For the first, second, ... change of sign along the first axis: where it is, and the paths that have one."""
    changes = (values[1:] > 0) != (values[:-1] > 0)
    count = np.cumsum(changes, 0)
    return [(np.argmax(count > n, 0), count[-1] > n) for n in range(count.max())]

def edges(functions):
    """Every root of several functions, in order, between -FAR and FAR. It returns each one's value and slope.
    The slopes are scanned for turning points, between which each function has at most one root. Two turning
    points in one step of the scan hide their roots, which costs the quadrature accuracy but leaves it unbiased.
    """
    grid = np.linspace(-12.0, 12.0, 33)
    scanned = [functions(np.array([z])) for z in grid]
    paths = max(np.size(value) for value in scanned[0])
    columns, roots = np.arange(paths), [np.full(paths, -FAR), np.full(paths, FAR)]
    for n in range(0, len(scanned[0]), 2):
        slopes = np.array([np.broadcast_to(row[n + 1], paths) for row in scanned])
        turns = [np.full(paths, grid[0])]
        for cell, present in sign_changes(slopes):
            side = np.where(slopes[cell, columns] > 0, -1.0, 1.0)
            turn = bracketed(lambda z, n=n: (functions(z)[n + 1], np.nan), side, grid[cell], grid[cell + 1], 1e-4)
            turns.append(np.where(present, turn, grid[-1]))
        ends = np.array([*turns, np.full(paths, grid[-1])])
        values = np.array([np.broadcast_to(functions(z)[n], paths) for z in ends])
        for cell, present in sign_changes(values):
            side = np.where(values[cell, columns] > 0, -1.0, 1.0)
            bracket = (ends[cell, columns], np.where(present, ends[cell + 1, columns], ends[cell, columns]))
            z = bracketed(lambda z, n=n: functions(z)[n : n + 2], side, *bracket)
            roots.append(np.where(present, z, FAR))
    return np.sort(roots, 0)

def lower_ends(edges):
    return edges[:-1]

def upper_ends(edges):
    return edges[1:]

def near_end(lower, upper):
    """The lower end of the part of an interval that holds all its normal mass."""
    return np.maximum(lower, -np.hypot(np.minimum(upper, 0.0), 10.0))

def waves(z, phase, first, second):
    """first·cos(x - phase) + second·cos(2x - phase) at 64 evenly spaced x, all shifted by the quantile of z."""
    even, shift = np.arange(64) * (np.pi / 32), np.atleast_1d(ndtr(z)) * (np.pi / 32)
    one, two = even - phase, 2 * even - phase
    by_node = np.array([first * np.cos(one), -first * np.sin(one), second * np.cos(two), -second * np.sin(two)])
    return by_node.T @ np.array([np.cos(shift), np.sin(shift), np.cos(2 * shift), np.sin(2 * shift)])

def abscissas(z):
    """Of the trapezoid rule on [-1, 1] after Sidi's change of variable, whose slope sin⁴ vanishes at both ends."""
    return waves(z, np.pi / 2, -4 / (3 * np.pi), 1 / (6 * np.pi)) + (np.arange(64)[:, None] + ndtr(z)) / 32 - 1

def portions(z):
    return waves(z, 0.0, -1 / 24, 1 / 96) + 1 / 32

STAMP = {"format": 2, "model": "a46d76573c376f92", "contract": "0fef64855d31e2b6", "greeks": ["price", "delta"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"], "backend": "numpy",
    "derived": "0185d7d4ba6c22ea"}
MANIFEST = {"greeks": {"price": "", "delta": "i"},
    "inputs": {"dividend": "i", "rate": "", "spot": "i", "volatility": "i", "t": "j", "dt": "j", "mean": "j",
        "size_i": ["", "size", "i"], "size_j": ["", "size", "j"], "assets": "", "precision": "ii", "regular": "",
        "direction": "ij", "width_delta": ["i", "width", "delta"], "spread_0": ["", "spread", "0"], "brownian": "ij",
        "sampled_z": ""}, "randomness": {"dates": True, "maturity": True, "brownian": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0], "delta": [2, 0]},
        "costs": {"price": {"": 35, "c": 70, "ci": 1, "i": 70, "ij": 9}, "delta": {"": 32, "c": 68, "ci": 3, "i": 72,
        "ij": 10}}, "conditioning": "leading", "controls": ["growth", "noise"]},
        {"function": "conditional_every_root", "method": "conditional", "conditions": {"price": [1], "delta": [2, 1]},
            "costs": {"price": {"": 603, "c": 1000, "ci": 1, "i": 1000, "ij": 9, "q": 5, "r": 15, "rq": 16, "rqc": 8,
            "rqi": 9}, "delta": {"": 602, "c": 1000, "ci": 1, "i": 1002, "ij": 10, "q": 5, "r": 14, "ri": 1, "rq": 18,
            "rqc": 8, "rqci": 1, "rqi": 13}}, "jumps": ["delta"], "conditioning": "leading", "samples_z": True,
            "controls": ["growth", "noise"]},
        {"function": "conditional_weight", "method": "conditional", "conditions": {"delta": [3, 4, 1, 5, 6]},
            "costs": {"delta": {"": 602, "c": 1000, "ci": 5, "i": 1004, "ii": 2, "ij": 20, "q": 5, "r": 14, "ri": 1,
            "rq": 31, "rqc": 12, "rqci": 3, "rqi": 33}}, "conditioning": "leading", "samples_z": True,
            "controls": ["growth", "noise"]},
        {"function": "conditional_weight_2", "method": "conditional", "conditions": {"delta": [7, 4, 1, 5, 8]},
            "costs": {"delta": {"": 602, "c": 1000, "ci": 1, "i": 1001, "ii": 2, "ij": 19, "q": 5, "r": 14, "ri": 1,
            "rq": 16, "rqc": 8, "rqci": 5, "rqi": 46}}, "conditioning": "leading", "samples_z": True,
            "controls": ["growth", "noise"]},
        {"function": "conditional_weight_3", "method": "conditional", "conditions": {"delta": [1, 5, 8]},
            "costs": {"delta": {"": 602, "c": 1000, "ci": 1, "i": 1001, "ii": 1, "ij": 9, "q": 5, "r": 14, "ri": 1,
            "rq": 16, "rqc": 8, "rqi": 12}}, "conditioning": "leading", "samples_z": True, "controls": ["growth",
            "noise"]},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": [], "delta": [2]},
            "costs": {"price": {"": 5, "i": 2, "ij": 8}, "delta": {"": 7, "i": 6, "ij": 9}}, "jumps": ["delta"]},
        {"function": "localized_benhamou", "method": "localized", "conditions": {"price": [], "delta": [9, 3, 4, 5, 6]},
            "costs": {"price": {"": 5, "i": 2, "ij": 8}, "delta": {"": 15, "i": 46, "ii": 2, "ij": 13}},
            "jumps": ["delta"], "needs": {"ramp": "benhamou"}, "weighted": True, "widths": True},
        {"function": "localized_benhamou_2", "method": "localized", "conditions": {"delta": [9, 7, 4, 5, 8]},
            "costs": {"delta": {"": 4, "i": 48, "ii": 2, "ij": 13}}, "jumps": ["delta"], "needs": {"ramp": "benhamou"},
            "weighted": True, "widths": True},
        {"function": "localized_benhamou_3", "method": "localized", "conditions": {"delta": [9, 5, 8]},
            "costs": {"delta": {"": 4, "i": 17, "ii": 1, "ij": 9}}, "jumps": ["delta"], "needs": {"ramp": "benhamou"},
            "weighted": True, "widths": True},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [10, 9, 3, 4, 5, 6]},
            "costs": {"price": {"": 5, "i": 2, "ij": 8}, "delta": {"": 15, "i": 61, "ii": 2, "ij": 13}},
            "jumps": ["delta"], "weighted": True, "widths": True},
        {"function": "localized_2", "method": "localized", "conditions": {"delta": [10, 9, 7, 4, 5, 8]},
            "costs": {"delta": {"": 4, "i": 63, "ii": 2, "ij": 13}}, "jumps": ["delta"], "weighted": True,
            "widths": True},
        {"function": "localized_3", "method": "localized", "conditions": {"delta": [10, 9, 5, 8]},
            "costs": {"delta": {"": 4, "i": 32, "ii": 1, "ij": 9}}, "jumps": ["delta"], "weighted": True,
            "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [3, 4, 5, 6]},
            "costs": {"price": {"": 5, "i": 2, "ij": 8}, "delta": {"": 16, "i": 32, "ii": 2, "ij": 13}},
            "weighted": True},
        {"function": "weight_2", "method": "weight", "conditions": {"delta": [7, 4, 5, 8]}, "costs": {"delta": {"": 5,
            "i": 35, "ii": 2, "ij": 12}}, "weighted": True},
        {"function": "weight_3", "method": "weight", "conditions": {"delta": [5, 8]}, "costs": {"delta": {"": 4, "i": 4,
            "ii": 1, "ij": 8}}, "weighted": True},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [11], "delta": [3, 4, 11, 5, 6]},
            "costs": {"price": {"": 10, "i": 2, "ij": 8}, "delta": {"": 23, "i": 39, "ii": 2, "ij": 13}},
            "jumps": ["price", "delta"], "conditioning": "first", "automatic": False, "weighted": True},
        {"function": "cmv_2", "method": "cmv", "conditions": {"delta": [7, 4, 11, 5, 8]}, "costs": {"delta": {"": 12,
            "i": 42, "ii": 2, "ij": 12}}, "jumps": ["delta"], "conditioning": "first", "automatic": False,
            "weighted": True},
        {"function": "cmv_3", "method": "cmv", "conditions": {"delta": [11, 5, 8]}, "costs": {"delta": {"": 8, "i": 8,
            "ii": 1, "ij": 8}}, "jumps": ["delta"], "conditioning": "first", "automatic": False, "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": []},
            "costs": {"price": {"": 5, "i": 2, "ij": 8}}, "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 1, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"spot": ["number", "spot"]},
    "failures": [["validity",
        "no direction was found along which Σi(average(S[i]))/assets - Σi(S[i](T))/assets crosses 0 just once"],
        ["validity", "the volatility is too high for quadrature in z"], ["existence",
        "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets - Σi(S[i](T))/assets is exactly 0"],
        ["validity", "the denominator T·Σi(average(t·S[i])) - Σi(average(t²·S[i])) cannot be shown to keep one sign"],
        ["validity", "the denominator T·Σi(average(t·S[i])) - Σi(average(t²·S[i])) cannot be shown to keep one sign"],
        ["validity", "the correlation is singular, and this estimator needs its inverse"], ["validity",
        "volatility[i] is 0, and the estimator divides by it"], ["validity",
        "the denominator T·average(t·S[i]) - average(t²·S[i]) cannot be shown to keep one sign"], ["validity",
        "volatility[k] is 0, and the estimator divides by it"], ["existence",
        "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets - Σi(S[i](T))/assets - spread_0·width_delta[k] is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets + spread_0·width_delta[k] - Σi(S[i](T))/assets is exactly 0"],
        ["validity", "no increment moves every price alike"]]}
