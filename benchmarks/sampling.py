"""Runs of a fixed size, and the variances that they show."""

# A fixed size must be reached however slow or busy the machine is.
UNHURRIED = {"workers": 1, "max_seconds": 86_400}


def sample(problem, greeks, points, replicates, **options):
    return problem.run(greeks, points=points, replicates=replicates, **UNHURRIED, **options)


def path_variances(result):
    """The variance of each estimate times its paths: under plain Monte Carlo, the variance of one path."""
    return {greek: estimate.stderr**2 * estimate.points * result.replicates for greek, estimate in result.items()}


def plain_variances(problem, greeks, points, replicates, **options):
    """Under plain Monte Carlo. The relative error is about sqrt(2 / replicates), so take many short replicates."""
    return path_variances(sample(problem, greeks, points, replicates, sampler="random", paths="standard", **options))
