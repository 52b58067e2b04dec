"""Greeks of average(basket(S)) > K under the black-scholes model, as `malliavin generate` wrote them.

    S[i] = spot[i]·exp(t·(rate - dividend[i] - volatility[i]²/2) + volatility[i]·B[i]),  L[k] = average(S[k])
    M = Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i]),  N[k] = average(t·S[k]),  P = Σi(average(t·S[i]))
    Q = Σi(average(t²·S[i])),  R[l] = average(S[l]),  U[l] = average(t·S[l]),  V[k] = average(t²·S[k])
    A1[l] = average(t²·S[l]),  A2 = Σi(average(t³·S[i])),  A3[k] = average(B[k]·S[k]),  A4[k] = average(t·B[k]·S[k])
    x1[k] = N[k]/P - L[k]·Q/P²,  x2[l] = U[l]/spot[l] - Q·R[l]/(spot[l]·P)
    x3[k,l] = δ[k,l]·L[k]/spot[k] - N[k]·R[l]/(spot[l]·P)
    x4[k,l] = (N[k]·(δ[k,l]/spot[k] - x2[l]/P) + (2·L[k]·Q·x2[l]/P + A2·L[k]·R[l]/(spot[l]·P) - Q·x3[k,l] -
        A1[l]·L[k]/spot[l] - R[l]·V[k]/spot[l])/P)/P
    delta = E[exp(-rate·T) · payoff · π],  π = (L[k]·(M + Q/P) - N[k])/(spot[k]·P)
    gamma = E[exp(-rate·T) · payoff · π],  π = (δ[k,l]·x1[k]/spot[k] + M·x3[k,l]/P + (L[k]·M/P - x1[k])·(M·R[l] +
        Q·R[l]/P - U[l])/(spot[l]·P) - x4[k,l] - L[k]·M·x2[l]/P² - δ[k,l]·L[k]·M/(spot[k]·P) -
        Σi(Σi'(ρ⁻¹[i,i']/volatility[i'])/volatility[i])·T·L[k]·R[l]/(spot[l]·P²))/spot[k]
    vega = E[exp(-rate·T) · payoff · π],  π = (volatility[k]·V[k] + M·(A3[k] - volatility[k]·N[k]) + Q·(A3[k] -
        volatility[k]·N[k])/P - A4[k] - N[k]/volatility[k])/P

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
    return np.heaviside((average @ S).sum(0) / assets - K, 0)

def price(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, K: float, volatility: ArrayLike | None = None,
        dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None, covariance: ArrayLike | None = None,
        loadings: ArrayLike | None = None, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, conditional_every_root, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, K: float, volatility: ArrayLike | None = None,
        dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None, covariance: ArrayLike | None = None,
        loadings: ArrayLike | None = None, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, pathwise_without_noise, weight], **locals())

def gamma(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, K: float, volatility: ArrayLike | None = None,
        dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None, covariance: ArrayLike | None = None,
        loadings: ArrayLike | None = None, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is gamma."""
    return _estimate("gamma", [conditional, pathwise_without_noise, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, K: float, volatility: ArrayLike | None = None,
        dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None, covariance: ArrayLike | None = None,
        loadings: ArrayLike | None = None, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, pathwise_without_noise, weight], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, K: float | None = None,
        volatility: ArrayLike | None = None, dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None,
        covariance: ArrayLike | None = None, loadings: ArrayLike | None = None,
        dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    volatilities, matrix, factor = between_assets(len(spot), volatility, correlation, covariance, loadings)
    W, t, average = on_dates(W, t, dates, len(factor.T))
    regular, volatility = 1.0 * (np.linalg.eigvalsh(matrix)[:1] > 1e-10), column(volatilities, len(spot))
    spot = column(spot, len(spot))
    dividend, B = column(dividend, len(spot)), np.tensordot(factor, W, 1)
    precision = np.linalg.pinv(matrix, 1e-10 / len(spot), hermitian=True)[..., None]
    require(regular > 0, "the correlation is singular, and this estimator needs its inverse")
    require(volatility > 0, "volatility[i] is 0, and the estimator divides by it")
    S = spot[:, None] * np.exp(t * (rate - dividend - volatility**2 / 2)[:, None] + volatility[:, None] * B)
    L, N, Q = average @ S, average @ (t * S), (average @ (t**2 * S)).sum(0)
    M = ((np.einsum("ab...->ba...", precision) * B[:, -1][:, None]).sum(0) / volatility).sum(0)
    P = N.sum(0)
    return paths_first((L * (M + Q / P) - N) / (spot * P), W, len(spot))

def gamma_weight(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, K: float | None = None,
        volatility: ArrayLike | None = None, dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None,
        covariance: ArrayLike | None = None, loadings: ArrayLike | None = None,
        dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which gamma = E[discount · payoff · π]."""
    volatilities, matrix, factor = between_assets(len(spot), volatility, correlation, covariance, loadings)
    W, t, average = on_dates(W, t, dates, len(factor.T))
    regular, volatility = 1.0 * (np.linalg.eigvalsh(matrix)[:1] > 1e-10), column(volatilities, len(spot))
    spot = column(spot, len(spot))
    dividend, B = column(dividend, len(spot)), np.tensordot(factor, W, 1)
    precision = np.linalg.pinv(matrix, 1e-10 / len(spot), hermitian=True)[..., None]
    require(regular > 0, "the correlation is singular, and this estimator needs its inverse")
    require(volatility > 0, "volatility[i] is 0, and the estimator divides by it")
    c1 = equal(places(len(spot))[:, None], places(len(spot)))
    S = spot[:, None] * np.exp(t * (rate - dividend - volatility**2 / 2)[:, None] + volatility[:, None] * B)
    A1, L, N, c2 = average @ (t**2 * S), average @ S, average @ (t * S), np.einsum("ab...->ba...", precision)
    M, P, Q = ((c2 * B[:, -1][:, None]).sum(0) / volatility).sum(0), N.sum(0), A1.sum(0)
    x1, x3 = N / P - L * Q / P**2, c1 * L[:, None] / spot[:, None] - N[:, None] * L / (spot * P)
    y1 = (L * M / P - x1)[:, None] * (M * L + Q * L / P - N) / (spot * P)
    A2, x2 = (average @ (t**3 * S)).sum(0), N / spot - Q * L / (spot * P)
    y2 = (2 * L * Q)[:, None] * x2 / P + (A2 * L)[:, None] * L / (spot * P) - Q * x3 - A1 * L[:, None] / spot
    x4 = (N[:, None] * (c1 / spot[:, None] - x2 / P) + (y2 - L * A1[:, None] / spot) / P) / P
    y3 = c1 * x1[:, None] / spot[:, None] + M * x3 / P + y1 - x4 - (L * M)[:, None] * x2 / P**2
    y4 = (((c2 / volatility[:, None]).sum(0) / volatility).sum(0) * t[-1] * L)[:, None] * L / (spot * P**2)
    return paths_first((y3 - c1 * L[:, None] * M / (spot * P)[:, None] - y4) / spot[:, None], W, len(spot), len(spot))

def vega_weight(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, K: float | None = None,
        volatility: ArrayLike | None = None, dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None,
        covariance: ArrayLike | None = None, loadings: ArrayLike | None = None,
        dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which vega = E[discount · payoff · π]."""
    volatilities, matrix, factor = between_assets(len(spot), volatility, correlation, covariance, loadings)
    W, t, average = on_dates(W, t, dates, len(factor.T))
    regular, volatility = 1.0 * (np.linalg.eigvalsh(matrix)[:1] > 1e-10), column(volatilities, len(spot))
    spot = column(spot, len(spot))
    dividend, B = column(dividend, len(spot)), np.tensordot(factor, W, 1)
    precision = np.linalg.pinv(matrix, 1e-10 / len(spot), hermitian=True)[..., None]
    require(regular > 0, "the correlation is singular, and this estimator needs its inverse")
    require(volatility > 0, "volatility[k] is 0, and the estimator divides by it")
    require(volatility > 0, "volatility[i] is 0, and the estimator divides by it")
    S = spot[:, None] * np.exp(t * (rate - dividend - volatility**2 / 2)[:, None] + volatility[:, None] * B)
    A3, A4, N, V = average @ (B * S), average @ (t * B * S), average @ (t * S), average @ (t**2 * S)
    M = ((np.einsum("ab...->ba...", precision) * B[:, -1][:, None]).sum(0) / volatility).sum(0)
    P, Q = N.sum(0), V.sum(0)
    return paths_first((volatility * V + M * (A3 - volatility * N) + Q * (A3 - volatility * N) / P - A4
        - N / volatility) / P, W, len(spot))

def _estimate(_greek, _estimators, W, t, spot, rate, K, volatility, dividend, correlation, covariance, loadings, dates):
    """By the first of these estimators that is valid for the numbers."""
    K, rate = np.array([K, rate], float)[:, None]
    size_i = len(spot)
    volatilities, matrix, factor = between_assets(size_i, volatility, correlation, covariance, loadings)
    W, t, average = on_dates(W, t, dates, len(factor.T))
    dividend, spot, volatility, T = column(dividend, size_i), column(spot, size_i), column(volatilities, size_i), t[-1]
    mean, assets = average[:, None], np.array([size_i], float)
    precision = np.linalg.pinv(matrix, 1e-10 / size_i, hermitian=True)[..., None]
    regular, brownian = 1.0 * (np.linalg.eigvalsh(matrix)[:1] > 1e-10), np.tensordot(factor, W, 1)
    direction, sampled_z = 0 * brownian[..., :1], 0.0
    require([spot.min() > 0, volatility.min() >= 0], "it needs spot > 0 and volatility >= 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals(), directions(locals(), ["brownian", "direction", "sampled_z"],
            matrix), shape={"delta": [size_i], "gamma": [size_i, size_i], "vega": [size_i]}.get(_greek, []))

def places(count):
    return np.arange(count)[:, None]

def equal(a, b):
    return 1.0 * (a == b)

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

def conditional(K, dividend, rate, spot, volatility, t, T, mean, assets, direction, brownian, **_):
    """For `malliavin run`. No weight is spent."""
    tilt, growth = volatility[:, None] * direction, exp_of_product(volatility[:, None], brownian)
    side_0, node_0 = 1.0 - 2.0 * np.heaviside(-crossing(-mean / assets, tilt, K), 0.0), nodes(tilt, 1)
    forward, basis_0 = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t), basis(tilt, node_0)
    y1, y16, y18 = date_sums(True, mean * forward * basis_0, mean * direction * forward * basis_0,
        mean * t * forward * basis_0)(growth)
    y2 = y1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
    def gap(z):
        y3 = np.exp(node_0 * z)
        y4 = K - 1.0 / assets * np.einsum("a...,a...->...", y2, y3)
        y5 = -1.0 / assets * np.einsum("a...,a...->...", y2 * y3, node_0)
        return y4, y5
    root_0 = root(gap, side_0)
    yield "price", np.exp(-rate * T) * ndtr(side_0 * root_0)
    c1, y6, y7 = np.exp(-rate * T) / (assets * spot), phi(root_0), np.exp(node_0 * root_0)
    y8 = np.einsum("ab...,a...->b...", y1, y7)  # Σc(average(basis_0[c,k]·S[k])·exp(node_0[c]·z*0))
    y9 = y2 * y7
    y10 = np.einsum("a...,a...->...", y9, node_0)  # Σc(node_0[c]·exp(node_0[c]·z*0)·Σi(average(basis_0[c,i]·S[i])))
    y11 = np.abs(1.0 / assets * y10)
    yield "delta", found(root_0, c1 * y6 * y8 / y11)
    y12 = np.einsum("ab...,a...->b...", y7[:, None] * y1, node_0)
    y13 = np.einsum("a...,a...->...", y9, node_0**2)  # Σc(node_0[c]²·exp(node_0[c]·z*0)·Σi(average(basis_0[c,i]·S[i])))
    y14 = (c1 * y8)[:, None] * (1.0 / spot * root_0 * y8 / y10 - 1.0 / spot * (y12 / y10 - y13 * y8 / y10**2))
    y15 = y6 * (y14 - np.exp(-rate * T) / ((assets * spot)[:, None] * spot) * y8 * y12[:, None] / y10) / y11
    yield "gamma", found(root_0, y15)
    y17 = np.einsum("ab...,a...->b...", y16, y7)  # Σc(average(b[k]·basis_0[c,k]·S[k])·exp(node_0[c]·z*0))
    y19 = np.einsum("ab...,a...->b...", y18, y7)  # Σc(average(basis_0[c,k]·t·S[k])·exp(node_0[c]·z*0))
    y20, = date_sums(True, mean * forward * basis_0)(brownian * growth)  # average(basis_0[c,k]·B[k]·S[k])
    y21 = np.einsum("ab...,a...->b...", y20, y7)  # Σc(average(basis_0[c,k]·B[k]·S[k])·exp(node_0[c]·z*0))
    yield "vega", found(root_0, np.exp(-rate * T) / assets * y6 * (root_0 * y17 - volatility * y19 + y21) / y11)
    yield "growth", growth
    yield "noise", volatility[:, None] * brownian

