"""Benhamou's Table 1. It states no bump, so three are tried."""

from problems import european
from reporting import table
from sampling import plain_variances

from . import PRINTED

GREEKS = ["delta", "gamma", "rho", "vega"]
BUMPS = (0.005, 0.01, 0.02)


def report(quick):
    size = (64, 256) if quick else (256, 8192)
    rows = []
    for name, printed in PRINTED["benhamou"].items():
        weight = plain_variances(european(name), GREEKS, *size, method="weight")
        rows.append([name, "printed", *(f"{printed[greek]:,g}" for greek in GREEKS)])
        for bump in BUMPS:
            differences = plain_variances(european(name), GREEKS, *size, method="finite-difference", bump=bump)
            rows.append(["", f"{bump:.1%}", *(differences[greek] / weight[greek] for greek in GREEKS)])
    table("Benhamou, Table 1: variance of finite differences over the weight's", ["option", "bump", *GREEKS], rows)
