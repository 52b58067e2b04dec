"""Gives out names, none of which can collide with another in a module, whatever users call their numbers."""

from __future__ import annotations

import builtins
import keyword
import re
from collections import Counter
from collections.abc import Iterable

from ...manifest import OF_THE_USER, Input, Role


class Names:
    def __init__(self, taken: Iterable[str]) -> None:
        self.taken = {*taken, *keyword.kwlist, *dir(builtins)}
        self._numbers: Counter[str] = Counter()

    def new(self, wanted: str, numbered: bool = False) -> str:
        stem = re.sub(r"[^A-Za-z0-9]+", "_", wanted).strip("_")
        stem = stem if stem[:1].isalpha() else f"x{stem}"
        name = "" if numbered else stem
        while not name or name in self.taken:
            self._numbers[stem] += 1
            name = f"{stem}{'_' if stem[-1].isdigit() else ''}{self._numbers[stem]}"
        self.taken.add(name)
        return name


def input_names(inputs: Iterable[Input], taken: Iterable[str]) -> dict[Input, str]:
    """Users' own numbers choose first."""
    names, roles = Names(taken), list(Role)
    ordered = sorted(inputs, key=lambda declared: (roles.index(declared.role), declared.name))
    own = {Role.NUMBER, Role.LAW}

    def wanted(role: Role, name: str) -> str:
        return name if role in own else f"{name}_{role}" if role in OF_THE_USER else f"{role}_{name}"

    return {declared: names.new(wanted(*declared)) for declared in ordered}