def conditional_every_root(K, dividend, rate, spot, volatility, t, T, mean, assets, direction, brownian, sampled_z,
        **_):
    """For `malliavin run`. No weight is spent."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    tilt, growth = volatility[:, None] * direction, exp_of_product(volatility[:, None], brownian)
    node_0 = nodes(tilt, 1)
    y1, = date_sums(True, mean * forward * basis(tilt, node_0))(growth)  # average(basis_0[c,i]·S[i])
    y2 = y1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
    def gap(z):
        y3 = np.exp(node_0 * z)
        y4 = 1.0 / assets * np.einsum("a...,a...->...", y2, y3) - K
        y5 = 1.0 / assets * np.einsum("a...,a...->...", y2 * y3, node_0)
        return y4, y5
    y6 = edges(gap)
    upper_0, lower_0 = upper_ends(y6), lower_ends(y6)
    start_0 = near_end(lower_0, upper_0)
    half_0 = -(0.5 * near_end(-upper_0, -lower_0) + 0.5 * start_0)
    y7 = start_0[:, None] + half_0[:, None] * (1.0 + abscissas(sampled_z))
    y8 = np.einsum("a...,bca...->bc...", y2, np.exp(node_0 * y7[:, :, None]))
    y9 = np.einsum("a...,ba...->b...", portions(sampled_z), np.heaviside(1.0 / assets * y8 - K, 0.0) * phi(y7))
    y10 = np.einsum("a...,a...->...", half_0, y9)
    yield "price", np.exp(-rate * T) * y10
    yield "growth", growth
    yield "noise", volatility[:, None] * brownian

def pathwise(K, dividend, rate, spot, volatility, t, T, mean, assets, brownian, **_):
    """For `malliavin run`. No weight is spent."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    y1, = date_sums(True, mean * forward)(growth)  # average(S[i])
    A = y1.sum(0)  # Σi(average(S[i]))
    yield "price", np.exp(-rate * T) * np.heaviside(1.0 / assets * A - K, 0.0)

