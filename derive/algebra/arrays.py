"""Named arrays that are the same on every path. The derivative of one is another, so each is written once."""

from __future__ import annotations

from sympy import Expr

from .breaks import instantiated
from .chain import Derivative
from .indices import Index, order
from .nodes import Call, Leaf, Sign, free, leaf, sign_of


class Arrays:
    """It adds each to `definitions`, from which the module computes it."""

    def __init__(self, definitions: dict[Leaf, Expr]) -> None:
        self._definitions = definitions
        self._patterns: dict[str, Leaf] = {}
        self._names: dict[tuple[Expr, bool], Leaf] = {}

    def __contains__(self, quantity: Leaf) -> bool:
        return quantity.stem in self._patterns

    def let(self, name: str, value: Expr, sign: Sign = None) -> Expr:
        """The chain rule sees through it."""
        if value.is_Atom:
            return value
        made = self._named(name, value, False, tuple(sorted(free(value), key=order)), sign)
        self._patterns[made.stem] = made
        return made

    def held(self, name: str, value: Expr, *axes: Index, sign: Sign = None) -> Leaf:
        """Its derivative is 0. `axes` are those of the result of a `Call` on whole arrays."""
        assert not axes or isinstance(value, Call)
        return self._named(name, value, True, axes or tuple(sorted(free(value), key=order)), sign)

    def _named(self, name: str, value: Expr, held: bool, axes: tuple[Index, ...], sign: Sign) -> Leaf:
        if (value, held) not in self._names:
            number = sum(known.stem.partition(".")[0] == f"@{name}" for known in self._definitions)
            made = leaf(f"@{name}{f'.{number}' * bool(number)}", *axes, sign=sign or sign_of(value))
            self._names[value, held], self._definitions[made] = made, value
        return self._names[value, held]

    def variation(self, quantity: Leaf, derivative: Derivative) -> Expr:
        pattern = self._patterns[quantity.stem]
        made = self.let(pattern.stem[1:].partition(".")[0], derivative(self._definitions[pattern]))
        return instantiated(pattern, made, quantity)
