"""Cufaro Petroni and Sabino's Tables 2 to 5: the deltas of four options on ten assets and 64 dates."""

import numpy as np
from problems import BASKET_DELTAS, basket
from reporting import beside, figure, table
from sampling import path_variances, sample

from . import PRINTED

# Their widths are 1%, 5% and 10% of a spot of 100.
METHODS = {
    "adaptive": {"method": "localized"},
    **{f"width {width}": {"method": "localized", "width": width} for width in (1, 5, 10)},
    "differences": {"method": "finite-difference", "bump": 0.01},
}


def report(quick):
    points, replicates = (128, 8) if quick else (2048, 32)
    errors, ours, theirs = [], [], []
    for name, printed in PRINTED["cufaro-petroni-sabino"].items():
        results = {"default": sample(basket(name), "delta", points, replicates)}
        for label, options in METHODS.items():
            # Differences price each path 20 times, so they get fewer replicates. Their error is scaled to match.
            count = replicates // 4 if label == "differences" else replicates
            results[label] = sample(basket(name), "delta", points, count, sampler="lss", paths="lt", **options)
        values = {label: 100 * result["delta"].value for label, result in results.items()}
        exact = np.array(BASKET_DELTAS[name])
        rows = [
            [
                i + 1,
                f"{exact[i]:.4f}",
                figure(values["default"][i], 5),
                *(beside(values[label][i], printed[label][i], 4) for label in METHODS),
            ]
            for i in range(len(exact))
        ]
        table(
            f"Cufaro Petroni and Sabino, Table {printed['table']}: {name}, 100 × delta",
            ["asset", "reference", *results],
            rows,
        )

        variances = [path_variances(result)["delta"].max() for result in results.values()]
        errors.append([name, *(f"{100 * np.sqrt(variance / (points * replicates)):.1e}" for variance in variances)])
        ours.append([name, *(figure(np.abs(values[label] - exact).max(), 2) for label in METHODS)])
        theirs.append([name, *(figure(np.abs(printed[label] - exact).max(), 2) for label in METHODS)])

    size = f"{replicates} × {points:,} paths"
    table(f"Largest standard error of 100 × delta, from {size}", ["option", "default", *METHODS], errors)
    gaps = [
        [a[0], *(f"{x} ({y})" for x, y in zip(a[1:], b[1:], strict=True))] for a, b in zip(ours, theirs, strict=True)
    ]
    table("Largest distance of 100 × delta from the reference", ["option", *METHODS], gaps)