def pathwise_without_noise(**_):
    """For `malliavin run`. No weight is spent."""
    yield "delta", 0.0
    yield "gamma", 0.0
    yield "vega", 0.0

def localized(K, dividend, rate, spot, volatility, t, T, mean, size_i, assets, precision, width_delta, width_gamma,
        width_vega, spread_0, brownian, **_):
    """For `malliavin run`. Directions: every log price together is displaced by t."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    y1, N, y10, y18 = date_sums(True, mean * forward, t * mean * forward, mean * t**2 * forward,
        mean * (t**2 * t) * forward)(growth)
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = 1.0 / assets * A - K
    y3 = np.heaviside(y2, 0.0)
    yield "price", np.exp(-rate * T) * y3
    y4, c1, c2 = 1.0 / (spread_0 * width_delta) * y2, 1.0 / spot, np.einsum("ab...->ba...", precision)
    y5, y6 = np.heaviside(y4, 0.0), np.exp(-np.abs(y4))
    y7 = np.einsum("a...,ab...->b...", brownian[:, -1], c2)  # Σi'(ρ⁻¹[i,i']·B[i'](T))
    M = np.einsum("a...,a...->...", y7, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
    y8 = c1 * M
    y9 = y8 * y1
    P = N.sum(0)  # Σi(average(t·S[i]))
    Q = y10.sum(0)  # Σi(average(t²·S[i]))
    y11 = N / P - Q * y1 / P**2
    y12 = y9 / P - c1 * y11
    y13 = np.exp(-rate * T) / (assets * spread_0 * spot * width_delta) * y1 * (0.5 * y6)
    yield "delta", np.exp(-rate * T) * (y3 - (y5 + 0.5 * (1.0 - 2.0 * y5) * y6)) * y12 + y13
    y14, c3, y17 = 1.0 / (spread_0 * width_gamma) * y2, equal(places(size_i)[:, None], places(size_i)), c1 * y1
    y15 = np.heaviside(y14, 0.0)
    y16, y20 = 0.5 * (1.0 - 2.0 * y15) * np.exp(-np.abs(y14)), c1 * N - c1 * Q * y1 / P
    y19 = (c3 / spot[:, None] * N[:, None] - y17 * y10[:, None] / P) / P
    A2 = y18.sum(0)  # Σi(average(t³·S[i]))
    y21 = c3 / spot[:, None] * y1[:, None] - y17 * N[:, None] / P
    y22 = y19 - y1[:, None] * (c1 * y10 - c1 * A2 * y1 / P) / P**2 - N[:, None] * y20 / P**2 - Q * y21 / P**2
    y23 = c1[:, None] * (y22 + (2.0 * Q * y1)[:, None] * y20 / (P**2 * P))
    y24 = c3 / (spot**2)[:, None] * y11[:, None] - y23 + y8[:, None] * y21 / P - y9[:, None] * y20 / P**2
    y25 = t[-1] * ((c2 / volatility[:, None]).sum(0) / volatility).sum(0) / (spot[:, None] * spot) * y1[:, None]
    y26 = np.exp(-rate * T) * (y24 - c3 / (spot**2)[:, None] * M * y1[:, None] / P - y25 * y1 / P**2)
    y27 = np.exp(-rate * T) / ((assets**2 * spread_0**2 * spot)[:, None] * spot * width_gamma**2) * y1[:, None]
    yield "gamma", (y3 - (y15 + y16)) * (y26 + (np.exp(-rate * T) * y12)[:, None] * y12) + y27 * y1 * y16
    y28 = 1.0 / (spread_0 * width_vega) * y2
    y29, y30 = np.heaviside(y28, 0.0), np.exp(-np.abs(y28))
    A4, A3 = date_sums(True, t * mean * forward, mean * forward)(brownian * growth)
    y31 = A3 - volatility * N
    y32 = M * y31 / P - (1.0 / volatility * N - volatility * y10 + A4) / P + Q * y31 / P**2
    y33 = np.exp(-rate * T) / (assets * spread_0 * width_vega) * y31 * (0.5 * y30)
    yield "vega", np.exp(-rate * T) * (y3 - (y29 + 0.5 * (1.0 - 2.0 * y29) * y30)) * y32 + y33

def weight(K, dividend, rate, spot, volatility, t, T, mean, size_i, assets, precision, brownian, **_):
    """For `malliavin run`. Directions: every log price together is displaced by t."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    L, N, A1, y6 = date_sums(True, mean * forward, t * mean * forward, mean * t**2 * forward,
        mean * (t**2 * t) * forward)(growth)
    A = L.sum(0)  # Σi(average(S[i]))
    y1 = np.heaviside(1.0 / assets * A - K, 0.0)
    yield "price", np.exp(-rate * T) * y1
    y2, c1 = np.exp(-rate * T) / spot * y1, np.einsum("ab...->ba...", precision)
    Q = A1.sum(0)  # Σi(average(t²·S[i]))
    P = N.sum(0)  # Σi(average(t·S[i]))
    y3 = np.einsum("a...,ab...->b...", brownian[:, -1], c1)  # Σi'(ρ⁻¹[i,i']·B[i'](T))
    M = np.einsum("a...,a...->...", y3, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
    yield "delta", y2 * ((Q / P + M) * L - N) / P
    c2 = equal(places(size_i)[:, None], places(size_i)) / spot[:, None]
    y4, c3 = Q * L, 1.0 / spot
    x1, x2, y5 = N / P - y4 / P**2, c3 * N - c3 * Q * L / P, c3 * L
    x3 = c2 * L[:, None] - y5 * N[:, None] / P
    y7 = (2.0 * Q * L)[:, None] * x2 / P - (Q * x3 + c3 * L[:, None] * A1 + y5 * A1[:, None])
    A2 = y6.sum(0)  # Σi(average(t³·S[i]))
    x4, y8 = ((y7 + c3 * A2 * L[:, None] * L / P) / P + N[:, None] * (c2 - x2 / P)) / P, M * L
    y9 = c2 * x1[:, None] - x4 + M * x3 / P + c3 * (y8 / P - x1)[:, None] * (y8 - N + y4 / P) / P
    y10 = t[-1] * ((c1 / volatility[:, None]).sum(0) / volatility).sum(0) / spot * L[:, None] * L / P**2
    yield "gamma", y2[:, None] * (y9 - y8[:, None] * x2 / P**2 - c2 * M * L[:, None] / P - y10)
    A4, A3 = date_sums(True, t * mean * forward, mean * forward)(brownian * growth)
    y11 = A3 - volatility * N
    y12 = np.exp(-rate * T) * y1 * (M * y11 - A4 + volatility * A1 - 1.0 / volatility * N + Q * y11 / P)
    yield "vega", y12 / P

def cmv(K, dividend, rate, spot, volatility, t, T, mean, size_i, assets, precision, direction, brownian, **_):
    """For `malliavin run`. Directions: every log price together is displaced by t."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth, tilt = exp_of_product(volatility[:, None], brownian), volatility[:, None] * direction
    y1, N, y6, y11 = date_sums(True, mean * forward, t * mean * forward, mean * t**2 * forward,
        mean * (t**2 * t) * forward)(growth)
    A = y1.sum(0)  # Σi(average(S[i]))
    root_1 = exponential_root(K, -1.0 / assets * A, tilt[:, 0][0])
    side_1 = (1.0 - 2.0 * np.heaviside(-tilt[:, 0][0], 0.0)) * (1.0 - 2.0 * np.heaviside(1.0 / assets * A, 0.0))
    y2 = ndtr(root_1 * side_1)
    yield "price", np.exp(-rate * T) * y2
    c1, c2 = 1.0 / spot, np.einsum("ab...->ba...", precision)
    y3 = np.einsum("a...,ab...->b...", brownian[:, -1], c2)  # Σi'(ρ⁻¹[i,i']·B[i'](T))
    M = np.einsum("a...,a...->...", y3, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
    y4 = c1 * M
    y5 = y4 * y1
    P = N.sum(0)  # Σi(average(t·S[i]))
    Q = y6.sum(0)  # Σi(average(t²·S[i]))
    y7, y9 = N / P - Q * y1 / P**2, phi(root_1)
    y8 = y5 / P - c1 * y7
    c3 = ((direction[:, 0][:, None] * c2).sum(0) / volatility).sum(0)
    yield "delta", np.exp(-rate * T) * y2 * y8 - np.exp(-rate * T) * c3 / spot * side_1 * y9 * y1 / P
    c4, y10, y13 = equal(places(size_i)[:, None], places(size_i)), c1 * y1, c1 * N - c1 * Q * y1 / P
    y12 = (c4 / spot[:, None] * N[:, None] - y10 * y6[:, None] / P) / P
    A2 = y11.sum(0)  # Σi(average(t³·S[i]))
    y14 = c4 / spot[:, None] * y1[:, None] - y10 * N[:, None] / P
    y15 = y12 - y1[:, None] * (c1 * y6 - c1 * A2 * y1 / P) / P**2 - N[:, None] * y13 / P**2 - Q * y14 / P**2
    y16 = c4 / (spot**2)[:, None] * y7[:, None] - c1[:, None] * (y15 + (2.0 * Q * y1)[:, None] * y13 / (P**2 * P))
    y18 = y16 + y4[:, None] * y14 / P - y5[:, None] * y13 / P**2 - c4 / (spot**2)[:, None] * M * y1[:, None] / P
    y17 = t[-1] * ((c2 / volatility[:, None]).sum(0) / volatility).sum(0) / (spot[:, None] * spot) * y1[:, None]
    y22 = y2 * (np.exp(-rate * T) * (y18 - y17 * y1 / P**2) + (np.exp(-rate * T) * y8)[:, None] * y8)
    y19 = c3 / spot * y1
    y20 = (c3 / spot)[:, None] * y14 / P - y19[:, None] * y13 / P**2
    y21 = np.exp(-rate * T) * (y20 - c3 * c4 / (spot**2)[:, None] * y1[:, None] / P)
    y24 = y22 - side_1 * y9 * (np.exp(-rate * T) * (y19[:, None] * y8 / P + y19 * y8[:, None] / P) + y21)
    y23 = y2 - root_1 * side_1 * y9
    yield "gamma", y24 + np.exp(-rate * T) * c3**2 / (spot[:, None] * spot) * y23 * y1[:, None] * y1 / P**2
    A4, A3 = date_sums(True, t * mean * forward, mean * forward)(brownian * growth)
    y25 = A3 - volatility * N
    y26 = M * y25 / P - (1.0 / volatility * N - volatility * y6 + A4) / P + Q * y25 / P**2
    y27 = c3 * y25 / P - direction[:, 0] * N / P + direction[:, 0] * M * y1 / P + direction[:, 0] * Q * y1 / P**2
    y28 = np.exp(-rate * T) * y2 * y26 - np.exp(-rate * T) * side_1 * y9 * y27
    yield "vega", y28 + np.exp(-rate * T) * c3 * direction[:, 0] * y23 * y1 / P

def to_bump(K, dividend, rate, spot, volatility, t, T, mean, assets, brownian, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    y1, = date_sums(True, mean * forward)(growth)  # average(S[i])
    A = y1.sum(0)  # Σi(average(S[i]))
    yield "price", np.exp(-rate * T) * np.heaviside(1.0 / assets * A - K, 0.0)

def conditions(K, dividend, rate, spot, volatility, t, mean, assets, regular, direction, brownian, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    tilt, growth = volatility[:, None] * direction, exp_of_product(volatility[:, None], brownian)
    c1 = (-2.0) * np.heaviside(mean, 0.0).sum(0) * np.heaviside(volatility, 0.0).sum(0)
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    y1, = date_sums(True, mean * forward)(growth)  # average(S[i])
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = np.abs(K - 1.0 / assets * A)
    yield "0", np.abs(crossing(mean / assets, tilt, -K)) + np.heaviside(c1, 1.0) * y2
    yield "1", 1.0 - regular
    yield "2", 2.0 - np.abs(tilt)
    yield "3", np.heaviside(c1, 1.0)
    yield "4", 1.0 - np.heaviside(c1, 1.0) + y2
    yield "5", regular
    yield "6", volatility
    yield "7", volatility
    yield "8", 1e-09 * np.abs(tilt[:, 0][0]) - np.abs(tilt[:, 0] - tilt[:, 0][0])

def probe(K, dividend, rate, spot, volatility, t, T, mean, assets, brownian, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    y1, = date_sums(True, mean * forward)(growth)  # average(S[i])
    A = y1.sum(0)  # Σi(average(S[i]))
    y2 = 1.0 / assets * A - K
    yield "payoff", np.exp(-rate * T) * np.heaviside(y2, 0.0)
    yield "spread", y2
    yield "boundary", K - 1.0 / assets * A
    yield "gradient", -mean / assets * (forward * growth)
    yield "exposure", volatility[:, None]

FAR = 38.0

def exp_of_product(scale, x):
    return np.exp(scale * x)

def phi(x):
    return np.exp(-0.5 * x * x) * 0.3989422804014327

def found(root, value):
    """A value at a root, or 0 on the paths that have no root."""
    return np.where(np.abs(root) >= FAR, 0.0, value)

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

STAMP = {"format": 2, "model": "a46d76573c376f92", "contract": "7dae63d405d5229f", "greeks": ["price", "delta", "gamma",
    "vega"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "b21b1195f7a0756a"}
MANIFEST = {"greeks": {"price": "", "delta": "i", "gamma": "ii", "vega": "i"},
    "inputs": {"K": "", "dividend": "i", "rate": "", "spot": "i", "volatility": "i", "t": "j", "T": "", "mean": "j",
        "size_i": ["", "size", "i"], "assets": "", "precision": "ii", "regular": "", "direction": "ij",
        "width_delta": ["i", "width", "delta"], "width_gamma": ["ii", "width", "gamma"], "width_vega": ["i", "width",
        "vega"], "spread_0": ["", "spread", "0"], "brownian": "ij", "sampled_z": ""},
    "randomness": {"dates": True, "brownian": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0], "delta": [0],
        "gamma": [0], "vega": [0]}, "costs": {"price": {"": 39, "c": 50, "ci": 1, "ij": 12}, "delta": {"": 32, "c": 59,
        "ci": 2, "i": 5, "ij": 12}, "gamma": {"": 33, "c": 60, "ci": 4, "i": 10, "ii": 9, "ij": 12}, "vega": {"": 33,
        "c": 59, "ci": 4, "i": 8, "ij": 15}}, "conditioning": "leading", "controls": ["growth", "noise"]},
        {"function": "conditional_every_root", "method": "conditional", "conditions": {"price": [1, 2]},
            "costs": {"price": {"": 303, "c": 1000, "ci": 1, "ij": 9, "q": 5, "r": 15, "rq": 17, "rqc": 8}},
            "jumps": ["price"], "conditioning": "leading", "samples_z": True, "controls": ["growth", "noise"]},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": []}, "costs": {"price": {"": 6, "i": 1,
            "ij": 8}}, "jumps": ["price"]},
        {"function": "pathwise_without_noise", "method": "pathwise", "conditions": {"delta": [3, 4], "gamma": [3, 4],
            "vega": [3, 4]}, "costs": {"delta": {}, "gamma": {}, "vega": {}}},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [5, 6], "gamma": [5, 6],
            "vega": [5, 7, 6]}, "costs": {"price": {"": 6, "i": 1, "ij": 8}, "delta": {"": 6, "i": 37, "ii": 1,
            "ij": 8}, "gamma": {"": 8, "i": 27, "ii": 65, "ij": 8}, "vega": {"": 6, "i": 41, "ii": 1, "ij": 10}},
            "jumps": ["price", "delta", "gamma", "vega"], "weighted": True, "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [5, 6], "gamma": [5, 6],
            "vega": [5, 7, 6]}, "costs": {"price": {"": 6, "i": 1, "ij": 8}, "delta": {"": 7, "i": 14, "ii": 1,
            "ij": 8}, "gamma": {"": 8, "i": 27, "ii": 43, "ij": 8}, "vega": {"": 7, "i": 18, "ii": 1, "ij": 10}},
            "jumps": ["price", "delta", "gamma", "vega"], "weighted": True},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [8, 4], "delta": [8, 4, 5, 6], "gamma": [8, 4, 5,
            6], "vega": [8, 4, 5, 6, 7]}, "costs": {"price": {"": 35, "i": 1, "ij": 8}, "delta": {"": 44, "i": 19,
            "ii": 1, "ij": 8}, "gamma": {"": 48, "i": 28, "ii": 66, "ij": 8}, "vega": {"": 48, "i": 37, "ii": 1,
            "ij": 10}}, "conditioning": "first", "automatic": False, "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "gamma": [],
            "vega": []}, "costs": {"price": {"": 6, "i": 1, "ij": 8}}, "jumps": ["price"], "automatic": False,
            "bumped": True}], "probes": {"payoff": 1, "spread": 1, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"spot": ["number", "spot"], "volatility": ["number", "volatility"]},
    "failures": [["validity", "no direction was found along which Σi(average(S[i]))/assets - K crosses 0 just once"],
        ["case", ""], ["validity", "the volatility is too high for quadrature in z"], ["case", ""], ["existence",
        "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets - K is exactly 0"], ["validity",
        "the correlation is singular, and this estimator needs its inverse"], ["validity",
        "volatility[i] is 0, and the estimator divides by it"], ["validity",
        "volatility[k] is 0, and the estimator divides by it"], ["validity", "no increment moves every price alike"]],
    "refusals": {"pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (Σi(average(S[i]))/assets > K)":
        ["delta", "gamma", "vega"]}}}
