"""Variance and error bars. Nothing here depends on the machine or its load."""

import itertools

import numpy as np
from problems import (
    ASIAN,
    ASIAN_GREEKS,
    BASKET,
    GREEKS,
    STRIKES,
    asian,
    basket,
    european,
    european_greeks,
    four_date_greeks,
)
from reporting import at_least, run_parts, table, targets
from sampling import UNHURRIED, path_variances, plain_variances, sample

import malliavin as mv

UNBIASED = ("weight", "localized", "cmv", "conditional", "pathwise", "auto")
REFERENCE_ROUNDING = 1e-13


def localisation(quick):
    def gain(problem, points, replicates):
        size = points, replicates // (16 if quick else 1)
        plain, local = (plain_variances(problem, "delta", *size, method=m)["delta"] for m in ("weight", "localized"))
        return float(np.min(plain / local))

    rows = [["European call", *at_least(gain(european("call"), 64, 8192), 7)]]
    rows += [[f"basket {name}, least of ten assets", *at_least(gain(basket(name), 16, 2048), 3)] for name in BASKET]
    targets("Delta under plain Monte Carlo: variance of the weight over the localised weight's", rows)


def reduction(quick):
    points, short = (1024, 128) if quick else (2**15, 2048)
    rows = []
    for name, strike in itertools.product(ASIAN, STRIKES):
        theirs = asian(name, strike, "continuous")
        plain = plain_variances(theirs, GREEKS, 16, short, method="weight", steps=64, quadrature="right")
        default = path_variances(sample(asian(name, strike), GREEKS, points, 16))
        rows.append([name, strike, *(plain[greek] / default[greek] for greek in GREEKS)])
    title = f"Variance of Yu and Wang's plain estimator over the default's: 64 dates, {points:,} points"
    table(title, ["option", "K", *GREEKS], rows)
    targets("Variance reduction", [["lowest of the 27", *at_least(min(min(row[2:]) for row in rows), 1e9)]])


def served(problem, method):
    """The Greeks that the method does not refuse."""
    greeks = []
    for greek in GREEKS:
        try:
            sample(problem, greek, 16, 2, method=method)
        except mv.Refusal:
            continue
        greeks.append(greek)
    return greeks


def covered(problem, exact, greeks, seeds, **options):
    """For each Greek, the share of seeds whose interval holds the exact value."""
    hits = dict.fromkeys(greeks, 0)
    for seed in range(seeds):
        for greek, estimate in problem.run(greeks, seed=seed, **UNHURRIED, **options).items():
            slack = REFERENCE_ROUNDING * abs(exact[greek])
            hits[greek] += abs(estimate.value - exact[greek]) <= estimate.half_width + slack
    return {greek: count / seeds for greek, count in hits.items()}


def testing_tolerance(problem, greeks, method, seed):
    """One that the hardest Greek meets after about one doubling, so that luck decides where a run stops."""
    result = sample(problem, greeks, 512, 16, method=method, seed=seed)
    return max(1e-10, *(float(f"{e.half_width / abs(e.value):.0e}") for e in result.values()))


def coverage(quick):
    seeds = 5 if quick else 200
    cases = [(f"European {name}", european(name), european_greeks(name), UNBIASED) for name in ("call", "binary")]
    cases += [(f"Asian {n}, 4 dates", asian(n, dates=4), four_date_greeks(n), UNBIASED) for n in ("call", "digital")]
    cases += [("Asian digital, 64 dates", asian("digital"), ASIAN_GREEKS["digital"], ["auto"])]
    lowest = dict.fromkeys(UNBIASED, 1.0)

    def rows():
        for label, problem, exact, methods in cases:
            for method in methods:
                if not (greeks := served(problem, method)):
                    continue
                rtol = testing_tolerance(problem, greeks, method, seed=seeds)
                for size, options in {"128 points": {"points": 128}, f"rtol {rtol:.0e}": {"rtol": rtol}}.items():
                    shares = covered(problem, exact, greeks, seeds, method=method, **options)
                    lowest[method] = min(lowest[method], *shares.values())
                    yield [label, method, size, *(f"{shares[g]:.1%}" if g in shares else "refused" for g in GREEKS)]

    table(f"Coverage of the 95% intervals over {seeds} seeds", ["option", "method", "size", *GREEKS], rows())
    targets("Lowest coverage, in percent", [[method, *at_least(100 * share, 90)] for method, share in lowest.items()])


def boundaries(quick):
    """No exact values are known here. The runs are unbiased, so the mean of all seeds stands in."""
    one = mv.BlackScholes(spot=100, volatility=0.25, rate=0.04)
    two = mv.BlackScholes(spot=[100, 95], volatility=[0.25, 0.35], rate=0.04, correlation=0.4)
    cases = [
        (one, 1, "max(final(S) - at(S, 0.4), 0) * (at(S, 0.4) > 95)"),
        (one, 16, "average(S) > 100 and final(S) > 105"),
        (one, 16, "max(final(S) - average(S), 0) * (average(S) > 95)"),
        (one, 16, "max(final(S) - 100, 0) * (lowest(S) > 85)"),
        (two, 8, "max(100 - worst(average(S)), 0)"),
        (two, 8, "max(average(S[0] - S[1]), 0) * (final(S[1]) > 90)"),
    ]
    seeds = 5 if quick else 200

    def rows():
        for model, dates, payoff in cases:
            problem = mv.Problem(model, mv.Contract(payoff, maturity=1.0, dates=dates))
            results = [sample(problem, GREEKS, 256, 16, seed=seed) for seed in range(seeds)]
            shares = []
            for greek in GREEKS:
                values, widths = np.swapaxes([(r[greek].value, r[greek].half_width) for r in results], 0, 1)
                shares.append(np.min(np.mean(np.abs(values - values.mean(axis=0)) <= widths, axis=0)))
            yield [payoff, dates, *(f"{share:.1%}" for share in shares)]

    table(f"Lowest coverage with several boundaries, over {seeds} seeds", ["payoff", "dates", *GREEKS], rows())


if __name__ == "__main__":
    run_parts(
        __doc__, {"localisation": localisation, "reduction": reduction, "coverage": coverage, "boundaries": boundaries}
    )
