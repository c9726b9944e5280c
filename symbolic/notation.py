"""The ASCII name of a symbol and its LaTeX. `\\beta_{hv}` is `beta_hv`, `x^*` is `x_star`, `S^0` is `S_sup0`."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Collection

GREEK = {
    **{c: unicodedata.name(c).split()[-1].lower() for c in "αβγδεζηθικμνξπρστυφχψω"},
    **{c: unicodedata.name(c).split()[-1].title() for c in "ΓΔΘΞΠΣΥΦΨΩ"},
    **{"λ": "lambda", "Λ": "Lambda"},  # Unicode spells these lamda.
    **{"ϵ": "epsilon", "ϕ": "phi", "ϑ": "vartheta", "ϱ": "varrho", "ς": "varsigma", "ϖ": "varpi", "µ": "mu"},
    **{"∆": "Delta", "ℓ": "ell"},
}  # fmt: skip
LETTER_COMMANDS = frozenset(GREEK.values()) | {"varepsilon", "varphi"}
ACCENTS = {
    "hat": "hat",
    "widehat": "hat",
    "bar": "bar",
    "overline": "bar",
    "tilde": "tilde",
    "widetilde": "tilde",
    "check": "check",
    "breve": "breve",
}
SUPERSCRIPTS = {"star": "*", "prime": r"\prime", "dagger": r"\dagger", "plus": "+", "minus": "-", "circ": r"\circ"}
MARKS = frozenset(ACCENTS.values()) | SUPERSCRIPTS.keys()

_WORD = "|".join(sorted(LETTER_COMMANDS | {"infty"}, key=len, reverse=True))
_SPELLINGS = {"lamda": "lambda", "varepsilon": "epsilon", "varphi": "phi", "vartheta": "theta", "varrho": "rho"}


def ascii_name(name: str) -> str:
    """An identifier for a symbol that the user may have named in Greek or in LaTeX."""
    name = "".join(GREEK.get(c, c) for c in name.translate(str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")))
    name = re.sub(r"\^?\{?\*\}?", "_star", name).replace("'", "_prime").replace("^", "_sup")
    name = re.sub(r"[\\{}, ]", "", name)
    name = re.sub(r"[^A-Za-z0-9_]", lambda c: f"u{ord(c[0]):04x}", name)
    return name if name[:1].isalpha() or name[:1] == "_" else f"s{name}"


def spelling_key(name: str) -> str:
    """The same text for names that differ only as q1 and q_1, or as two shapes of one Greek letter."""
    parts = re.findall(r"[A-Za-z]+|\d+", ascii_name(name))
    return "_".join(_SPELLINGS.get(part, part) for part in parts)


def without_marks(name: str) -> str:
    """`x` for `x_star`, `x_hat` and `x_prime`."""
    first, *rest = name.split("_")
    return "_".join([first, *(part for part in rest if part not in MARKS)])


def fresh_name(wanted: str, taken: Collection[str]) -> str:
    while wanted in taken:
        wanted += "_prime"
    return wanted


def _script(text: str) -> str:
    if re.fullmatch(rf"(?:{_WORD})\d*", text):
        return re.sub(_WORD, lambda word: f"\\{word[0]} ", text).strip()
    return rf"\mathrm{{{text}}}" if len(re.sub(r"\d", "", text)) > 2 else text


def latex_name(name: str) -> str:
    base, *parts = ascii_name(name).strip("_").split("_") or ["s"]
    if match := re.fullmatch(r"([A-Za-z]+)(\d+)", base):
        base, parts = match[1], [match[2], *parts]
    base = "lambda" if base == "lamda" else base
    text = f"\\{base}" if base in LETTER_COMMANDS else rf"\mathit{{{base}}}" if len(base) != 1 else base
    below, above = [], []
    for part in filter(None, parts):
        if part in SUPERSCRIPTS:
            above.append(SUPERSCRIPTS[part])
        elif part == "cal" and re.fullmatch("[A-Z]", text):
            text = rf"\mathcal{{{text}}}"
        elif part in MARKS:
            text = rf"\{part}{{{text}}}"
        elif part.startswith("sup") and re.fullmatch(rf"\d+|[A-Za-z]|{_WORD}", part[3:]):
            above.append(_script(part[3:]))
        else:
            below.append(_script(part))
    return text + (f"_{{{','.join(below)}}}" if below else "") + (f"^{{{' '.join(above)}}}" if above else "")
