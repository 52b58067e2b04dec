"""A derivation as a page: sentences and equations, written as text or as LaTeX."""

from __future__ import annotations

import re
import textwrap
from dataclasses import dataclass

_WIDTH = 110


@dataclass(frozen=True)
class Line:
    """A sentence, or, if it has LaTeX, an equation."""

    text: str
    latex: str | None = None
    step: bool = False  # shown only with the steps


@dataclass(frozen=True)
class Section:
    greek: str
    headline: Line
    lines: list[Line]

    def shown(self, steps: bool) -> list[Line]:
        return [line for line in self.lines if steps or not line.step]


def _words(sentence: str) -> str:
    """For LaTeX's text mode. Symbols that only mathematics has are set in it."""
    symbols = {
        "δ": r"\delta",
        "ζ": r"\zeta",
        "∂": r"\partial",
        "·": r"\cdot",
        "²": "^2",
        "³": "^3",
        "⁴": "^4",
        "Σ": r"\Sigma",
    }
    symbols |= {
        "Δ": r"\Delta",
        "β": r"\beta",
        "ρ": r"\rho",
        "⁻": "^-",
        "¹": "^1",
        "₁": "_1",
        "τ": r"\tau",
        "π": r"\pi",
        "…": r"\ldots",
    }
    symbols |= {"ξ": r"\xi", "φ": r"\varphi", "Φ": r"\Phi", "_": r"\_", "^": r"\wedge", "<": "<", ">": ">", "%": r"\%"}
    pieces = re.split(f"([{re.escape(''.join(symbols))}])", re.sub(r"[\\{}$&#~]", "", sentence))
    return "".join(f"{{}}{symbols[piece]}" if piece in symbols else rf"\text{{{piece}}}" for piece in pieces if piece)


@dataclass(frozen=True, repr=False)
class Derivation:
    """The estimators of some Greeks. In a notebook it shows as mathematics."""

    sections: list[Section]

    def text(self, steps: bool = False) -> str:
        paragraphs = []
        for section in self.sections:
            paragraphs.append(section.headline.text)
            before = None
            for line in section.shown(steps):
                indent = "  " if line.latex else ""
                wrapped = textwrap.fill(
                    line.text,
                    _WIDTH,
                    initial_indent=indent,
                    subsequent_indent=3 * indent,
                    break_long_words=False,
                    break_on_hyphens=False,
                )
                together = (
                    before is not None
                    and before.step == line.step
                    and (line.step or bool(before.latex) == bool(line.latex))
                )
                paragraphs.append(f"{paragraphs.pop()}\n{wrapped}" if together else wrapped)
                before = line
        return "\n\n".join(paragraphs) + "\n"

    def latex(self, steps: bool = False) -> str:
        """An `aligned` environment, to be set in display mathematics."""
        rows = []
        for line in (line for section in self.sections for line in (section.headline, *section.shown(steps))):
            rows += [line.latex] if line.latex else map(_words, textwrap.wrap(line.text, 100))
        return "\\begin{aligned}\n" + " \\\\\n".join(f"& {row}" for row in rows) + "\n\\end{aligned}\n"

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"

    def __repr__(self) -> str:
        return self.text()
