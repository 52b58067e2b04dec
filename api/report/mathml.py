"""LaTeX as MathML, which browsers set without scripts."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from html import escape, unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

_LONGEST = 20_000  # characters of LaTeX; past them nobody reads a formula, and the converter is slow
_LINE = 80  # characters in a bracket that may not fit on a line
_TOKENS = {"mi", "mn", "mo", "mtext", "mspace"}
_LAYOUTS = {"mrow", "mfrac", "msqrt", "mroot", "msub", "msup", "msubsup", "munder", "mover", "munderover"}
_ATTRIBUTES = {"mathvariant", "stretchy", "fence", "form", "width", "minsize", "maxsize"}
_OPENERS = ("(", "{", ",", "=", "←", ">", "≥")  # a minus after one of these is a sign


def typeset(latex: str, plain: str) -> Markup:
    """One `math` element for each term of the outer sums, since browsers break lines only between them."""
    if len(latex) > _LONGEST:
        return Markup("<code>{}</code>").format(plain)
    pieces = ("".join(map(_written, term)) for term in _terms(convert_to_element(latex)[0]))
    return Markup("<wbr>".join(f'<math displaystyle="true">{piece}</math>' for piece in pieces))


def _text(element: Element) -> str:
    return unescape(element.text or "")  # the converter leaves character references in its text


def _opened(row: Element) -> Iterator[Element]:
    """The row with its long brackets taken apart, so that a line may break inside them."""
    for child in row:
        if len(child) > 2 and _text(child[0]) == "(" and _text(child[-1]) == ")" and _size(child) > _LINE:
            for bracket in (child[0], child[-1]):
                bracket.attrib |= {"fence": "true", "minsize": "2.4em", "maxsize": "2.4em"}
            yield from _opened(child)
        elif child.tag == "mrow" and len(child) == 1 and _size(child) > _LINE:
            yield from _opened(child)
        else:
            yield child


def _size(element: Element) -> int:
    return sum(len(_text(part)) for part in element.iter())


def _terms(row: Element) -> Iterator[list[Element]]:
    term: list[Element] = []
    for child in _opened(row):
        if child.tag == "mo" and _text(child) in ("+", "−") and term and _text(term[-1]) not in _OPENERS:
            yield term
            child.set("form", "infix")
            term = []
        term.append(child)
    yield term


def _written(element: Element) -> str:
    """The converter's own writer undoes XML's escapes, and so would let text become markup."""
    tag = element.tag if element.tag in _TOKENS | _LAYOUTS else "mrow"
    attributes = {name: value for name, value in element.attrib.items() if name in _ATTRIBUTES}
    letters = [_text(child) for child in element if child.tag == "mi" and child.get("mathvariant") == "normal"]
    if tag == "mrow" and len(letters) == len(element) > 1:  # browsers space single letters apart
        return f"<mi>{escape(''.join(letters))}</mi>"
    if tag == "mo" and _text(element) in tuple("()[]{}") and "fence" not in attributes:
        attributes |= {"stretchy": "false", "lspace": "0", "rspace": "0"}
    if tag == "mi" and "Α" <= _text(element) <= "Ω":
        attributes["mathvariant"] = "normal"
    if tag == "mo" and _text(element).isalpha():
        tag = "mi"  # as an operator, "max" would stand apart from its bracket
    if _text(element) == "1" and attributes.get("mathvariant") == "bold":  # browsers know only "normal"
        return "<mn>𝟏</mn>"
    for before, child in itertools.pairwise(element):
        if _text(child) == "−" and _text(before) in _OPENERS:
            child.set("form", "prefix")
    inside = escape(_text(element)) if tag in _TOKENS else "".join(map(_written, element))
    written = "".join(f' {name}="{escape(value)}"' for name, value in attributes.items())
    return f"<{tag}{written}>{inside}</{tag}>"
