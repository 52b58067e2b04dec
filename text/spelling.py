"""Mathematics in plain letters, for a console whose code page lacks its signs."""

from __future__ import annotations

import codecs
import re
import unicodedata

HANDLER = "malliavin-spell"  # for the `errors` of a text stream

_SIGNS = {
    **dict(zip("−–—·×′∗⟨⟩‖", "---**'*<>|", strict=True)),
    **{"≤": "<=", "≥": ">=", "≠": "!=", "≈": "~", "→": "->", "←": "<-", "±": "+/-", "…": "...", "½": "1/2"},
    **{"√": "sqrt", "∂": "d", "∞": "inf", "∈": "in", "∫": "integral", "Σ": "sum", "∑": "sum", "∏": "product"},
    **{"λ": "lambda", "Λ": "Lambda"},  # Unicode spells them without the b
}
_RAISED, _LOWERED = re.compile("[⁰¹²³⁴-ⁿᵀᵃ-ᵛʰ-ʸ]+"), re.compile("[₀-ₜᵢ-ᵥⱼ]+")


def _spelled(character: str) -> str:
    name = unicodedata.name(character, "").split()
    if character in _SIGNS:
        return _SIGNS[character]
    if name[:1] == ["GREEK"] and len(name) == 4 and name[2] == "LETTER":
        return name[3].capitalize() if name[1] == "CAPITAL" else name[3].lower()
    if name[:1] == ["BOX"]:
        return "-" if name[-1] == "HORIZONTAL" else "|"
    if (plain := unicodedata.normalize("NFKD", character)) != character:
        return "".join(part if part.isascii() else _spelled(part) for part in plain if not unicodedata.combining(part))
    return character.encode("ascii", "backslashreplace").decode()


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    text, start = error.object, error.start
    for mark, pattern in (("^", _RAISED), ("_", _LOWERED)):
        if run := pattern.match(text, start):  # all of it, though the code page may have the ² of ⁻²
            plain = "".join(map(_spelled, run[0]))
            return mark + (plain if plain.isalnum() else f"({plain})"), run.end()
    word = _spelled(text[start])
    if word.isalpha() and len(word) > 1:  # so that σt does not become one name
        word = (
            " " * text[start - 1 : start].isalpha()
            + word
            + " " * bool(re.match("[A-Za-z]", text[start + 1 : start + 2]))
        )
    return word, start + 1


codecs.register_error(HANDLER, _spell)
