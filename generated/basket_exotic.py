"""Greeks of max(average(basket(S)) - K, final(basket(S)) - K, 0) under the black-scholes model, as `malliavin generate`
wrote them.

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
>>> delta(W, t, spot=[100, 100], rate=0.05, K=95, volatility=0.2, correlation=0.5).shape
(1000, 2)
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, K: float, volatility: ArrayLike | None = None,
        dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None, covariance: ArrayLike | None = None,
        loadings: ArrayLike | None = None, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, and not discounted."""
    volatilities, matrix, factor = between_assets(len(spot), volatility, correlation, covariance, loadings)
    W, t, average = on_dates(W, t, dates, len(factor.T))
    spot = column(spot, len(spot))
    dividend, volatility, B = column(dividend, len(spot)), column(volatilities, len(spot)), np.tensordot(factor, W, 1)
    assets = np.array([len(spot)], float)
    S = spot[:, None] * np.exp(t * (rate - dividend - volatility**2 / 2)[:, None] + volatility[:, None] * B)
    return np.maximum(np.maximum((average @ S).sum(0) / assets, S[:, -1].sum(0) / assets) - K, 0)

def price(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, K: float, volatility: ArrayLike | None = None,
        dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None, covariance: ArrayLike | None = None,
        loadings: ArrayLike | None = None, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, conditional_every_root, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, K: float, volatility: ArrayLike | None = None,
        dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None, covariance: ArrayLike | None = None,
        loadings: ArrayLike | None = None, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, conditional_every_root, conditional_weight, conditional_weight_2,
        conditional_weight_3, pathwise, weight, weight_2, weight_3], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, K: float | None = None,
        volatility: ArrayLike | None = None, dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None,
        covariance: ArrayLike | None = None, loadings: ArrayLike | None = None,
        dates: np.ndarray | None = None) -> np.ndarray:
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

def _delta_weight_2(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, K: float | None = None,
        volatility: ArrayLike | None = None, dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None,
        covariance: ArrayLike | None = None, loadings: ArrayLike | None = None,
        dates: np.ndarray | None = None) -> np.ndarray:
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

def _delta_weight_3(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float | None = None, K: float | None = None,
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

def _estimate(_greek, _estimators, W, t, spot, rate, K, volatility, dividend, correlation, covariance, loadings, dates):
    """By the first of these estimators that is valid for the numbers."""
    K, rate = np.array([K, rate], float)[:, None]
    size_i = len(spot)
    volatilities, matrix, factor = between_assets(size_i, volatility, correlation, covariance, loadings)
    W, t, average = on_dates(W, t, dates, len(factor.T))
    dividend, spot, volatility = column(dividend, size_i), column(spot, size_i), column(volatilities, size_i)
    dt, mean, size_j, assets = np.diff(t, axis=0, prepend=0), average[:, None], len(t), np.array([size_i], float)
    precision = np.linalg.pinv(matrix, 1e-10 / size_i, hermitian=True)[..., None]
    regular, brownian = 1.0 * (np.linalg.eigvalsh(matrix)[:1] > 1e-10), np.tensordot(factor, W, 1)
    direction, width_delta, spread_0, spread_1 = 0 * brownian[..., :1], np.ones((size_i, 1)), np.ones(1), np.ones(1)
    sampled_z = 0.0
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

def conditional(K, dividend, rate, spot, volatility, t, mean, size_j, assets, direction, brownian, **_):
    """For `malliavin run`. No weight is spent."""
    c1, tilt = np.exp(-rate * t[-1]) / assets, volatility[:, None] * direction
    forward, node_0 = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t), nodes(tilt, 1)
    growth = exp_of_product(volatility[:, None], brownian)
    y1, = date_sums(True, mean * forward * basis(tilt, node_0))(growth)  # average(basis_0[c,i]·S[i])
    y2 = y1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
    side_0 = 1.0 - 2.0 * np.heaviside(-crossing(-mean / assets, tilt, K), 0.0)
    def gap(z):
        y3 = np.exp(node_0 * z)
        y4 = 1.0 / assets * np.einsum("a...,a...->...", y2, y3)
        y5 = K - y4
        y6 = 1.0 / assets * np.einsum("a...,a...->...", y2 * y3, node_0)
        y7 = -y6
        return y5, y7
    root_0, c2 = root(gap, side_0), equal(places(size_j), places(size_j)[-1]) / assets
    y8, side_2 = choose(-side_0, root_0, -38), 1.0 - 2.0 * np.heaviside(-crossing(c2 - mean / assets, tilt, 0), 0.0)
    def gap1(z):
        y9, y3 = growth[:, -1] * np.exp(tilt[:, -1] * z), np.exp(node_0 * z)
        y10 = 1.0 / assets * np.einsum("a...,a...->...", y9, forward[:, -1])
        y4 = 1.0 / assets * np.einsum("a...,a...->...", y2, y3)
        y11 = y10 - y4
        y12 = 1.0 / assets * np.einsum("a...,a...->...", y9, forward[:, -1] * tilt[:, -1])
        y6 = 1.0 / assets * np.einsum("a...,a...->...", y2 * y3, node_0)
        y13 = y12 - y6
        return y11, y13
    root_2, side_1 = root(gap1, side_2), 1.0 - 2.0 * np.heaviside(-crossing(-c2, tilt, K), 0.0)
    y14 = choose(-side_2, root_2, -38)
    def gap2(z):
        y9 = growth[:, -1] * np.exp(tilt[:, -1] * z)
        y10 = 1.0 / assets * np.einsum("a...,a...->...", y9, forward[:, -1])
        y15 = K - y10
        y12 = 1.0 / assets * np.einsum("a...,a...->...", y9, forward[:, -1] * tilt[:, -1])
        y16 = -y12
        return y15, y16
    root_1, y18, y19 = root(gap2, side_1), -choose(-side_0, 38, root_0), -choose(-side_2, 38, root_2)
    y17, y20 = choose(side_1, root_1, -38), -choose(side_1, 38, root_1)
    lower_1, c3 = np.maximum(np.maximum(y8, y14), y17), np.exp(0.5 * node_0**2)
    upper_1 = np.maximum(lower_1, -np.maximum(np.maximum(y18, y19), y20))
    y21, lower_2 = mass(lower_1 - node_0, upper_1 - node_0), np.maximum(choose(-side_1, root_1, -38), y14)
    y22 = np.einsum("a...,a...->...", y2 * y21, c3)
    upper_2, lower_0 = np.maximum(lower_2, -np.maximum(-choose(-side_1, 38, root_1), y19)), np.maximum(y8, y17)
    y23, upper_0 = mass(lower_2 - node_0, upper_2 - node_0), np.maximum(lower_0, -np.maximum(y18, y20))
    y24 = np.einsum("a...,a...->...", y2 * y23, c3)
    y25, c4 = mass(lower_0 - tilt[:, -1], upper_0 - tilt[:, -1]), np.exp(0.5 * tilt[:, -1]**2)
    c5, y27 = forward[:, -1] * c4, ndtr(-side_1 * (tilt[:, -1] - root_1))
    y26 = np.einsum("a...,a...->...", growth[:, -1] * y25, c5)
    y28 = np.einsum("a...,a...->...", growth[:, -1] * y27, c5)  # Σi(exp(β[i](T)²/2)·S[i](T)·Φ(-side_1·(β[i](T) - z*1)))
    y29, y31 = mass(lower_1 - tilt[:, -1], upper_1 - tilt[:, -1]), mass(lower_2 - tilt[:, -1], upper_2 - tilt[:, -1])
    y30 = np.einsum("a...,a...->...", growth[:, -1] * y29, c5)
    y32 = np.einsum("a...,a...->...", growth[:, -1] * y31, c5)
    c6 = K * np.exp(-rate * t[-1])
    y33 = c1 * y22 + c1 * y24 + c1 * y26 + c1 * y28 - c1 * y30 - c1 * y32 - c6 * mass(lower_0, upper_0)
    yield "price", y33 - c6 * ndtr(side_1 * root_1)
    c7, c8 = np.exp(-rate * t[-1]) / (assets * spot), np.exp(-rate * t[-1]) * c4 / (assets * spot)
    y34 = np.einsum("ab...,a...->b...", y21[:, None] * y1, c3)
    y35 = np.einsum("ab...,a...->b...", y23[:, None] * y1, c3)
    y36 = (forward * growth)[:, -1]
    yield "delta", c7 * y34 + c7 * y35 + c8 * y25 * y36 + c8 * y27 * y36 - c8 * y29 * y36 - c8 * y31 * y36
    yield "growth", growth
    yield "noise", volatility[:, None] * brownian

