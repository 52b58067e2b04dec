"""A derivation as a page: sentences and equations, written as text or as LaTeX."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass, field

from ...errors import InputError

_WIDTH = 110
_RAISED = "⁻¹²³⁴"
_COMMANDS = "delta zeta partial cdot Sigma Delta beta rho tau pi ldots xi varphi Phi int wedge nabla sigma"
_SYMBOLS = {
    "D_v": "D_v",
    **{symbol: f"\\{command}" for symbol, command in zip("δζ∂·ΣΔβρτπ…ξφΦ∫^∇σ", _COMMANDS.split(), strict=True)},
    **{digit: f"{{}}_{n}" for n, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{"_": r"\_", "%": r"\%", "<": "<", ">": ">", "|": "|"},
}
_MATHEMATICS = re.compile(f"([{_RAISED}]+|{'|'.join(map(re.escape, _SYMBOLS))})")


@dataclass(frozen=True)
class Line:
    """A sentence, or, if it has LaTeX, an equation."""

    text: str
    latex: str | None = None
    step: bool = False  # shown only with the steps
    rows: tuple[str, ...] = ()  # the LaTeX again, broken up, if it is too wide for a page
    leads: bool = False  # a sentence that introduces the equations below it
    inner: bool = False  # an equation within the step of a recurrence


@dataclass(frozen=True)
class Section:
    greek: str
    headline: Line
    lines: list[Line]
    definitions: Callable[[], list[str]] = field(compare=False, repr=False)  # may refuse

    def shown(self, steps: bool) -> list[Line]:
        return [line for line in self.lines if steps or not line.step]


def _words(sentence: str) -> str:
    """For LaTeX's text mode. Symbols that only mathematics has are set in it."""
    written = []
    for piece in filter(None, _MATHEMATICS.split(re.sub(r"[\\{}$&#~]", "", sentence))):
        if piece[0] in _RAISED:
            written.append(f"{{}}^{{{piece.translate(str.maketrans(_RAISED, '-1234'))}}}")
        else:
            written.append(f"{{{_SYMBOLS[piece]}}}" if piece in _SYMBOLS else rf"\text{{{piece}}}")
    return "".join(written)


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
                indent = "  " * (bool(line.latex) + line.inner)
                wrapped = textwrap.fill(
                    line.text,
                    _WIDTH,
                    initial_indent=indent,
                    subsequent_indent=indent and indent + "    ",
                    break_long_words=False,
                    break_on_hyphens=False,
                )
                together = (
                    before is not None
                    and before.step == line.step
                    and before.inner <= line.inner
                    and (line.step or before.leads or (bool(before.latex) == bool(line.latex) and not line.leads))
                )
                paragraphs.append(f"{paragraphs.pop()}\n{wrapped}" if together else wrapped)
                before = line
        return "\n\n".join(paragraphs) + "\n"

    def latex(self, steps: bool = False) -> str:
        """An `aligned` environment, to be set in display mathematics."""
        blocks = []
        for section in self.sections:
            rows = [section.headline.latex or _words(section.headline.text)]
            for line in section.shown(steps):
                parts = (line.rows or [line.latex]) if line.latex else map(_words, textwrap.wrap(line.text, 100))
                rows += [r"\quad " * (1 + line.inner) + part for part in parts]
            blocks.append(" \\\\[0.4em]\n".join(f"& {row}" for row in rows))
        return "\\begin{aligned}\n" + " \\\\[1.5em]\n".join(blocks) + "\n\\end{aligned}\n"

    def definitions(self) -> str:
        """One Greek's weight as a file for `verify`, which knows it as `pi`."""
        if len(self.sections) != 1:
            raise InputError("The definitions are of one Greek's weight. Name that one, as in --greek delta.")
        section = self.sections[0]
        lines = [f"# {section.headline.text.replace('π', 'pi')}"]
        for line in section.definitions():  # a line that ends with an operator runs on
            words = re.sub(r"(?<![+-]) ", "\0", line)
            rows = textwrap.wrap(
                words, _WIDTH, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
            )
            lines += [row.replace("\0", " ") for row in rows]
        return "\n".join(lines) + "\n"

    def _repr_latex_(self) -> str:
        return f"$${self.latex()}$$"

    def __repr__(self) -> str:
        return self.text()
