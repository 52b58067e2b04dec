"""The first lines of a function, which work out from its arguments just the inputs that it reads."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping

from ...manifest import Input
from ..backends.statements import WIDTH
from ..passes.names import Names

_FIELD = re.compile(r"\{([^{}]+)\}")
_ATOM = re.compile(r"\d+|\w+(\[[^\]]{1,3}\]|\(\w+\))?")  # short enough to stand wherever it is read
_PLAINER = {"size:i": "assets", "size:o": "observations", "brownian": "B", "ends": "t", "shares": "average"}


def key_of(declared: Input) -> str:
    return f"{declared.role}:{declared.name}" if declared.name else declared.role


class Prelude:
    """`keywords` has each argument's name. `fixed` has the inputs that must stand under names of their own."""

    def __init__(
        self, table: Iterable[str], keywords: Mapping[str, str], taken: Collection[str], fixed: Mapping[str, str]
    ) -> None:
        self.keywords, self.fixed = keywords, fixed
        self.used: set[str] = set()  # the arguments that are read
        self.known: dict[str, str] = {}
        self._table = {key: line for line in table for key in _FIELD.findall(line.partition(" = ")[0])}
        self._names = Names([*taken, *keywords.values(), *fixed.values(), "W", "t"])
        self._steps: list[tuple[list[str], str]] = []
        self._floats: dict[str, str] = {}

    def __call__(self, key: str) -> str:
        """Python for an input, once the lines so far have run."""
        if key.startswith("="):
            self.used.add(key[1:])
            return self.keywords[key[1:]]
        if key not in self.known:
            role, _, name = key.partition(":")
            if key in self._table:
                self._run(self._table[key])
            elif role == "number":
                self.known[key] = self.fixed.get(key) or self.keywords[name]
                self._floats[self.known[key]] = self(f"={name}")
            else:
                raise KeyError(f"no line of codegen/calling/inputs.py gives the input {key}")
        return self.known[key]

    def filled(self, text: str) -> str:
        return _FIELD.sub(lambda field: self(field[1]), text).replace("'", '"')

    def _run(self, line: str) -> None:
        left, _, right = line.partition(" = ")
        keys, value = _FIELD.findall(left), self.filled(right)
        if len(keys) == 1 and _ATOM.fullmatch(value) and self.fixed.get(keys[0], value) == value:
            self.known[keys[0]] = value
            return
        self.known |= {key: self._name(key) for key in keys}
        self._steps.append(([self.known[key] for key in keys], value))

    def _name(self, key: str) -> str:
        role, _, name = key.partition(":")
        if key in self.fixed:
            return self.fixed[key]
        if key in ("W", "t") or (key == "ends" and "kept" not in self._table):
            return _PLAINER.get(key, key)
        if role == "number" and name in self.keywords and self.keywords[name] not in self.fixed.values():
            return self.keywords[name]
        wanted = {"number": name, "law": name, "size": key, "event": key, "due": key}.get(role, f"{name}_{role}")
        return self._names.new(key if key == "ends" else _PLAINER.get(key, wanted))

    @property
    def taken(self) -> set[str]:
        return self._names.taken

    def lines(self, arrays: bool) -> list[str]:
        """With `arrays`, single numbers become arrays too, and so can be divided by 0."""
        rows: list[tuple[list[str], list[str]]] = []
        for targets, value in self._steps:
            before, values = rows[-1] if rows else ([], [])
            joined = [*before, *targets], [*values, value]
            apart = set(before).isdisjoint(re.findall(r"\w+", value)) and len(joined[0]) == len(joined[1])
            if rows and apart and len(_assignment(*joined)) <= WIDTH - 4:
                rows[-1] = joined
            else:
                rows.append((targets, [value]))
        found = [_assignment(*row) for row in rows]
        if arrays and self._floats:
            names, given = ", ".join(self._floats), ", ".join(self._floats.values())
            found.insert(0, f"{names}{',' * (len(self._floats) == 1)} = np.array([{given}], float)[:, None]")
        return found


def _assignment(targets: list[str], values: list[str]) -> str:
    return f"{', '.join(targets)} = {', '.join(values)}"