def conditional_every_root(K, dividend, rate, spot, volatility, t, mean, assets, direction, brownian, sampled_z, **_):
    """For `malliavin run`. No weight is spent."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    tilt, growth = volatility[:, None] * direction, exp_of_product(volatility[:, None], brownian)
    node_0 = nodes(tilt, 1)
    y1, = date_sums(True, mean * forward * basis(tilt, node_0))(growth)  # average(basis_0[c,i]·S[i])
    y2 = y1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
    y3 = np.einsum("a...,a...->...", y2, np.exp(node_0 * sampled_z))
    y4 = np.einsum("a...,a...->...", growth[:, -1] * np.exp(tilt[:, -1] * sampled_z), forward[:, -1])
    yield "price", np.exp(-rate * t[-1]) * np.maximum(np.maximum(1.0 / assets * y3, 1.0 / assets * y4) - K, 0.0)
    def gap(z):
        y5 = np.exp(node_0 * z)
        y6, y9 = 1.0 / assets * np.einsum("a...,a...->...", y2, y5), growth[:, -1] * np.exp(tilt[:, -1] * z)
        y7 = y6 - K
        y8 = 1.0 / assets * np.einsum("a...,a...->...", y2 * y5, node_0)
        y10 = 1.0 / assets * np.einsum("a...,a...->...", y9, forward[:, -1])
        y11, y14 = y6 - y10, K - y10
        y12 = 1.0 / assets * np.einsum("a...,a...->...", y9, forward[:, -1] * tilt[:, -1])
        y13, y15 = y8 - y12, -y12
        return y7, y8, y11, y13, y14, y15
    y16 = edges(gap)
    upper_3, lower_3, c1, y17 = upper_ends(y16), lower_ends(y16), 1.0 / (assets * spot), 1.0 + abscissas(sampled_z)
    start_0 = near_end(lower_3, upper_3)
    half_0 = -(0.5 * near_end(-upper_3, -lower_3) + 0.5 * start_0)
    y18, y21, portion_0 = start_0[:, None] + half_0[:, None] * y17, (forward * growth)[:, -1], portions(sampled_z)
    y19, y22, y23 = np.exp(node_0 * y18[:, :, None]), c1 * y21, np.exp(tilt[:, -1] * y18[:, :, None])
    y20 = np.einsum("ab...,cda...->cdb...", y1, y19)
    y24 = np.einsum("a...,bca...->bc...", y2, y19)
    y25 = 1.0 / assets * y24
    y26 = np.einsum("abc...,c...->ab...", growth[:, -1] * y23, forward[:, -1])
    y27 = 1.0 / assets * y26
    y28 = portion_0 * np.heaviside(y25 - K, 0.0) * np.heaviside(y25 - y27, 0.0) * np.heaviside(K - y27, 1.0)
    y29 = np.einsum("abc...,ab...->ac...", c1 * y20 - y22 * y23, y28 * phi(y18))
    y30 = np.einsum("a...,ab...->b...", half_0, y29)
    def gap1(z):
        y9 = growth[:, -1] * np.exp(tilt[:, -1] * z)
        y10 = 1.0 / assets * np.einsum("a...,a...->...", y9, forward[:, -1])
        y31, y5 = y10 - K, np.exp(node_0 * z)
        y12 = 1.0 / assets * np.einsum("a...,a...->...", y9, forward[:, -1] * tilt[:, -1])
        y6 = 1.0 / assets * np.einsum("a...,a...->...", y2, y5)
        y11 = y6 - y10
        y8 = 1.0 / assets * np.einsum("a...,a...->...", y2 * y5, node_0)
        y13 = y8 - y12
        return y31, y12, y11, y13
    y32 = edges(gap1)
    upper_5, lower_5 = upper_ends(y32), lower_ends(y32)
    start_2 = near_end(lower_5, upper_5)
    half_2 = -(0.5 * near_end(-upper_5, -lower_5) + 0.5 * start_2)
    y33 = start_2[:, None] + y17 * half_2[:, None]
    y34, y36 = np.exp(node_0 * y33[:, :, None]), np.exp(tilt[:, -1] * y33[:, :, None])
    y35 = np.einsum("ab...,cda...->cdb...", y1, y34)
    y37 = np.einsum("abc...,c...->ab...", growth[:, -1] * y36, forward[:, -1])
    y38 = 1.0 / assets * y37
    y39 = np.einsum("a...,bca...->bc...", y2, y34)
    y40 = portion_0 * np.heaviside(y38 - K, 0.0) * np.heaviside(1.0 / assets * y39 - y38, 0.0) * phi(y33)
    y41 = np.einsum("abc...,ab...->ac...", c1 * y35 - y22 * y36, y40)
    y42 = np.einsum("a...,ab...->b...", half_2, y41)
    y43 = np.exp(-rate * t[-1]) / (assets * spot) * y21
    def gap2(z):
        y5 = np.exp(node_0 * z)
        y6, y9 = 1.0 / assets * np.einsum("a...,a...->...", y2, y5), growth[:, -1] * np.exp(tilt[:, -1] * z)
        y7 = y6 - K
        y8 = 1.0 / assets * np.einsum("a...,a...->...", y2 * y5, node_0)
        y10 = 1.0 / assets * np.einsum("a...,a...->...", y9, forward[:, -1])
        y14 = K - y10
        y12 = 1.0 / assets * np.einsum("a...,a...->...", y9, forward[:, -1] * tilt[:, -1])
        y15 = -y12
        return y7, y8, y14, y15
    y44 = edges(gap2)
    upper_4, lower_4 = upper_ends(y44), lower_ends(y44)
    start_1 = near_end(lower_4, upper_4)
    half_1 = -(0.5 * near_end(-upper_4, -lower_4) + 0.5 * start_1)
    y45 = start_1[:, None] + y17 * half_1[:, None]
    y46 = np.einsum("a...,bca...->bc...", y2, np.exp(node_0 * y45[:, :, None]))
    y47 = np.exp(tilt[:, -1] * y45[:, :, None])
    y48 = np.einsum("abc...,c...->ab...", growth[:, -1] * y47, forward[:, -1])
    y49 = np.heaviside(1.0 / assets * y46 - K, 0.0) * np.heaviside(K - 1.0 / assets * y48, 1.0) * phi(y45)
    y50 = np.einsum("a...,bac...->bc...", portion_0, y49[:, :, None] * y47)
    y51 = np.einsum("a...,ab...->b...", half_1, y50)
    def gap3(z):
        y9 = growth[:, -1] * np.exp(tilt[:, -1] * z)
        y10 = 1.0 / assets * np.einsum("a...,a...->...", y9, forward[:, -1])
        y31 = y10 - K
        y12 = 1.0 / assets * np.einsum("a...,a...->...", y9, forward[:, -1] * tilt[:, -1])
        return y31, y12
    y52 = edges(gap3)
    upper_6, lower_6 = upper_ends(y52), lower_ends(y52)
    start_3 = near_end(lower_6, upper_6)
    half_3 = -(0.5 * near_end(-upper_6, -lower_6) + 0.5 * start_3)
    y53 = start_3[:, None] + y17 * half_3[:, None]
    y54 = np.exp(tilt[:, -1] * y53[:, :, None])
    y55 = np.einsum("abc...,c...->ab...", growth[:, -1] * y54, forward[:, -1])
    y56 = (np.heaviside(1.0 / assets * y55 - K, 0.0) * phi(y53))[:, :, None] * y54
    y57 = np.einsum("a...,bac...->bc...", portion_0, y56)
    y58 = np.einsum("a...,ab...->b...", half_3, y57)
    yield "delta", np.exp(-rate * t[-1]) * y30 + np.exp(-rate * t[-1]) * y42 + y43 * y51 + y43 * y58
    yield "growth", growth
    yield "noise", volatility[:, None] * brownian

def conditional_weight(K, dividend, rate, spot, volatility, t, dt, mean, assets, precision, direction, brownian,
        sampled_z, **_):
    """For `malliavin run`. Directions: every log price together is displaced by t and by t·(T - t)."""
    c1, forward = t**2, spot[:, None] * np.exp(t * (rate - dividend - 0.5 * volatility**2)[:, None])
    tilt, growth = volatility[:, None] * direction, exp_of_product(volatility[:, None], brownian)
    node_0 = nodes(tilt, 1)
    basis_0, y3 = basis(tilt, node_0), np.exp(node_0 * sampled_z)
    y18, y13, y24, y1, y29 = date_sums(True, c1 * mean * forward * basis_0, t * mean * forward * basis_0,
        mean * (c1 * t) * forward * basis_0, mean * forward * basis_0, mean * c1**2 * forward * basis_0)(growth)
    y2 = y1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
    y4 = np.einsum("a...,a...->...", y2, y3)  # Σc(exp(node_0[c]·z)·Σi(average(basis_0[c,i]·S[i])))
    y5, c2 = np.exp(tilt[:, -1] * sampled_z), np.einsum("ab...->ba...", precision)
    y6 = np.einsum("a...,a...->...", y5 * growth[:, -1], forward[:, -1])  # Σi(S[i](T)·exp(β[i](T)·z))
    y33 = np.exp(-rate * t[-1]) * np.maximum(np.maximum(1.0 / assets * y4, 1.0 / assets * y6) - K, 0.0)
    y7 = np.einsum("a...,ab...->b...", brownian[:, -1], c2)  # Σi'(ρ⁻¹[i,i']·B[i'](T))
    M = np.einsum("a...,a...->...", y7, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
    y8 = ((direction[:, -1][:, None] * c2).sum(0) / volatility).sum(0) * sampled_z + M
    y9 = increment(brownian, 1)  # Δ(B[i])
    y10, = date_sums(True, increment(c1, 0) / dt)(y9)  # Σt(Δ(t²)·Δ(B[i])/Δt)
    y11 = np.einsum("a...,ab...->b...", y10, c2)  # Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))
    A1 = np.einsum("a...,a...->...", y11, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))/volatility[i])
    c3 = (((increment(c1, 0) * increment(direction, 1) / dt).sum(1)[:, None] * c2).sum(0) / volatility).sum(0)
    y12 = np.einsum("ab...,a...->b...", y1, y3)  # Σc(average(basis_0[c,k]·S[k])·exp(node_0[c]·z))
    c4, y16 = 1.0 / (t[-1] * spot), (forward * growth)[:, -1]
    y14 = y13.sum(1)  # Σi(average(basis_0[c,i]·t·S[i]))
    y15 = np.einsum("a...,a...->...", y14, y3)  # Σc(exp(node_0[c]·z)·Σi(average(basis_0[c,i]·t·S[i])))
    y17 = 1.0 / spot * y12 - c4 * y15 * y16 * y5 / y6
    y19 = y18.sum(1)  # Σi(average(basis_0[c,i]·t²·S[i]))
    y20 = np.einsum("a...,a...->...", y19, y3)  # Σc(exp(node_0[c]·z)·Σi(average(basis_0[c,i]·t²·S[i])))
    y21 = t[-1] * y15 - y20
    y22 = np.einsum("ab...,a...->b...", y13, y3)  # Σc(average(basis_0[c,k]·t·S[k])·exp(node_0[c]·z))
    y23 = np.einsum("ab...,a...->b...", y18, y3)  # Σc(average(basis_0[c,k]·t²·S[k])·exp(node_0[c]·z))
    y25 = y24.sum(1)  # Σi(average(basis_0[c,i]·t³·S[i]))
    y26 = np.einsum("a...,a...->...", y25, y3)  # Σc(exp(node_0[c]·z)·Σi(average(basis_0[c,i]·t³·S[i])))
    y27 = t[-1] * y20 - y26
    y28 = (1.0 / spot * (t[-1] * y22 - y23) - c4 * y27 * y16 * y5 / y6) / y21
    y30 = y29.sum(1)  # Σi(average(basis_0[c,i]·t⁴·S[i]))
    y31 = np.einsum("a...,a...->...", y30, y3)  # Σc(exp(node_0[c]·z)·Σi(average(basis_0[c,i]·t⁴·S[i])))
    y32 = (t[-1] * y8 - A1 - c3 * sampled_z) * y17 / y21 - y28 + (t[-1] * y27 - t[-1] * y26 + y31) * y17 / y21**2
    yield "delta", y33 * (y32 + c4 * y8 * y16 * y5 / y6)
    yield "growth", growth
    yield "noise", volatility[:, None] * brownian

def conditional_weight_2(K, dividend, rate, spot, volatility, t, dt, mean, assets, precision, direction, brownian,
        sampled_z, **_):
    """For `malliavin run`. Directions: each asset's log price, the others staying put, is displaced by t and by t·(T -
    t)."""
    c1, forward = t**2, spot[:, None] * np.exp(t * (rate - dividend - 0.5 * volatility**2)[:, None])
    tilt, growth = volatility[:, None] * direction, exp_of_product(volatility[:, None], brownian)
    node_0 = nodes(tilt, 1)
    basis_0, y3 = basis(tilt, node_0), np.exp(node_0 * sampled_z)
    y8, y6, y11, y1, y20 = date_sums(True, c1 * t * mean * forward * basis_0, c1 * mean * forward * basis_0,
        t * mean * forward * basis_0, mean * forward * basis_0, mean * c1**2 * forward * basis_0)(growth)
    y2 = y1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
    y4 = np.einsum("a...,a...->...", y2, y3)  # Σc(exp(node_0[c]·z)·Σi(average(basis_0[c,i]·S[i])))
    y5 = np.einsum("a...,a...->...", growth[:, -1] * np.exp(tilt[:, -1] * sampled_z), forward[:, -1])
    y26 = np.exp(-rate * t[-1]) * np.maximum(np.maximum(1.0 / assets * y4, 1.0 / assets * y5) - K, 0.0)
    y7 = np.einsum("ab...,a...->b...", y6, y3)  # Σc(average(basis_0[c,k]·t²·S[k])·exp(node_0[c]·z))
    y9 = np.einsum("ab...,a...->b...", y8, y3)  # Σc(average(basis_0[c,k]·t³·S[k])·exp(node_0[c]·z))
    y10, c2, c3 = t[-1] * y7 - y9, 1.0 / spot, np.einsum("ab...->ba...", precision)
    y12 = np.einsum("ab...,a...->b...", y11, y3)  # Σc(average(basis_0[c,k]·t·S[k])·exp(node_0[c]·z))
    y13 = t[-1] * y12 - y7
    A2 = np.einsum("a...,ab...->b...", brownian[:, -1], c3)  # Σi(ρ⁻¹[k,i]·B[i](T))
    y14 = (direction[:, -1][:, None] * c3).sum(0) * sampled_z + A2
    y15 = increment(brownian, 1)  # Δ(B[i])
    y16, = date_sums(True, increment(c1, 0) / dt)(y15)  # Σt(Δ(t²)·Δ(B[i])/Δt)
    A5 = np.einsum("a...,ab...->b...", y16, c3)  # Σi(ρ⁻¹[k,i]·Σt(Δ(t²)·Δ(B[i])/Δt))
    y17 = ((increment(c1, 0) * increment(direction, 1) / dt).sum(1)[:, None] * c3).sum(0) * sampled_z + A5
    y18 = t[-1] / volatility * y14 - 1.0 / volatility * y17
    y19 = np.einsum("ab...,a...->b...", y1, y3)  # Σc(average(basis_0[c,k]·S[k])·exp(node_0[c]·z))
    y21 = np.einsum("ab...,a...->b...", y20, y3)  # Σc(average(basis_0[c,k]·t⁴·S[k])·exp(node_0[c]·z))
    y22, y23, y25 = t[-1] * y10 - t[-1] * y9 + y21, y13**2, 1.0 / (t[-1] * spot) * y12
    y24 = 1.0 / (t[-1] * spot) * y10 / y13 - c2 + c2 * y18 * y19 / y13 + c2 * y19 * y22 / y23
    yield "delta", y26 * (y24 + 1.0 / (t[-1] * spot * volatility) * y14 - y25 * y18 / y13 - y25 * y22 / y23)
    yield "growth", growth
    yield "noise", volatility[:, None] * brownian

def conditional_weight_3(K, dividend, rate, spot, volatility, t, mean, assets, precision, direction, brownian,
        sampled_z, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    tilt, growth = volatility[:, None] * direction, exp_of_product(volatility[:, None], brownian)
    node_0 = nodes(tilt, 1)
    y1, = date_sums(True, mean * forward * basis(tilt, node_0))(growth)  # average(basis_0[c,i]·S[i])
    y2 = y1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
    y3 = np.einsum("a...,a...->...", y2, np.exp(node_0 * sampled_z))
    y4 = np.einsum("a...,a...->...", growth[:, -1] * np.exp(tilt[:, -1] * sampled_z), forward[:, -1])
    y5 = np.maximum(np.maximum(1.0 / assets * y3, 1.0 / assets * y4) - K, 0.0)
    y6 = np.exp(-rate * t[-1]) / (t[0] * volatility * spot) * y5
    c1 = np.einsum("ab...->ba...", precision)
    A6 = np.einsum("a...,ab...->b...", brownian[:, 0], c1)  # Σi(ρ⁻¹[k,i]·B[i](t₁))
    yield "delta", y6 * ((direction[:, 0][:, None] * c1).sum(0) * sampled_z + A6)
    yield "growth", growth
    yield "noise", volatility[:, None] * brownian

def pathwise(K, dividend, rate, spot, volatility, t, mean, assets, brownian, **_):
    """For `malliavin run`. No weight is spent."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    y1, = date_sums(True, mean * forward)(growth)  # average(S[i])
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    yield "price", np.exp(-rate * t[-1]) * np.maximum(np.maximum(1.0 / assets * A, 1.0 / assets * y2) - K, 0.0)
    y3, y5 = np.heaviside(1.0 / assets * y2 - K, 0.0), (forward * growth)[:, -1]
    y4 = np.heaviside(1.0 / assets * A - 1.0 / assets * y2, 0.0)
    y6 = 1.0 / (assets * spot) * y1 - 1.0 / (assets * spot) * y5
    c1, y7 = np.exp(-rate * t[-1]) / (assets * spot), np.heaviside(1.0 / assets * A - K, 0.0)
    y8 = np.heaviside(K - 1.0 / assets * y2, 1.0)
    y9 = np.exp(-rate * t[-1]) * y3 * y4 * y6 + c1 * y3 * y5 + np.exp(-rate * t[-1]) * y4 * y7 * y8 * y6
    yield "delta", y9 + c1 * y7 * y8 * y5

