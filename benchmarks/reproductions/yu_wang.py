"""Yu and Wang's Tables 1 to 3, 5, 6, 8 and 9: continuous Asian options, estimated on right-end sums."""

import itertools
import statistics

from problems import GREEKS, STRIKES, asian
from reporting import at_least, beside, figure, table, targets
from sampling import UNHURRIED, path_variances, plain_variances, sample

from . import PRINTED

CASES = list(itertools.product(STRIKES, (64, 128)))
COLUMNS = ("QMC-MV", "MC-CMV", "QMC-CMV")
# The table of factors: the option, the volatility, and the table of values.
TABLES = {
    "1": ("digital", 0.2, "3"),
    "2": ("digital", 0.4, None),
    "5": ("call", 0.2, "6"),
    "8": ("up-and-out", 0.2, "9"),
}


def measure(problem, steps, quick):
    """Each column's factors over the plain weight, and the QMC-CMV run."""
    grid = {"steps": steps, "quadrature": "right"}
    # QMC's factors grow with the points, so these are the paper's. Its 500 replicates would take hours.
    points, short = (512, 128) if quick else (2**15, 2048)
    smoothed = sample(problem, GREEKS, points, 4 if quick else 24, method="cmv", paths="gpca", **grid)
    weighted = sample(problem, GREEKS, points, 4 if quick else 8, method="weight", paths="gpca", **grid)
    plain, plain_smoothed = (plain_variances(problem, GREEKS, 16, short, method=m, **grid) for m in ("weight", "cmv"))
    variances = zip(COLUMNS, (path_variances(weighted), plain_smoothed, path_variances(smoothed)), strict=True)
    return {column: {greek: plain[greek] / found[greek] for greek in GREEKS} for column, found in variances}, smoothed


def factor_table(number, title, factors):
    """Prints one, and returns our QMC-CMV factors over theirs."""
    printed, rows, ratios = PRINTED["yu-wang"][number], [], []
    for greek, (place, case) in itertools.product(GREEKS, enumerate(CASES)):
        pairs = {column: (factors[place][column][greek], printed[greek][column][place]) for column in COLUMNS}
        rows.append([greek, *case, *(beside(*pair, 2) for pair in pairs.values())])
        ratios.append(pairs["QMC-CMV"][0] / pairs["QMC-CMV"][1])
    table(f"Yu and Wang, Table {number}: {title}, variance reduction", ["Greek", "K", "steps", *COLUMNS], rows)
    return ratios


def value_table(number, title, results):
    rows = []
    for greek, (place, case) in itertools.product(GREEKS, enumerate(CASES)):
        estimate, printed = results[place][greek], PRINTED["yu-wang"][number][greek][place]
        value, error = 1000 * estimate.value, 1000 * estimate.stderr
        gap = printed - value
        rows.append(
            [greek, *case, beside(value, printed, 6), figure(error, 2), f"{gap / value:.3%}", f"{gap / error:.1f}"]
        )
    header = ["Greek", "K", "steps", "QMC-CMV", "standard error", "printed − ours", "in standard errors"]
    table(f"Yu and Wang, Table {number}: {title}, 1,000 × the Greek", header, rows)


def contract_table(on_grid, quick):
    """Their estimator puts the continuous contract's weight on a grid, and so is exact for neither contract."""
    rows = []
    for name, result in on_grid.items():
        exact = [
            asian(name, dates=d).run(GREEKS, rtol=1e-3 if quick else 2e-5, **UNHURRIED) for d in (64, "continuous")
        ]
        rows += [[name, greek, *(figure(run[greek].value, 5) for run in (result, *exact))] for greek in GREEKS]
    header = ["option", "Greek", "right-end sums, 64 steps", "64 dates", "continuous"]
    table("Yu and Wang's estimator beside the contracts' own Greeks, K = 100", header, rows)


def report(quick):
    summary, verdicts, on_grid = [], [], {}
    for number, (name, volatility, values) in TABLES.items():
        runs = [measure(asian(name, strike, "continuous", volatility), steps, quick) for strike, steps in CASES]
        factors, results = zip(*runs, strict=True)
        title = f"{name}, volatility {volatility}"
        ratios = factor_table(number, title, factors)
        summary.append([number, title, *(figure(pick(ratios), 2) for pick in (min, statistics.median, max))])
        if values:
            value_table(values, title, results)
            verdicts.append([f"Table {number}: lowest of our factors over theirs", *at_least(min(ratios), 1 / 3)])
            on_grid[name] = results[CASES.index((100, 64))]
    table("Our QMC-CMV factors over Yu and Wang's", ["table", "option", "lowest", "median", "highest"], summary)
    targets("Yu and Wang's factors, matched within three or beaten", verdicts)
    contract_table(on_grid, quick)
