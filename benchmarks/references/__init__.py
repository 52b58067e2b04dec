"""The true values of the benchmarks. No file here uses the package, a Malliavin weight or a smoothed payoff.

`python -m references`, in the folder above, computes them again into values.json.
"""

import json
from pathlib import Path

FILE = Path(__file__).with_name("values.json")


def values(part):
    return json.loads(FILE.read_text())[part]