def localized_benhamou(K, dividend, rate, spot, volatility, t, dt, mean, assets, precision, width_delta, spread_0,
        spread_1, brownian, **_):
    """For `malliavin run`. Directions: every log price together is displaced by t and by t·(T - t)."""
    forward, c1 = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t), t**2
    growth = exp_of_product(volatility[:, None], brownian)
    y1, Q, N, y12, y14 = date_sums(True, mean * forward, mean * c1 * forward, t * mean * forward,
        mean * (c1 * t) * forward, mean * c1**2 * forward)(growth)
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y3 = np.maximum(np.maximum(1.0 / assets * A, 1.0 / assets * y2) - K, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y3
    y4, c2 = 1.0 / assets * A - spread_1 * width_delta, K + spread_0 * width_delta
    y16 = np.exp(-rate * t[-1]) * (y3 - np.maximum(np.maximum(y4, 1.0 / assets * y2) - c2, 0.0))
    c3 = np.einsum("ab...->ba...", precision)
    y5 = np.einsum("a...,ab...->b...", brownian[:, -1], c3)  # Σi'(ρ⁻¹[i,i']·B[i'](T))
    M = np.einsum("a...,a...->...", y5, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
    y6 = increment(brownian, 1)  # Δ(B[i])
    y7, = date_sums(True, increment(c1, 0) / dt)(y6)  # Σt(Δ(t²)·Δ(B[i])/Δt)
    y8 = np.einsum("a...,ab...->b...", y7, c3)  # Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))
    A1 = np.einsum("a...,a...->...", y8, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))/volatility[i])
    c4, y9 = 1.0 / (t[-1] * spot), (forward * growth)[:, -1]
    P = N.sum(0)  # Σi(average(t·S[i]))
    y10 = 1.0 / spot * y1 - c4 * P * y9 / y2
    R = Q.sum(0)  # Σi(average(t²·S[i]))
    y11 = t[-1] * P - R
    U = y12.sum(0)  # Σi(average(t³·S[i]))
    y13 = t[-1] * R - U
    y15 = (t[-1] * M - A1) * y10 / y11 - (1.0 / spot * (t[-1] * N - Q) - c4 * y13 * y9 / y2) / y11
    V = y14.sum(0)  # Σi(average(t⁴·S[i]))
    y17 = np.exp(-rate * t[-1]) * (1.0 / (assets * spot) * y1 - 1.0 / (assets * spot) * y9)
    y18, y19 = np.heaviside(1.0 / assets * y2 - c2, 0.0), np.heaviside(y4 - 1.0 / assets * y2, 0.0)
    y21 = y16 * (y15 + (t[-1] * y13 - t[-1] * U + V) * y10 / y11**2 + c4 * M * y9 / y2) + y17 * y18 * y19
    y20, y22 = np.exp(-rate * t[-1]) / (assets * spot) * y9, np.heaviside(c2 - 1.0 / assets * y2, 1.0)
    y23 = np.heaviside(1.0 / assets * A - (c2 + spread_1 * width_delta), 0.0)
    yield "delta", y21 + y20 * y18 + y17 * y19 * y22 * y23 + y20 * y22 * y23

