"""Checks that a payoff reduces the prices of all assets at all dates to one number."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from ..errors import InputError
from ..statement import Tree
from . import trees
from .language import OVER_ASSETS, OVER_DATES

KEY = "contract.payoff"
OVER_OBSERVATIONS = frozenset({"average", "highest", "lowest"})
_TIMES = frozenset({"date", "time", "observation"})


def weights(payoff: Tree, reduction: str) -> set[str]:
    """The names in the weights of `average` or `basket`, leaving out those that a reduction inside has used up."""

    def exposed(tree: Tree) -> set[str]:
        if tree[0] in OVER_ASSETS or tree[0] in OVER_DATES or tree[0] == "index":
            return set()
        return {tree[1]} if tree[0] == "name" else {name for part in trees.branches(tree) for name in exposed(part)}

    return {
        name for node in trees.nodes(payoff) if node[0] == reduction and len(node) == 3 for name in exposed(node[2])
    }


def times(payoff: Tree) -> list[Tree]:
    """The distinct times that `at` names, in the order written."""
    return list(dict.fromkeys(node[2] for node in trees.nodes(payoff) if node[0] == "at"))


@dataclass(frozen=True)
class Shapes:
    """Follows what each part of an expression varies over.

    That is "asset", "date" (defined at any time, like S), "observation" (defined at the fixings and
    dates alone, like a list of weights) and "time" (needs to know when it is, like t).
    """

    axes: Mapping[str, Collection[str]]  # of each name
    assets: int
    several: bool
    fixings: bool
    continuous: bool
    observed: bool  # there is a fixing or a date
    key: str = KEY

    def scalar(self, tree: Tree) -> Tree:
        """The tree, checked to be one number. Under a single `spot` it has no reductions over assets."""
        tree, varies = self.follow(tree)
        if varies & _TIMES:
            raise InputError(
                f"{self.key} still varies over the dates. Reduce it to one number with final(...), average(...), "
                "at(..., time), highest(...) or lowest(...)."
            )
        if "asset" in varies and self.assets > 1:
            raise InputError(
                f"{self.key} still varies over the {self.assets} assets. Reduce it to one number with basket(...), "
                "best(...) or worst(...), or pick one as in S[0]."
            )
        return ("basket", tree) if "asset" in varies else tree

    def follow(self, tree: Tree) -> tuple[Tree, frozenset[str]]:
        head = tree[0]
        if head in ("number", "name"):
            return tree, frozenset(self.axes[tree[1]] if head == "name" else ())
        followed = [self.follow(branch) for branch in trees.branches(tree)]
        parts = [part for part, _ in followed]
        varies = frozenset[str]().union(*(axes for _, axes in followed))
        if head == "index" or head in OVER_ASSETS:
            if head == "index" and tree[1][0] == "name" and varies == {"observation"}:
                raise InputError(f"{self.key} indexes {tree[1][1]} by date, but an index picks an asset. Use a term.")
            if not self.several:
                return (parts[0] if len(parts) == 1 else ("mul", *parts)), varies
            if head == "index" and "asset" not in varies:
                raise InputError(f"{self.key} indexes something that is the same for every asset. Remove [{tree[2]}].")
            return (head, *parts, *tree[1 + len(parts) :]), varies - {"asset"}
        if head in OVER_DATES:
            self.check_reduction(head, len(parts) == 2, varies)
            varies -= _TIMES
        return (head, *parts), varies

    def check_reduction(self, head: str, two_arguments: bool, varies: frozenset[str]) -> None:
        if head not in OVER_OBSERVATIONS:
            if "observation" in varies:
                raise InputError(
                    f"{self.key} uses a term with an entry for each date inside {head}(...). "
                    "Such a term can stand only inside average, highest or lowest."
                )
        elif not self.observed:
            raise InputError(f"{self.key} uses {head}, but there are no dates and no fixings. Give contract.dates.")
        elif self.continuous and two_arguments:
            raise InputError(
                f'{self.key} gives average weights, but contract.dates is "continuous". '
                "Put the weight inside, as in average(2 * t / T * S)."
            )
        elif self.fixings and "time" in varies:
            raise InputError(
                f"{self.key} uses t inside {head}(...), but contract.fixings have no times. "
                "Use the weights of average instead."
            )
