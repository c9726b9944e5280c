"""The user's LaTeX macros, and the removal of everything that only affects the layout."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import MAX_FORMULA_TOKENS, MAX_NESTING
from .source import Source
from .tokens import Token, argument, group_end, latex_tokens, spelled

DEFINERS = (
    r"\newcommand",
    r"\renewcommand",
    r"\providecommand",
    r"\DeclareRobustCommand",
    r"\def",
    r"\gdef",
    r"\let",
    r"\DeclareMathOperator",
)

_BUILT_IN = Source(r"""
\def\ensuremath#1{#1} \def\boxed#1{{#1}} \def\textcolor#1#2{{#2}} \def\mathop#1{#1} \def\lefteqn#1{#1}
\def\qty{} \def\abs#1{\lvert #1\rvert} \def\dd{d} \def\nicefrac{\frac} \def\sfrac{\frac} \def\odv{\dv} \def\pdv{\dv}
\def\num#1{#1} \def\shoveleft#1{#1} \def\shoveright#1{#1} \def\smash#1{{#1}}
""")
_SYNONYMS = {
    **dict.fromkeys([r"\dfrac", r"\tfrac", r"\cfrac"], r"\frac"),
    **dict.fromkeys([r"\le", r"\leq", r"\leqslant", r"\leqq"], "<="),
    **dict.fromkeys([r"\ge", r"\geq", r"\geqslant", r"\geqq"], ">="),
    **dict.fromkeys([r"\equiv", r"\approx", r"\coloneqq", r"\triangleq", r"\doteq", r"\simeq", r"\eqqcolon"], "="),
    **dict.fromkeys([":=", "=:"], "="),
    **dict.fromkeys([r"\text", r"\textrm", r"\textit", r"\mbox", r"\hbox", r"\textnormal"], r"\text"),
    **dict.fromkeys([r"\textbf", r"\textup", r"\intertext"], r"\text"),
    **dict.fromkeys([r"\mathcal", r"\mathscr", r"\mathfrak", r"\mathbb"], r"\mathcal"),
    **{r"\ne": "!=", r"\neq": "!=", r"\lt": "<", r"\gt": ">", r"\times": r"\cdot", r"\div": "/"},
    **{r"\lbrace": r"\{", r"\rbrace": r"\}", r"\lbrack": "[", r"\rbrack": "]", r"\ast": "*", r"\star": "*"},
    **{r"\lvert": "|", r"\rvert": "|", r"\vert": "|", r"\wedge": r"\land", r"\vee": r"\lor"},
    **{r"\qquad": r"\quad", r"\cr": "\\\\", r"\newline": "\\\\", r"\ln": r"\log", r"\Re": "R", r"\_": "_"},
}  # fmt: skip
_SIZES = re.compile(r"\\(left|right|middle|[bB]igg?[lrm]?)")
_SILENT = {"~", r"\ ", r"\,", r"\;", r"\:", r"\!", r"\>", r"\/"} | {
    f"\\{name}"
    for name in [
        "nonumber",
        "notag",
        "displaystyle",
        "textstyle",
        "scriptstyle",
        "limits",
        "nolimits",
        "thinspace",
        "medspace",
        "thickspace",
        "enspace",
        "hfill",
        "allowbreak",
        "displaybreak",
        "rm",
        "it",
        "bf",
        "cal",
        "small",
        "footnotesize",
        "normalsize",
        "large",
        "strut",
        "mathstrut",
        "hline",
        "qedhere",
        "relax",
        "xspace",
        "protect",
        "smallskip",
        "medskip",
        "bigskip",
        "centering",
    ]
}
_SILENT_WITH_ARGUMENT = {
    f"\\{name}"
    for name in ["label", "tag", "hspace", "vspace", "phantom", "hphantom", "vphantom", "color", "noalign", "mspace"]
}
_TRANSPARENT = {r"\mathbf", r"\boldsymbol", r"\bm", r"\pmb", r"\mathnormal"}


@dataclass(frozen=True)
class Macro:
    count: int
    default: list[Token] | None
    body: list[Token]


class Macros:
    def __init__(self) -> None:
        self.known: dict[str, Macro] = {}
        self.expand(latex_tokens(_BUILT_IN))

    def define(self, tokens: Sequence[Token], i: int) -> int:
        """Record the definition that starts at index i, and return the index past it."""
        definer, i = tokens[i], i + 1
        i += i < len(tokens) and tokens[i].text == "*"
        name, i = argument(tokens, i)
        options = []
        while i < len(tokens) and (tokens[i].text in "[=" or tokens[i].text[0] == "#"):
            end = group_end(tokens, i, "[", "]") if tokens[i].text == "[" else i + 1
            options.append(list(tokens[i + 1 : end - 1]) if tokens[i].text == "[" else [tokens[i]])
            i = end
        body, i = argument(tokens, i)
        if definer.text.endswith("def") or definer.text == r"\let":
            macro = Macro(sum(spelled(o)[:1] == "#" for o in options), None, body)
        else:
            count = spelled(options[0]) if options else "0"
            macro = Macro(
                int(count) if re.fullmatch("[0-9]", count) else 0, options[1] if len(options) > 1 else None, body
            )
        if definer.text == r"\DeclareMathOperator":
            macro = Macro(0, None, [definer.saying(r"\operatorname"), definer.saying("{"), *body, definer.saying("}")])
        if definer.text == r"\let":
            macro = self.known.get(spelled(body), macro)
        # Preambles often rebuild the commands that are read here by meaning, in terms of their old selves.
        if spelled(name) not in (r"\frac", r"\left", r"\right", r"\dot", r"\sqrt", r"\exp", r"\log"):
            self.known[spelled(name)] = macro
        return i

    def expand(self, tokens: Sequence[Token]) -> list[Token]:
        pending = [(token, 0) for token in reversed(tokens)]
        result: list[Token] = []
        steps = 0
        while pending:
            token, depth = pending[-1]
            if token.text not in self.known and token.text not in (*DEFINERS, r"\ifthenelse"):
                result.append(pending.pop()[0])
                continue
            steps += 1
            if (
                depth > MAX_NESTING
                or steps > MAX_FORMULA_TOKENS / 4
                or len(result) + len(pending) > len(tokens) + MAX_FORMULA_TOKENS
            ):
                raise token.error(
                    f"The macro {token.text} is recursive, or expands without end. Define it without itself."
                )
            ahead = [t for t, _ in pending[:-2000:-1]]
            body, used = ([], self.define(ahead, 0)) if token.text in DEFINERS else self._call(ahead)
            del pending[-used:]
            pending += [(t, depth + 1) for t in reversed(body)]
        return result

    def _call(self, ahead: list[Token]) -> tuple[list[Token], int]:
        call, i, arguments = ahead[0], 1, []
        macro = self.known.get(call.text, Macro(3, None, []))
        if macro.default is not None:
            given = len(ahead) > 1 and ahead[1].text == "["
            i = group_end(ahead, 1, "[", "]") if given else 1
            arguments.append(ahead[2 : i - 1] if given else macro.default)
        while len(arguments) < macro.count:
            value, i = argument(ahead, i)
            arguments.append(value)
        if call.text == r"\ifthenelse":
            test = re.fullmatch(r"\\equal\{(.*)\}\{(.*)\}|\\isempty\{(.*)\}", spelled(arguments[0]))
            if not test:
                raise call.error(r"Only \equal and \isempty are read in \ifthenelse. Write the formula out.")
            return arguments[1 if (test[1] == test[2] and not test[3]) else 2], i
        body = []
        for token in macro.body:
            slot = int(token.text[1]) if re.fullmatch("#[1-9]", token.text) else 0
            body += arguments[slot - 1] if 0 < slot <= len(arguments) else [call.saying(token.text)]
        return body, i


def without_layout(tokens: Sequence[Token]) -> list[Token]:
    """The tokens that carry meaning, with synonyms merged."""
    result: list[Token] = []
    i = 0
    while i < len(tokens):
        token, i = tokens[i], i + 1
        following = tokens[i].text if i < len(tokens) else ""
        if token.text in _SILENT_WITH_ARGUMENT:
            i = argument(tokens, i + (following == "*"))[1]
        elif _SIZES.fullmatch(token.text):
            if following == ".":
                result.append(token.saying(r"\left." if token.text == r"\left" else r"\right."))
                i += 1
        elif token.text in _TRANSPARENT:
            inner, i = argument(tokens, i)
            result += without_layout(inner)
        elif token.text in (r"\underbrace", r"\overbrace"):
            inner, i = argument(tokens, i)
            i = argument(tokens, i + 1)[1] if i < len(tokens) and tokens[i].text in "_^" else i
            result += without_layout(inner)
        elif (
            token.text == "{"
            and following == "}"
            and not (result and result[-1].text in ("^", "_", r"\frac", r"\text"))
        ):
            i += 1
        elif token.text not in _SILENT:
            result.append(token.saying(_SYNONYMS.get(token.text, token.text)))
            if token.text == "\\\\" and re.match(r"\*?\[-?[\d.]+(pt|ex|em|mm|cm|in)\]", spelled(tokens[i : i + 12])):
                i = group_end(tokens, i + (following == "*"), "[", "]")
    return result
