"""LaTeX as MathML, which browsers set without scripts."""

from __future__ import annotations

from collections.abc import Iterator
from html import escape, unescape
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

_LONGEST = 20_000  # characters of LaTeX; past them nobody reads a formula, and the converter is slow
_TOKENS = {"mi", "mn", "mo", "mtext", "mspace"}
_LAYOUTS = {"mrow", "mfrac", "msqrt", "mroot", "msub", "msup", "msubsup", "munder", "mover", "munderover"}
_ATTRIBUTES = {"mathvariant", "stretchy", "fence", "form", "width"}


def typeset(latex: str, plain: str) -> Markup:
    """One `math` element for each term of the outermost sum, since browsers break lines only between them."""
    if len(latex) > _LONGEST:
        return Markup("<code>{}</code>").format(plain)
    pieces = ("".join(map(_written, term)) for term in _terms(convert_to_element(latex)[0]))
    return Markup("<wbr>".join(f'<math displaystyle="true">{piece}</math>' for piece in pieces))


def _text(element: Element) -> str:
    return unescape(element.text or "")  # the converter leaves character references in its text


def _terms(row: Element) -> Iterator[list[Element]]:
    term: list[Element] = []
    depth = 0
    for child in row:
        sign = _text(child) if child.tag == "mo" else ""
        depth += (sign == "(") - (sign == ")")
        if sign in ("+", "−") and not depth and term and _text(term[-1]) not in ("=", "←"):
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
    if tag == "mo" and _text(element) in ("(", ")", "[", "]") and "fence" not in attributes:
        attributes["stretchy"] = "false"
    inside = escape(_text(element)) if tag in _TOKENS else "".join(map(_written, element))
    written = "".join(f' {name}="{escape(value)}"' for name, value in attributes.items())
    return f"<{tag}{written}>{inside}</{tag}>"