def localized_benhamou_2(K, dividend, rate, spot, volatility, t, dt, mean, assets, precision, width_delta, spread_0,
        spread_1, brownian, **_):
    """For `malliavin run`. Directions: each asset's log price, the others staying put, is displaced by t and by t·(T -
    t)."""
    forward, c1 = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t), t**2
    growth = exp_of_product(volatility[:, None], brownian)
    y1, A3, Q, N, A4 = date_sums(True, mean * forward, mean * (c1 * t) * forward, mean * c1 * forward,
        t * mean * forward, mean * c1**2 * forward)(growth)
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y4 = np.maximum(np.maximum(1.0 / assets * A, 1.0 / assets * y2) - K, 0.0)
    y3, c2, y5 = 1.0 / assets * A - spread_1 * width_delta, K + spread_0 * width_delta, t[-1] * Q - A3
    y15 = np.exp(-rate * t[-1]) * (y4 - np.maximum(np.maximum(y3, 1.0 / assets * y2) - c2, 0.0))
    y6, y7, c3 = t[-1] * N - Q, 1.0 / spot * y1, np.einsum("ab...->ba...", precision)
    A2 = np.einsum("a...,ab...->b...", brownian[:, -1], c3)  # Σi(ρ⁻¹[k,i]·B[i](T))
    y8 = increment(brownian, 1)  # Δ(B[i])
    y9, = date_sums(True, increment(c1, 0) / dt)(y8)  # Σt(Δ(t²)·Δ(B[i])/Δt)
    A5 = np.einsum("a...,ab...->b...", y9, c3)  # Σi(ρ⁻¹[k,i]·Σt(Δ(t²)·Δ(B[i])/Δt))
    y10, y11, y12 = t[-1] / volatility * A2 - 1.0 / volatility * A5, t[-1] * y5 - t[-1] * A3 + A4, y6**2
    y13 = 1.0 / (t[-1] * spot) * y5 / y6 - 1.0 / spot + y7 * y10 / y6 + y7 * y11 / y12
    y14, y16, y18 = 1.0 / (t[-1] * spot) * N, (forward * growth)[:, -1], np.heaviside(1.0 / assets * y2 - c2, 0.0)
    y20 = y15 * (y13 + 1.0 / (t[-1] * spot * volatility) * A2 - y14 * y10 / y6 - y14 * y11 / y12)
    y17 = np.exp(-rate * t[-1]) * (1.0 / (assets * spot) * y1 - 1.0 / (assets * spot) * y16)
    y19, y21 = np.heaviside(y3 - 1.0 / assets * y2, 0.0), np.exp(-rate * t[-1]) / (assets * spot) * y16
    y22 = np.heaviside(c2 - 1.0 / assets * y2, 1.0)
    y23 = np.heaviside(1.0 / assets * A - (c2 + spread_1 * width_delta), 0.0)
    yield "delta", y20 + y17 * y18 * y19 + y21 * y18 + y17 * y19 * y22 * y23 + y21 * y22 * y23

def localized_benhamou_3(K, dividend, rate, spot, volatility, t, mean, assets, precision, width_delta, spread_0,
        spread_1, brownian, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    L, = date_sums(True, mean * forward)(growth)  # average(S[k])
    y1, c1 = (forward * growth)[:, -1], K + spread_0 * width_delta
    y2 = np.exp(-rate * t[-1]) * (1.0 / (assets * spot) * L - 1.0 / (assets * spot) * y1)
    y3 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y4, c2 = np.heaviside(1.0 / assets * y3 - c1, 0.0), spread_1 * width_delta
    A = L.sum(0)  # Σi(average(S[i]))
    y5 = np.heaviside(1.0 / assets * A - (c2 + 1.0 / assets * y3), 0.0)
    y6, y7 = np.exp(-rate * t[-1]) / (assets * spot) * y1, np.heaviside(c1 - 1.0 / assets * y3, 1.0)
    y8 = np.heaviside(1.0 / assets * A - (c1 + c2), 0.0)
    y9 = np.maximum(np.maximum(1.0 / assets * A - c2, 1.0 / assets * y3) - c1, 0.0)
    y10 = np.maximum(np.maximum(1.0 / assets * A, 1.0 / assets * y3) - K, 0.0) - y9
    A6 = np.einsum("a...,ab...->b...", brownian[:, 0], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](t₁))
    y11 = np.exp(-rate * t[-1]) / (t[0] * spot * volatility) * y10 * A6
    yield "delta", y2 * y4 * y5 + y6 * y4 + y2 * y5 * y7 * y8 + y11 + y6 * y7 * y8

def localized(K, dividend, rate, spot, volatility, t, dt, mean, assets, precision, width_delta, spread_0, spread_1,
        brownian, **_):
    """For `malliavin run`. Directions: every log price together is displaced by t and by t·(T - t)."""
    forward, c1 = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t), t**2
    growth = exp_of_product(volatility[:, None], brownian)
    y1, Q, N, y21, y23 = date_sums(True, mean * forward, mean * c1 * forward, t * mean * forward,
        mean * (c1 * t) * forward, mean * c1**2 * forward)(growth)
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y3 = np.maximum(np.maximum(1.0 / assets * A, 1.0 / assets * y2) - K, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y3
    c2, c3 = spread_0 * width_delta, spread_1 * width_delta
    y4, c4, y5 = c2 - K + 1.0 / assets * y2, 0.25 / c3, c3 + 1.0 / assets * A
    y6, y8 = y5 - 1.0 / assets * y2, 1.0 / assets * A - c3 - 1.0 / assets * y2
    y7, y9, y12 = np.maximum(y6, 0.0), np.maximum(y8, 0.0), 1.0 / assets * y2 - (K + c2)
    y10, c5 = c4 * (y7**2 - y9**2), np.einsum("ab...->ba...", precision)
    y11, y13 = np.maximum(y4 + y10, 0.0), np.maximum(y12 + y10, 0.0)
    y14 = np.einsum("a...,ab...->b...", brownian[:, -1], c5)  # Σi'(ρ⁻¹[i,i']·B[i'](T))
    M = np.einsum("a...,a...->...", y14, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
    y15 = increment(brownian, 1)  # Δ(B[i])
    y16, = date_sums(True, increment(c1, 0) / dt)(y15)  # Σt(Δ(t²)·Δ(B[i])/Δt)
    y17 = np.einsum("a...,ab...->b...", y16, c5)  # Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))
    A1 = np.einsum("a...,a...->...", y17, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))/volatility[i])
    c6, y18 = 1.0 / (t[-1] * spot), (forward * growth)[:, -1]
    P = N.sum(0)  # Σi(average(t·S[i]))
    y19 = 1.0 / spot * y1 - c6 * P * y18 / y2
    R = Q.sum(0)  # Σi(average(t²·S[i]))
    y20 = t[-1] * P - R
    U = y21.sum(0)  # Σi(average(t³·S[i]))
    y22 = t[-1] * R - U
    y24 = (t[-1] * M - A1) * y19 / y20 - (1.0 / spot * (t[-1] * N - Q) - c6 * y22 * y18 / y2) / y20
    V = y23.sum(0)  # Σi(average(t⁴·S[i]))
    y25 = y24 + (t[-1] * y22 - t[-1] * U + V) * y19 / y20**2 + c6 * M * y18 / y2
    c7 = 0.5 * np.exp(-rate * t[-1]) / (assets * spread_0 * spot * width_delta)
    y26, y27, y29 = c7 * y11 * y18, np.heaviside(y4, 0.0), np.heaviside(1.0 / assets * y2 - y5, 1.0)
    y28 = np.heaviside(c3 - 1.0 / assets * A + 1.0 / assets * y2, 1.0)
    y34 = np.exp(-rate * t[-1]) * (y3 - 0.25 / c2 * (y11**2 - y13**2)) * y25 + y26 * y27 * y28 * y29
    y30, y31, y35, y36 = np.heaviside(y6, 0.0), y6**2, np.heaviside(y8, 0.0), y8**2
    y32, y37, y39, y41 = c4 * y31, c4 * y36, c4 * (y31 - y36), c7 * y13 * y18
    y33, y38, y40 = np.heaviside(y4 + y32, 0.0), np.heaviside(y4 - y37, 0.0), np.heaviside(y4 + y39, 0.0)
    y42, y43, y44, y46 = y41 * y28, np.heaviside(y12, 0.0), np.heaviside(y12 + y32, 0.0), np.heaviside(y12 - y37, 0.0)
    y45 = y34 + y26 * y28 * y30 * y33 + y26 * y29 * y35 * y38 + y26 * y30 * y35 * y40 - y42 * y29 * y43
    y47 = np.heaviside(y12 + y39, 0.0)
    c8 = np.exp(-rate * t[-1]) * 0.125 / (spread_0 * spread_1 * width_delta**2)
    y48, y51, y52 = c8 * y7, 2.0 / (assets * spot) * y1, 2.0 / (assets * spot) * y18
    y49, y53, y55, y57 = y48 * y13, y51 - y52, c8 * y9, y52 - y51
    y50, y56, y58, y60 = y49 * y28, y55 * y13, y48 * y11, y55 * y11
    y54 = y45 - y42 * y30 * y44 - y41 * y29 * y35 * y46 - y41 * y30 * y35 * y47 - y50 * y30 * y44 * y53
    y59 = y54 - y49 * y30 * y35 * y47 * y53 - y56 * y29 * y35 * y46 * y57 - y56 * y30 * y35 * y47 * y57
    y61 = y59 + y58 * y28 * y30 * y33 * y53 + y58 * y30 * y35 * y40 * y53 + y60 * y29 * y35 * y38 * y57
    y63 = y61 + y60 * y30 * y35 * y40 * y57 - y50 * y29 * y30 * y43 * y53 - y49 * y29 * y30 * y35 * y46 * y53
    y62 = y56 * y28
    y64 = y63 - y62 * y29 * y35 * y43 * y57 - y62 * y30 * y35 * y44 * y57 + y58 * y27 * y28 * y29 * y30 * y53
    y65 = y64 + y58 * y29 * y30 * y35 * y38 * y53 + y60 * y27 * y28 * y29 * y35 * y57
    yield "delta", y65 + y60 * y28 * y30 * y33 * y35 * y57

