"""The defaults. The time includes the pilots, and 16 replicates for an error bar that no peer pays for."""

from problems import asian
from sampling import sample

LABEL = "malliavin"
SIZES = (2**12, 2**15, 2**18)
SETTINGS = [{}]


def estimate(option, greek, paths, seed):
    return sample(asian(option), greek, paths // 16, 16, seed=seed)[greek].value
