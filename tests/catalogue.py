"""Reads the papers' formulas under papers/.

Each formula has the verdict that it must get. Each of its `faults` turns it back into what the paper prints, by
replacing the text `right` with `printed`, and must then be rejected. A `costly` one is tried coarsely and at one
parameter point, and a `thorough` one not at all, unless MALLIAVIN_THOROUGH is set.
"""

import os
import tomllib
from dataclasses import dataclass, replace
from pathlib import Path

import malliavin as mv
from malliavin.spec.models import KINDS

THOROUGH = bool(os.environ.get("MALLIAVIN_THOROUGH"))
COARSE = {} if THOROUGH else {"vary": False, "bias": 0.1, "steps": 16}


@dataclass(frozen=True)
class Entry:
    name: str
    tables: dict
    greek: str
    kind: str
    text: str
    options: dict
    verdict: str

    @property
    def problem(self):
        model = dict(self.tables["model"])
        return mv.Problem(KINDS[model.pop("kind")](**model), mv.Contract(**self.tables["contract"]))

    def verify(self, **options):
        return self.problem.verify(self.greek, **{self.kind: self.text}, **(self.options | options))


def entries():
    for path in sorted(Path(__file__).with_name("papers").glob("*.toml")):
        paper = tomllib.loads(path.read_text(encoding="utf-8"))
        for formula in paper["formulas"]:
            if formula.get("thorough") and not THOROUGH:
                continue
            kind = "weight" if "weight" in formula else "estimator"
            entry = Entry(
                name=f"{path.stem}: {formula['place']}",
                tables=paper["problems"][formula["problem"]],
                greek=formula["greek"],
                kind=kind,
                text=f"{paper.get('definitions', '')}\n{formula[kind]}",
                options=formula.get("options", COARSE if formula.get("costly") else {}),
                verdict=formula["verdict"],
            )
            yield entry
            for fault in formula.get("faults", ()):
                if fault.get("thorough") and not THOROUGH:
                    continue
                assert entry.text.count(fault["right"]) == 1, f"{entry.name}: {fault['what']}"
                yield replace(
                    entry,
                    name=f"{entry.name}, as printed: {fault['what']}",
                    text=entry.text.replace(fault["right"], fault["printed"]),
                    verdict=fault.get("verdict", "wrong"),
                )


ENTRIES = {entry.name: entry for entry in entries()}