def localized_2(K, dividend, rate, spot, volatility, t, dt, mean, assets, precision, width_delta, spread_0, spread_1,
        brownian, **_):
    """For `malliavin run`. Directions: each asset's log price, the others staying put, is displaced by t and by t·(T -
    t)."""
    forward, c1 = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t), t**2
    growth = exp_of_product(volatility[:, None], brownian)
    y1, A3, Q, N, A4 = date_sums(True, mean * forward, mean * (c1 * t) * forward, mean * c1 * forward,
        t * mean * forward, mean * c1**2 * forward)(growth)
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    c2, c3 = spread_0 * width_delta, spread_1 * width_delta
    y3, c4, y4 = c2 - K + 1.0 / assets * y2, 0.25 / c3, c3 - 1.0 / assets * y2 + 1.0 / assets * A
    y5, y6 = np.maximum(y4, 0.0), c3 + 1.0 / assets * y2
    y7 = 1.0 / assets * A - y6
    y8, y11 = np.maximum(y7, 0.0), 1.0 / assets * y2 - (K + c2)
    y9, y14, y15, y16 = c4 * (y5**2 - y8**2), t[-1] * Q - A3, t[-1] * N - Q, 1.0 / spot * y1
    y10, y12, c5 = np.maximum(y3 + y9, 0.0), np.maximum(y11 + y9, 0.0), np.einsum("ab...->ba...", precision)
    y13 = np.maximum(np.maximum(1.0 / assets * A, 1.0 / assets * y2) - K, 0.0) - 0.25 / c2 * (y10**2 - y12**2)
    A2 = np.einsum("a...,ab...->b...", brownian[:, -1], c5)  # Σi(ρ⁻¹[k,i]·B[i](T))
    y17 = increment(brownian, 1)  # Δ(B[i])
    y18, = date_sums(True, increment(c1, 0) / dt)(y17)  # Σt(Δ(t²)·Δ(B[i])/Δt)
    A5 = np.einsum("a...,ab...->b...", y18, c5)  # Σi(ρ⁻¹[k,i]·Σt(Δ(t²)·Δ(B[i])/Δt))
    y19, y20, y21 = t[-1] / volatility * A2 - 1.0 / volatility * A5, t[-1] * y14 - t[-1] * A3 + A4, y15**2
    y22 = 1.0 / (t[-1] * spot) * y14 / y15 - 1.0 / spot + y16 * y19 / y15 + y16 * y20 / y21
    y23, y25 = 1.0 / (t[-1] * spot) * N, (forward * growth)[:, -1]
    y24 = y22 + 1.0 / (t[-1] * spot * volatility) * A2 - y23 * y19 / y15 - y23 * y20 / y21
    c6 = 0.5 * np.exp(-rate * t[-1]) / (assets * spread_0 * spot * width_delta)
    y26, y27, y28, y31 = c6 * y10 * y25, np.heaviside(y3, 0.0), np.heaviside(y6 - 1.0 / assets * A, 1.0), y4**2
    y29 = np.heaviside(1.0 / assets * y2 - c3 - 1.0 / assets * A, 1.0)
    y30, y32, y34, y35 = np.heaviside(y4, 0.0), c4 * y31, np.heaviside(y7, 0.0), y7**2
    y33, y36, y39, y41 = np.heaviside(y3 + y32, 0.0), c4 * y35, c4 * (y31 - y35), c6 * y12 * y25
    y38 = np.exp(-rate * t[-1]) * y13 * y24 + y26 * y27 * y28 * y29 + y26 * y28 * y30 * y33
    y37, y40, y42, y43 = np.heaviside(y3 - y36, 0.0), np.heaviside(y3 + y39, 0.0), y41 * y28, np.heaviside(y11, 0.0)
    y44, y45, y47 = np.heaviside(y11 + y32, 0.0), np.heaviside(y11 - y36, 0.0), np.heaviside(y11 + y39, 0.0)
    y46 = y38 + y26 * y29 * y34 * y37 + y26 * y30 * y34 * y40 - y42 * y29 * y43 - y42 * y30 * y44
    c7 = np.exp(-rate * t[-1]) * 0.125 / (spread_0 * spread_1 * width_delta**2)
    y48, y51, y52 = c7 * y5, 2.0 / (assets * spot) * y1, 2.0 / (assets * spot) * y25
    y49, y53, y55, y57 = y48 * y12, y51 - y52, c7 * y8, y52 - y51
    y50, y56, y58, y60 = y49 * y28, y55 * y12, y48 * y10, y55 * y10
    y54 = y46 - y41 * y29 * y34 * y45 - y41 * y30 * y34 * y47 - y50 * y30 * y44 * y53
    y59 = y54 - y49 * y30 * y34 * y47 * y53 - y56 * y29 * y34 * y45 * y57 - y56 * y30 * y34 * y47 * y57
    y61 = y59 + y58 * y28 * y30 * y33 * y53 + y58 * y30 * y34 * y40 * y53 + y60 * y29 * y34 * y37 * y57
    y63 = y61 + y60 * y30 * y34 * y40 * y57 - y50 * y29 * y30 * y43 * y53 - y49 * y29 * y30 * y34 * y45 * y53
    y62 = y56 * y28
    y64 = y63 - y62 * y29 * y34 * y43 * y57 - y62 * y30 * y34 * y44 * y57 + y58 * y27 * y28 * y29 * y30 * y53
    y65 = y64 + y58 * y29 * y30 * y34 * y37 * y53 + y60 * y27 * y28 * y29 * y34 * y57
    yield "delta", y65 + y60 * y28 * y30 * y33 * y34 * y57

def localized_3(K, dividend, rate, spot, volatility, t, mean, assets, precision, width_delta, spread_0, spread_1,
        brownian, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    y1, = date_sums(True, mean * forward)(growth)  # average(S[i])
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    c1, c2 = spread_0 * width_delta, spread_1 * width_delta
    y3, c3, y4 = c1 - K + 1.0 / assets * y2, 0.25 / c2, c2 - 1.0 / assets * y2 + 1.0 / assets * A
    y5, y6 = np.maximum(y4, 0.0), c2 + 1.0 / assets * y2
    y7 = 1.0 / assets * A - y6
    y8, y11 = np.maximum(y7, 0.0), 1.0 / assets * y2 - (K + c1)
    y9 = c3 * (y5**2 - y8**2)
    y10, y12 = np.maximum(y3 + y9, 0.0), np.maximum(y11 + y9, 0.0)
    y13 = np.maximum(np.maximum(1.0 / assets * A, 1.0 / assets * y2) - K, 0.0) - 0.25 / c1 * (y10**2 - y12**2)
    A6 = np.einsum("a...,ab...->b...", brownian[:, 0], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](t₁))
    c4 = 0.5 * np.exp(-rate * t[-1]) / (assets * spread_0 * spot * width_delta)
    y14, y16, y17 = (forward * growth)[:, -1], np.heaviside(y3, 0.0), np.heaviside(y6 - 1.0 / assets * A, 1.0)
    y15, y19, y20 = c4 * y10 * y14, np.heaviside(y4, 0.0), y4**2
    y18 = np.heaviside(1.0 / assets * y2 - c2 - 1.0 / assets * A, 1.0)
    y23 = np.exp(-rate * t[-1]) / (t[0] * spot * volatility) * y13 * A6 + y15 * y16 * y17 * y18
    y21, y24, y25, y30 = c3 * y20, np.heaviside(y7, 0.0), y7**2, c4 * y12 * y14
    y22, y26, y28, y31 = np.heaviside(y3 + y21, 0.0), c3 * y25, c3 * (y20 - y25), y30 * y17
    y27, y29, y32 = np.heaviside(y3 - y26, 0.0), np.heaviside(y3 + y28, 0.0), np.heaviside(y11, 0.0)
    y34 = y23 + y15 * y17 * y19 * y22 + y15 * y18 * y24 * y27 + y15 * y19 * y24 * y29 - y31 * y18 * y32
    y33, y35, y36 = np.heaviside(y11 + y21, 0.0), np.heaviside(y11 - y26, 0.0), np.heaviside(y11 + y28, 0.0)
    c5 = np.exp(-rate * t[-1]) * 0.125 / (spread_0 * spread_1 * width_delta**2)
    y37, y40, y41 = c5 * y5, 2.0 / (assets * spot) * y1, 2.0 / (assets * spot) * y14
    y38, y42, y44, y46 = y37 * y12, y40 - y41, c5 * y8, y41 - y40
    y39, y45, y47, y49 = y38 * y17, y44 * y12, y37 * y10, y44 * y10
    y43 = y34 - y31 * y19 * y33 - y30 * y18 * y24 * y35 - y30 * y19 * y24 * y36 - y39 * y19 * y33 * y42
    y48 = y43 - y38 * y19 * y24 * y36 * y42 - y45 * y18 * y24 * y35 * y46 - y45 * y19 * y24 * y36 * y46
    y50 = y48 + y47 * y17 * y19 * y22 * y42 + y47 * y19 * y24 * y29 * y42 + y49 * y18 * y24 * y27 * y46
    y52 = y50 + y49 * y19 * y24 * y29 * y46 - y39 * y18 * y19 * y32 * y42 - y38 * y18 * y19 * y24 * y35 * y42
    y51 = y45 * y17
    y53 = y52 - y51 * y18 * y24 * y32 * y46 - y51 * y19 * y24 * y33 * y46 + y47 * y16 * y17 * y18 * y19 * y42
    y54 = y53 + y47 * y18 * y19 * y24 * y27 * y42 + y49 * y16 * y17 * y18 * y24 * y46
    yield "delta", y54 + y49 * y17 * y19 * y22 * y24 * y46

def weight(K, dividend, rate, spot, volatility, t, dt, mean, assets, precision, brownian, **_):
    """For `malliavin run`. Directions: every log price together is displaced by t and by t·(T - t)."""
    forward, c1 = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t), t**2
    growth = exp_of_product(volatility[:, None], brownian)
    L, Q, N, y10, y12 = date_sums(True, mean * forward, mean * c1 * forward, t * mean * forward,
        mean * (c1 * t) * forward, mean * c1**2 * forward)(growth)
    A = L.sum(0)  # Σi(average(S[i]))
    y1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y2 = np.maximum(np.maximum(1.0 / assets * A, 1.0 / assets * y1) - K, 0.0)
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

def weight_2(K, dividend, rate, spot, volatility, t, dt, mean, assets, precision, brownian, **_):
    """For `malliavin run`. Directions: each asset's log price, the others staying put, is displaced by t and by t·(T -
    t)."""
    c1, forward = t**2, spot[:, None] * np.exp(t * (rate - dividend - 0.5 * volatility**2)[:, None])
    growth = exp_of_product(volatility[:, None], brownian)
    A3, Q, N, L, A4 = date_sums(True, c1 * t * mean * forward, c1 * mean * forward, t * mean * forward, mean * forward,
        mean * c1**2 * forward)(growth)
    A = L.sum(0)  # Σi(average(S[i]))
    y1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y11 = np.exp(-rate * t[-1]) * np.maximum(np.maximum(1.0 / assets * A, 1.0 / assets * y1) - K, 0.0)
    y2, y3, c2, c3 = t[-1] * Q - A3, t[-1] * N - Q, 1.0 / spot, np.einsum("ab...->ba...", precision)
    A2 = np.einsum("a...,ab...->b...", brownian[:, -1], c3)  # Σi(ρ⁻¹[k,i]·B[i](T))
    y4 = increment(brownian, 1)  # Δ(B[i])
    y5, = date_sums(True, increment(c1, 0) / dt)(y4)  # Σt(Δ(t²)·Δ(B[i])/Δt)
    A5 = np.einsum("a...,ab...->b...", y5, c3)  # Σi(ρ⁻¹[k,i]·Σt(Δ(t²)·Δ(B[i])/Δt))
    y6, y7, y8 = t[-1] / volatility * A2 - 1.0 / volatility * A5, t[-1] * y2 - t[-1] * A3 + A4, y3**2
    y9 = 1.0 / (t[-1] * spot) * y2 / y3 - c2 + c2 * y6 * L / y3 + c2 * L * y7 / y8
    y10 = 1.0 / (t[-1] * spot) * N
    yield "delta", y11 * (y9 + 1.0 / (t[-1] * spot * volatility) * A2 - y10 * y6 / y3 - y10 * y7 / y8)

def weight_3(K, dividend, rate, spot, volatility, t, mean, assets, precision, brownian, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    y1, = date_sums(True, mean * forward)(growth)  # average(S[i])
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y3 = np.maximum(np.maximum(1.0 / assets * A, 1.0 / assets * y2) - K, 0.0)
    A6 = np.einsum("a...,ab...->b...", brownian[:, 0], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](t₁))
    yield "delta", np.exp(-rate * t[-1]) / (t[0] * spot * volatility) * y3 * A6

def cmv(K, dividend, rate, spot, volatility, t, dt, mean, assets, precision, direction, brownian, **_):
    """For `malliavin run`. Directions: every log price together is displaced by t and by t·(T - t)."""
    tilt, growth = volatility[:, None] * direction, exp_of_product(volatility[:, None], brownian)
    c1 = np.exp(-rate * t[-1]) * np.exp(0.5 * tilt[:, 0][0]**2)
    forward, c3 = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t), t**2
    y1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    c2 = 2.0 * np.heaviside(-tilt[:, 0][0], 0.0)
    y2, y16, y19, y26, y28 = date_sums(True, mean * forward, t * mean * forward, mean * c3 * forward,
        mean * (c3 * t) * forward, mean * c3**2 * forward)(growth)
    A = y2.sum(0)  # Σi(average(S[i]))
    side_3, side_4 = (1.0 - c2) * (1.0 - 2.0 * np.heaviside(1.0 / assets * A, 0.0)), c2 - 1.0
    y3, root_3 = -side_3, exponential_root(K, -1.0 / assets * A, tilt[:, 0][0])
    root_4 = exponential_root(K, -1.0 / assets * y1, tilt[:, 0][0])
    lower_7 = np.maximum(choose(y3, root_3, -38), choose(side_4, root_4, -38))
    y4 = lower_7 - tilt[:, 0][0]
    upper_7 = np.maximum(lower_7, -np.maximum(-choose(y3, 38, root_3), -choose(side_4, 38, root_4)))
    y5, c4, y10 = upper_7 - tilt[:, 0][0], K * np.exp(-rate * t[-1]), ndtr(-side_4 * (tilt[:, 0][0] - root_4))
    y6, y8, y9, y11 = mass(y4, y5), c4 * mass(lower_7, upper_7), c4 * ndtr(side_4 * root_4), c1 / assets * y1 * y10
    y7, y13 = c1 / assets * y1 * y6, 1.0 / assets * A - 1.0 / assets * y1
    y12 = 1.0 - np.heaviside(1.0 / assets * y1 - 1.0 / assets * A, 1.0)
    y14, y15 = c1 * y6 * y12 * y13, c1 * y10 * y12 * y13
    yield "price", y7 - (y8 + y9) + y11 + y14 + y15
    c5, c7, y17 = np.einsum("ab...->ba...", precision), 1.0 / (t[-1] * spot), (forward * growth)[:, -1]
    c6 = ((direction[:, 0][:, None] * c5).sum(0) / volatility).sum(0)
    P = y16.sum(0)  # Σi(average(t·S[i]))
    y18 = 1.0 / spot * y2 - c7 * P * y17 / y1
    R = y19.sum(0)  # Σi(average(t²·S[i]))
    y20 = t[-1] * P - R
    y21 = (t[-1] * c6 - c6 * t[0]) * y18 / y20 + c6 / (t[-1] * spot) * y17 / y1
    y22 = np.einsum("a...,ab...->b...", brownian[:, -1], c5)  # Σi'(ρ⁻¹[i,i']·B[i'](T))
    M = np.einsum("a...,a...->...", y22, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
    y23 = increment(brownian, 1)  # Δ(B[i])
    y24, = date_sums(True, increment(c3, 0) / dt)(y23)  # Σt(Δ(t²)·Δ(B[i])/Δt)
    y25 = np.einsum("a...,ab...->b...", y24, c5)  # Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))
    A1 = np.einsum("a...,a...->...", y25, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))/volatility[i])
    U = y26.sum(0)  # Σi(average(t³·S[i]))
    y27 = t[-1] * R - U
    y29 = (t[-1] * M - A1) * y18 / y20 - (1.0 / spot * (t[-1] * y16 - y19) - c7 * y27 * y17 / y1) / y20
    V = y28.sum(0)  # Σi(average(t⁴·S[i]))
    y30 = y29 + (t[-1] * y27 - t[-1] * U + V) * y18 / y20**2 + c7 * M * y17 / y1
    y31 = c4 * (phi(lower_7) - phi(upper_7)) * y21 + y8 * y30 + y9 * y30
    y32 = tilt[:, 0][0] * y10 - side_4 * phi(root_4 - tilt[:, 0][0])
    y34 = K * side_4 * np.exp(-rate * t[-1]) * phi(root_4) * y21 - y31 + c1 / assets * y1 * y32 * y21
    y33, y35 = tilt[:, 0][0] * y6 - phi(y5) + phi(y4), c1 * y12 * y13
    y36 = y34 + c1 / assets * y1 * y33 * y21 + y7 * y30 + y11 * y30 + y35 * y32 * y21 + y35 * y33 * y21
    yield "delta", y36 + y14 * y30 + y15 * y30

def cmv_2(K, dividend, rate, spot, volatility, t, dt, mean, assets, precision, direction, brownian, **_):
    """For `malliavin run`. Directions: each asset's log price, the others staying put, is displaced by t and by t·(T -
    t)."""
    tilt, growth = volatility[:, None] * direction, exp_of_product(volatility[:, None], brownian)
    c1 = 2.0 * np.heaviside(-tilt[:, 0][0], 0.0)
    side_4, forward = c1 - 1.0, spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    y1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    root_4, c2, c6 = exponential_root(K, -1.0 / assets * y1, tilt[:, 0][0]), np.einsum("ab...->ba...", precision), t**2
    c3, c4 = (direction[:, 0][:, None] * c2).sum(0), t[-1] * volatility * spot
    c5 = t[-1] * c3 / volatility - t[0] * c3 / volatility
    y2, Q, N, A3, A4 = date_sums(True, mean * forward, mean * c6 * forward, t * mean * forward,
        mean * (c6 * t) * forward, mean * c6**2 * forward)(growth)
    y3, c7 = t[-1] * N - Q, K * np.exp(-rate * t[-1])
    y4 = c3 / c4 + c5 / spot * y2 / y3 - c5 / (t[-1] * spot) * N / y3
    A = y2.sum(0)  # Σi(average(S[i]))
    side_3 = (1.0 - c1) * (1.0 - 2.0 * np.heaviside(1.0 / assets * A, 0.0))
    y5, root_3, y6, y7 = -side_3, exponential_root(K, -1.0 / assets * A, tilt[:, 0][0]), t[-1] * Q - A3, 1.0 / spot * y2
    lower_7 = np.maximum(choose(y5, root_3, -38), choose(side_4, root_4, -38))
    upper_7 = np.maximum(lower_7, -np.maximum(-choose(y5, 38, root_3), -choose(side_4, 38, root_4)))
    A2 = np.einsum("a...,ab...->b...", brownian[:, -1], c2)  # Σi(ρ⁻¹[k,i]·B[i](T))
    y8 = increment(brownian, 1)  # Δ(B[i])
    y9, = date_sums(True, increment(c6, 0) / dt)(y8)  # Σt(Δ(t²)·Δ(B[i])/Δt)
    A5 = np.einsum("a...,ab...->b...", y9, c2)  # Σi(ρ⁻¹[k,i]·Σt(Δ(t²)·Δ(B[i])/Δt))
    y10, y11, y12 = t[-1] / volatility * A2 - 1.0 / volatility * A5, t[-1] * y6 - t[-1] * A3 + A4, y3**2
    y14 = 1.0 / (t[-1] * spot) * y6 / y3 - 1.0 / spot + y7 * y10 / y3 + y7 * y11 / y12 + 1.0 / c4 * A2
    y13 = 1.0 / (t[-1] * spot) * N
    y15 = y14 - y13 * y10 / y3 - y13 * y11 / y12
    y16 = c7 * (phi(lower_7) - phi(upper_7)) * y4 + c7 * mass(lower_7, upper_7) * y15
    y19 = K * side_4 * np.exp(-rate * t[-1]) * phi(root_4) * y4 - (y16 + c7 * ndtr(side_4 * root_4) * y15)
    c8 = np.exp(-rate * t[-1]) * np.exp(0.5 * tilt[:, 0][0]**2)
    y17, y20, y21 = ndtr(-side_4 * (tilt[:, 0][0] - root_4)), lower_7 - tilt[:, 0][0], upper_7 - tilt[:, 0][0]
    y18 = tilt[:, 0][0] * y17 - side_4 * phi(root_4 - tilt[:, 0][0])
    y22 = mass(y20, y21)
    y23, y26 = tilt[:, 0][0] * y22 - phi(y21) + phi(y20), 1.0 / assets * A - 1.0 / assets * y1
    y24 = y19 + c8 / assets * y1 * y18 * y4 + c8 / assets * y1 * y23 * y4 + c8 / assets * y1 * y22 * y15
    y25 = 1.0 - np.heaviside(1.0 / assets * y1 - 1.0 / assets * A, 1.0)
    y27 = y24 + c8 / assets * y1 * y17 * y15 + c8 * y18 * y25 * y26 * y4 + c8 * y23 * y25 * y26 * y4
    yield "delta", y27 + c8 * y22 * y25 * y26 * y15 + c8 * y17 * y25 * y26 * y15

def cmv_3(K, dividend, rate, spot, volatility, t, mean, assets, precision, direction, brownian, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    tilt, c2, c4 = volatility[:, None] * direction, np.einsum("ab...->ba...", precision), t[0] * volatility * spot
    c1, c3 = 2.0 * np.heaviside(-tilt[:, 0][0], 0.0), (direction[:, 0][:, None] * c2).sum(0)
    side_4, growth = c1 - 1.0, exp_of_product(volatility[:, None], brownian)
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    y1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    root_4, c5 = exponential_root(K, -1.0 / assets * y1, tilt[:, 0][0]), K * np.exp(-rate * t[-1])
    y2, = date_sums(True, mean * forward)(growth)  # average(S[i])
    A = y2.sum(0)  # Σi(average(S[i]))
    side_3 = (1.0 - c1) * (1.0 - 2.0 * np.heaviside(1.0 / assets * A, 0.0))
    y3, root_3 = -side_3, exponential_root(K, -1.0 / assets * A, tilt[:, 0][0])
    lower_7 = np.maximum(choose(y3, root_3, -38), choose(side_4, root_4, -38))
    upper_7 = np.maximum(lower_7, -np.maximum(-choose(y3, 38, root_3), -choose(side_4, 38, root_4)))
    A6 = np.einsum("a...,ab...->b...", brownian[:, 0], c2)  # Σi(ρ⁻¹[k,i]·B[i](t₁))
    y4 = c5 * c3 / c4 * (phi(lower_7) - phi(upper_7)) + c5 / c4 * mass(lower_7, upper_7) * A6
    y8 = K * side_4 * np.exp(-rate * t[-1]) * c3 / c4 * phi(root_4) - (y4 + c5 / c4 * ndtr(side_4 * root_4) * A6)
    c6 = np.exp(-rate * t[-1]) * np.exp(0.5 * tilt[:, 0][0]**2)
    c7, y6, y9 = assets * t[0] * volatility * spot, ndtr(-side_4 * (tilt[:, 0][0] - root_4)), lower_7 - tilt[:, 0][0]
    y5, y10 = c6 * c3 / c7 * y1, upper_7 - tilt[:, 0][0]
    y7 = tilt[:, 0][0] * y6 - side_4 * phi(root_4 - tilt[:, 0][0])
    y11, y13, y15 = mass(y9, y10), c6 / c7 * y1, 1.0 / assets * A - 1.0 / assets * y1
    y12 = tilt[:, 0][0] * y11 - phi(y10) + phi(y9)
    y14 = 1.0 - np.heaviside(1.0 / assets * y1 - 1.0 / assets * A, 1.0)
    y16 = y8 + y5 * y7 + y5 * y12 + y13 * y11 * A6 + y13 * y6 * A6 + c6 * c3 / c4 * y7 * y14 * y15
    y17 = y16 + c6 * c3 / c4 * y12 * y14 * y15 + c6 / c4 * y11 * y14 * y15 * A6
    yield "delta", y17 + c6 / c4 * y6 * y14 * y15 * A6

def to_bump(K, dividend, rate, spot, volatility, t, mean, assets, brownian, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    y1, = date_sums(True, mean * forward)(growth)  # average(S[i])
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    yield "price", np.exp(-rate * t[-1]) * np.maximum(np.maximum(1.0 / assets * A, 1.0 / assets * y2) - K, 0.0)

def conditions(K, dividend, rate, spot, volatility, t, mean, size_i, size_j, assets, regular, direction, width_delta,
        spread_0, spread_1, brownian, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    tilt, c1, c2 = volatility[:, None] * direction, np.heaviside(mean, 0.0), np.heaviside(volatility, 0.0).sum(0)
    c3, growth = np.heaviside((-2.0) * c1.sum(0) * c2, 1.0), exp_of_product(volatility[:, None], brownian)
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    y1, = date_sums(True, mean * forward)(growth)  # average(S[i])
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = np.abs(K - 1.0 / assets * A)
    yield "0", np.abs(crossing(mean / assets, tilt, -K)) + c3 * y2
    c4, c5 = equal(places(size_j), places(size_j)[-1]) / assets, np.heaviside((-2.0) * c2, 1.0)
    y3 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y4 = np.abs(K - 1.0 / assets * y3)
    yield "1", np.abs(crossing(-c4, tilt, K)) + c5 * y4
    yield "2", np.abs(crossing(c4, tilt, -K)) + c5 * y4
    c6 = np.heaviside(-(c2 * 2.0 + c1.sum(0) * c2 * 2.0), 1.0)
    y5 = np.abs(1.0 / assets * y3 - 1.0 / assets * A)
    yield "3", np.abs(crossing(mean / assets - c4, tilt, 0)) + c6 * y5
    c7 = 1.0 - np.heaviside(-(c1.sum(0) * c2 * 2.0 + c2 * 4.0), 1.0)
    yield "4", c7 + np.abs(np.maximum(1.0 / assets * A, 1.0 / assets * y3) - K)
    yield "5", 1.0 - c6 + y5
    yield "6", 2.0 - np.abs(tilt)
    c8 = (c1 * np.heaviside(snapped(t[-1] - t, 100.0 * np.abs(t[-1]) + 100.0 * np.abs(-t)), 0.0)).sum(0)
    c9 = (c1 * np.heaviside(snapped(t - t[-1], 100.0 * np.abs(-t[-1]) + 100.0 * np.abs(t)), 0.0)).sum(0)
    yield "7", np.heaviside(-size_i**2 * c8 * c9, 1.0)
    yield "8", (t * mean * np.maximum(t[-1] - t, 0.0)).sum(0) + (t * mean * np.maximum(t - t[-1], 0.0)).sum(0)
    yield "9", regular
    yield "10", volatility
    yield "11", np.heaviside(-c8 * c9, 1.0)
    yield "12", volatility
    c10, c11 = K + spread_0 * width_delta, spread_1 * width_delta
    y6 = c11 - 1.0 / assets * A
    yield "13", c7 + np.abs(c10 + np.minimum(-1.0 / assets * y3, y6))
    yield "14", 1.0 - c6 + np.abs(y6 + 1.0 / assets * y3)
    c12 = 1.0 - np.heaviside(-(c2 * 6.0 + c1.sum(0) * c2 * 4.0), 1.0)
    y7 = c11 + 1.0 / assets * A - 1.0 / assets * y3
    y8 = 0.25 / c11 * (np.maximum(y7, 0.0)**2 - np.maximum(1.0 / assets * A - c11 - 1.0 / assets * y3, 0.0)**2)
    yield "15", c12 + np.abs(spread_0 * width_delta - K + 1.0 / assets * y3 + y8)
    yield "16", 1.0 - c6 + np.abs(y7)
    yield "17", c12 + np.abs(c10 - 1.0 / assets * y3 - y8)
    yield "18", 1e-09 * np.abs(tilt[:, 0][0]) - np.abs(tilt[:, 0] - tilt[:, 0][0])
    yield "19", 1.0 - c3 + y2
    yield "20", 1.0 - c5 + y4

def probe(K, dividend, rate, spot, volatility, t, mean, size_j, assets, brownian, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    y1, = date_sums(True, mean * forward)(growth)  # average(S[i])
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y3 = np.maximum(1.0 / assets * A, 1.0 / assets * y2) - K
    yield "payoff", np.exp(-rate * t[-1]) * np.maximum(y3, 0.0)
    yield "spread", y3
    yield "spread.1", 1.0 / assets * A - 1.0 / assets * y2
    yield "boundary", K - 1.0 / assets * y2
    yield "boundary.1", K - 1.0 / assets * A
    yield "boundary.2", 1.0 / assets * y2 - 1.0 / assets * A
    S = forward * growth
    y4 = equal(places(size_j), places(size_j)[-1]) / assets * S[:, -1][:, None]
    yield "gradient", -y4
    y5 = mean / assets * S
    yield "gradient.1", -y5
    yield "gradient.2", y4 - y5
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

def mass(lower, upper):
    """The normal probability of an interval, as accurate in the upper tail as in the lower."""
    flip = np.where(lower > 0, -1.0, 1.0)
    return flip * (ndtr(flip * upper) - ndtr(flip * lower))

def choose(side, rising, falling):
    return np.where(side > 0, rising, falling)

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

def exponential_root(a, b, rate):
    """Of a + b exp(rate z). Where there is none, it is as far away as keeps the sign right."""
    ratio = np.maximum(-a / np.where(b == 0, 1e-300, b), 0.0)
    return np.clip(np.log(ratio) / np.where(rate == 0, 1e-300, rate), -FAR, FAR)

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

STAMP = {"format": 2, "model": "a46d76573c376f92", "contract": "10a212abd4a8e60d", "greeks": ["price", "delta"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"], "backend": "numpy",
    "derived": "99718fe74606ce68"}
MANIFEST = {"greeks": {"price": "", "delta": "i"},
    "inputs": {"K": "", "dividend": "i", "rate": "", "spot": "i", "volatility": "i", "t": "j", "dt": "j", "mean": "j",
        "size_i": ["", "size", "i"], "size_j": ["", "size", "j"], "assets": "", "precision": "ii", "regular": "",
        "direction": "ij", "width_delta": ["i", "width", "delta"], "spread_0": ["", "spread", "0"], "spread_1": ["",
        "spread", "1"], "brownian": "ij", "sampled_z": ""},
    "randomness": {"dates": True, "maturity": True, "brownian": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0, 1, 2, 3], "delta": [4,
        5, 0, 3, 1, 2]}, "costs": {"price": {"": 156, "c": 128, "ci": 1, "i": 187, "ij": 9}, "delta": {"": 90, "c": 124,
        "ci": 5, "i": 194, "ij": 10}}, "conditioning": "leading", "controls": ["growth", "noise"]},
        {"function": "conditional_every_root", "method": "conditional", "conditions": {"price": [], "delta": [4, 5, 6]},
            "costs": {"price": {"": 6, "c": 8, "ci": 1, "i": 9, "ij": 9}, "delta": {"": 1008, "c": 1000, "ci": 1,
            "i": 1009, "ij": 10, "q": 5, "r": 56, "ri": 4, "rq": 89, "rqc": 24, "rqci": 2, "rqi": 48}},
            "jumps": ["delta"], "conditioning": "leading", "samples_z": True, "controls": ["growth", "noise"]},
        {"function": "conditional_weight", "method": "conditional", "conditions": {"delta": [7, 8, 9, 10]},
            "costs": {"delta": {"": 21, "c": 12, "ci": 8, "i": 38, "ii": 2, "ij": 20}}, "conditioning": "leading",
            "samples_z": True, "controls": ["growth", "noise"]},
        {"function": "conditional_weight_2", "method": "conditional", "conditions": {"delta": [11, 8, 9, 12]},
            "costs": {"delta": {"": 6, "c": 8, "ci": 6, "i": 46, "ii": 2, "ij": 19}}, "conditioning": "leading",
            "samples_z": True, "controls": ["growth", "noise"]},
        {"function": "conditional_weight_3", "method": "conditional", "conditions": {"delta": [9, 12]},
            "costs": {"delta": {"": 5, "c": 8, "ci": 1, "i": 13, "ii": 1, "ij": 9}}, "conditioning": "leading",
            "samples_z": True, "controls": ["growth", "noise"]},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": [], "delta": [4, 5]},
            "costs": {"price": {"": 6, "i": 2, "ij": 8}, "delta": {"": 23, "i": 15, "ij": 9}}, "jumps": ["delta"]},
        {"function": "localized_benhamou", "method": "localized", "conditions": {"price": [], "delta": [13, 14, 7, 8, 9,
            10]}, "costs": {"price": {"": 6, "i": 2, "ij": 8}, "delta": {"": 16, "i": 71, "ii": 2, "ij": 13}},
            "jumps": ["delta"], "needs": {"ramp": "benhamou"}, "weighted": True, "widths": True},
        {"function": "localized_benhamou_2", "method": "localized", "conditions": {"delta": [13, 14, 11, 8, 9, 12]},
            "costs": {"delta": {"": 5, "i": 73, "ii": 2, "ij": 13}}, "jumps": ["delta"], "needs": {"ramp": "benhamou"},
            "weighted": True, "widths": True},
        {"function": "localized_benhamou_3", "method": "localized", "conditions": {"delta": [13, 14, 9, 12]},
            "costs": {"delta": {"": 5, "i": 43, "ii": 1, "ij": 9}}, "jumps": ["delta"], "needs": {"ramp": "benhamou"},
            "weighted": True, "widths": True},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [15, 16, 14, 17, 7, 8, 9,
            10]}, "costs": {"price": {"": 6, "i": 2, "ij": 8}, "delta": {"": 16, "i": 236, "ii": 2, "ij": 13}},
            "jumps": ["delta"], "weighted": True, "widths": True},
        {"function": "localized_2", "method": "localized", "conditions": {"delta": [15, 16, 14, 17, 11, 8, 9, 12]},
            "costs": {"delta": {"": 5, "i": 238, "ii": 2, "ij": 13}}, "jumps": ["delta"], "weighted": True,
            "widths": True},
        {"function": "localized_3", "method": "localized", "conditions": {"delta": [15, 16, 14, 17, 9, 12]},
            "costs": {"delta": {"": 5, "i": 207, "ii": 1, "ij": 9}}, "jumps": ["delta"], "weighted": True,
            "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [7, 8, 9, 10]},
            "costs": {"price": {"": 6, "i": 2, "ij": 8}, "delta": {"": 17, "i": 32, "ii": 2, "ij": 13}},
            "weighted": True},
        {"function": "weight_2", "method": "weight", "conditions": {"delta": [11, 8, 9, 12]}, "costs": {"delta": {"": 6,
            "i": 35, "ii": 2, "ij": 12}}, "weighted": True},
        {"function": "weight_3", "method": "weight", "conditions": {"delta": [9, 12]}, "costs": {"delta": {"": 5,
            "i": 4, "ii": 1, "ij": 8}}, "weighted": True},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [18, 19, 20], "delta": [7, 8, 18, 19, 20, 9, 10]},
            "costs": {"price": {"": 173, "i": 2, "ij": 8}, "delta": {"": 243, "i": 59, "ii": 2, "ij": 13}},
            "jumps": ["price", "delta"], "conditioning": "first", "automatic": False, "weighted": True},
        {"function": "cmv_2", "method": "cmv", "conditions": {"delta": [11, 8, 18, 19, 20, 9, 12]},
            "costs": {"delta": {"": 234, "i": 62, "ii": 2, "ij": 12}}, "jumps": ["delta"], "conditioning": "first",
            "automatic": False, "weighted": True},
        {"function": "cmv_3", "method": "cmv", "conditions": {"delta": [18, 19, 20, 9, 12]},
            "costs": {"delta": {"": 213, "i": 41, "ii": 1, "ij": 8}}, "jumps": ["delta"], "conditioning": "first",
            "automatic": False, "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": []},
            "costs": {"price": {"": 6, "i": 2, "ij": 8}}, "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 2, "boundary": 3, "gradient": 3, "exposure": 1},
    "quantities": {"spot": ["number", "spot"]},
    "failures": [["validity", "no direction was found along which Σi(average(S[i]))/assets - K crosses 0 just once"],
        ["validity", "no direction was found along which K - Σi(S[i](T))/assets crosses 0 just once"], ["validity",
        "no direction was found along which Σi(S[i](T))/assets - K crosses 0 just once"], ["validity",
        "no direction was found along which Σi(average(S[i]))/assets - Σi(S[i](T))/assets crosses 0 just once"],
        ["existence",
        "the Greek does not exist, since there is no noise and Σi(S[i](T))/assets + max(Σi(average(S[i]))/assets - Σi(S[i](T))/assets, 0) - K is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets - Σi(S[i](T))/assets is exactly 0"],
        ["validity", "the volatility is too high for quadrature in z"], ["validity",
        "the denominator T·Σi(average(t·S[i])) - Σi(average(t²·S[i])) cannot be shown to keep one sign"], ["validity",
        "the denominator T·Σi(average(t·S[i])) - Σi(average(t²·S[i])) cannot be shown to keep one sign"], ["validity",
        "the correlation is singular, and this estimator needs its inverse"], ["validity",
        "volatility[i] is 0, and the estimator divides by it"], ["validity",
        "the denominator T·average(t·S[i]) - average(t²·S[i]) cannot be shown to keep one sign"], ["validity",
        "volatility[k] is 0, and the estimator divides by it"], ["existence",
        "the Greek does not exist, since there is no noise and Σi(S[i](T))/assets + max(Σi(average(S[i]))/assets - Σi(S[i](T))/assets - spread_1·width_delta[k], 0) - K - spread_0·width_delta[k] is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets - Σi(S[i](T))/assets - spread_1·width_delta[k] is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and Σi(S[i](T))/assets + spread_0·width_delta[k] + (max(Σi(average(S[i]))/assets + spread_1·width_delta[k] - Σi(S[i](T))/assets, 0)² - max(Σi(average(S[i]))/assets… is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets + spread_1·width_delta[k] - Σi(S[i](T))/assets is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and Σi(S[i](T))/assets + (max(Σi(average(S[i]))/assets + spread_1·width_delta[k] - Σi(S[i](T))/assets, 0)² - max(Σi(average(S[i]))/assets - Σi(S[i](T))/assets - sp… is exactly 0"],
        ["validity", "no increment moves every price alike"], ["existence",
        "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets - K is exactly 0"],
        ["existence", "the Greek does not exist, since there is no noise and K - Σi(S[i](T))/assets is exactly 0"]]}
