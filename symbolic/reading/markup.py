"""Find the mathematics in a LaTeX, Markdown or notebook document."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import MAX_FILE_BYTES, InputError
from .macros import DEFINERS, Macros, without_layout
from .source import Source, clean, read_source
from .statements import Statement, split_display
from .tokens import latex_tokens

_DISPLAYS = (
    "equation|align|alignat|flalign|gather|multline|eqnarray|displaymath|math|numcases|subnumcases|dmath|empheq|"
    "IEEEeqnarray|aligned|gathered|split|cases|dcases|array"
)
_OPENING = re.compile(
    rf"(?P<definer>{'|'.join(map(re.escape, DEFINERS))})(?![A-Za-z])|\\(?:input|include|"
    rf"subfile)\s*\{{(?P<input>[^{{}}]*)\}}|\\input\s+(?P<bare>[\w./-]+)"
    rf"|\\begin\s*\{{(?P<environment>(?:{_DISPLAYS})\*?)\}}|(?P<delimiter>\$\$|\$|\\\[|\\\(|```math)"
    r"|(?P<heading>\\(?:sub)*section|^#+ )|\\(?P<command>[A-Za-z]+)|\\.",
    re.MULTILINE | re.DOTALL,
)
_CLOSING = {"$$": r"\$\$", "$": r"(?<!\\)\$", r"\[": r"(?<!\\)\\\]", r"\(": r"\\\)", "```math": "```"}
_HIDDEN_IN_LATEX = (
    r"\\\\|\\%|%[^\n]*|\\begin\{(verbatim|comment|lstlisting|minted|tikzpicture)\*?\}.*?\\end\{\1\*?\}|"
    r"\\iffalse.*?\\fi(?![a-z])|\\verb\*?([^\w\s])[^\n]*?\2|\\end\{document\}.*"
)
_HIDDEN_IN_MARKDOWN = r"^ {0,3}(```+|~~~+)(?!`|math)[^\n]*\n.*?^ {0,3}\1|<!--.*?-->|(?<![`$])`[^`\n]+`(?![`$])"
_TYPED_TOTAL = re.compile(r"^ *[A-Za-z](_\w|\(t\))? *=[\w +()]+\.? *$", re.MULTILINE)  # On its own line, in no display.
_SECTION_GAP = 2000


@dataclass
class Mathematics:
    """The statements of a document in order, with the displays that could not even be cut into statements."""

    statements: list[Statement] = field(default_factory=list)
    broken: list[tuple[str, InputError]] = field(default_factory=list)  # The display's text, and what is wrong.
    fragments: list[Statement] = field(default_factory=list)  # Points and matrices that stand in no equation.
    warnings: list[str] = field(default_factory=list)
    title: str = ""


def _blanked(text: str, markdown: bool) -> str:
    def blank(match: re.Match[str]) -> str:
        return (
            match[0]
            if match[0] in ("\\\\", r"\%") or match[0].startswith("```math")
            else re.sub(r"[^\n]", " ", match[0])
        )

    pattern = rf"```math.*?```|{_HIDDEN_IN_MARKDOWN}" if markdown else _HIDDEN_IN_LATEX
    text = re.sub(pattern, blank, text, flags=re.DOTALL | re.MULTILINE)
    return re.sub(r"^(?: {0,3}>)+", blank, text, flags=re.MULTILINE) if markdown else text


def _as_text(title: str) -> str:
    return " ".join(re.sub(r"\\\\|[*~]|\\(?=[&%#_])", lambda mark: " " * (mark[0] in ("\\\\", "~")), title).split())


class _Scanner:
    def __init__(self, root: Path | None, markdown: bool) -> None:
        self.root, self.markdown = root, markdown
        self.result, self.macros = Mathematics(), Macros()
        self.position = self.displays = self.size = 0
        self.open: list[Path] = []

    def scan(self, original: Source) -> None:
        source = Source(_blanked(original.text, self.markdown), original.file, original.legacy)
        at, text = 0, source.text
        title = re.search(r"^#+ +(.+)" if self.markdown else r"\\title\s*\{([^{}]+)\}", text, re.MULTILINE)
        self.result.title = self.result.title or (_as_text(title[1]) if title else "")
        while match := _OPENING.search(text, at):
            self._prose(source, at, match.start())
            at = match.end()
            if match["definer"]:
                at = self._define(source, match.start())
            elif match["input"] or match["bare"]:
                self._include(source, match)
            elif match["heading"]:
                self.position += _SECTION_GAP
            elif match["environment"] or match["delimiter"] or self._opens(match["command"]):
                at = self._mathematics(source, match)
        self._prose(source, at, len(text))

    def _opens(self, command: str | None) -> str | None:
        """The environment that a shorthand such as \\be opens."""
        macro = self.macros.known.get(f"\\{command}")
        match = (
            re.fullmatch(rf"\\begin\{{({_DISPLAYS})\}}", macro.body[0].text) if macro and len(macro.body) == 1 else None
        )
        return match[1] if match else None

    def _prose(self, source: Source, start: int, end: int) -> None:
        text = source.text[start:end]
        self.position += len(re.sub(r"[^A-Za-z]", "", re.sub(r"^\{[^{}]*\}", "", text)))
        if (
            (label := re.match(r"\s*\((\d[\w.]*)\)", text))
            and self.result.statements
            and not self.result.statements[-1].inline
        ):
            self.result.statements[-1].label = self.result.statements[-1].label or label[1]
        for point in (
            re.finditer(r"\(\s*[\w*]\*?(\s*,\s*[\w*]\*?)+\s*\)", text)
            if re.search("(?i)equilibri|steady|critical", text)
            else ()
        ):
            self.add(source, start + point.start(), start + point.end(), inline=True)
        for line in _TYPED_TOTAL.finditer(source.text, start, end + 1):
            if not re.search("[A-Za-z]{3}", line[0]):
                self.add(source, *line.span(), inline=True)

    def _define(self, source: Source, start: int) -> int:
        tokens = latex_tokens(source, start, start + 3000)
        try:
            last = tokens[self.macros.define(tokens, 0) - 1]
        except InputError:
            return start + 2
        return last.offset + len(last.text)

    def _include(self, source: Source, match: re.Match[str]) -> None:
        name = (match["input"] or match["bare"]).strip()
        skipped = f"Line {source.line(match.start())}: {name} was not read"
        if self.root is None or "\0" in name or len(name) > 200:
            self.result.warnings.append(f"{skipped}, because this text has no folder.")
            return
        path = next((p for p in (self.root / f"{name}.tex", self.root / name) if p.is_file()), self.root / name)
        if not path.resolve().is_relative_to(self.root.resolve()):
            self.result.warnings.append(f"{skipped}, because it lies outside the document's folder.")
        elif not path.is_file():
            self.result.warnings.append(f"{skipped}, because there is no such file.")
        elif path.resolve() in self.open or len(self.open) > 20 or self.size > MAX_FILE_BYTES:
            raise source.error(
                f"{name} includes itself, or the included files grow without end. Break the circle.", match.start()
            )
        else:
            self.open.append(path.resolve())
            included = read_source(path)
            self.size += len(included.text) + 10_000
            self.scan(included)
            self.open.pop()

    def _mathematics(self, source: Source, match: re.Match[str]) -> int:
        environment = match["environment"] or self._opens(match["command"])
        if environment:
            shorthands = [
                name for name, m in self.macros.known.items() if [t.text for t in m.body] == [rf"\end{{{environment}}}"]
            ]
            closing = "|".join(
                [rf"\\end\s*\{{{re.escape(environment)}\}}", *(re.escape(name) + "(?![A-Za-z])" for name in shorthands)]
            )
        else:
            closing = _CLOSING[match["delimiter"]]
        inline = match["delimiter"] in ("$", r"\(")
        end = re.compile(closing).search(source.text, match.end(), match.end() + (2000 if inline else MAX_FILE_BYTES))
        if inline and (end is None or "\n\n" in source.text[match.end() : end.start()]):
            return match.end()
        if end is None:
            self.result.broken.append(
                (
                    source.text[match.end() :][:2000],
                    source.error("This display is never closed. Add its end.", match.start()),
                )
            )
            return len(source.text)
        self.add(source, *((match.start(), end.end()) if environment else (match.end(), end.start())), inline=inline)
        return end.end()

    def add(self, source: Source, start: int, end: int, inline: bool = False) -> None:
        text = source.text[start:end]
        self.displays += 1
        states = re.search(r"[=<>≡≔]|\\(equiv|coloneqq|[lg]eq?|in|begin|def|\w*command)", text) or any(
            name in text for name in self.macros.known
        )
        fragment = not states and (inline or text.lstrip(" \n&")[:1] not in ("+", "-"))
        if fragment and "," not in text:
            return
        try:
            tokens = without_layout(self.macros.expand(latex_tokens(source, start, end)))
            pieces = split_display([t for t in tokens if t.text != "`"])
        except InputError as error:
            self.result.broken += [] if fragment else [(text, error)]
            return
        tag = re.search(r"\\(?:tag\*?|label)\s*\{([^{}]*)\}", text)
        previous = self.result.statements[-1] if self.result.statements else None
        for k, (piece, label) in enumerate(pieces):
            if (
                not k
                and not fragment
                and previous
                and not inline
                and previous.position == self.position
                and piece[0].text in "+-"
                and "=" not in (t.text for t in piece)
            ):
                previous.tokens += piece  # An equation continued in a display of its own.
            else:
                (self.result.fragments if fragment else self.result.statements).append(
                    Statement(piece, True, self.displays, self.position, inline, label or (tag[1] if tag else ""))
                )


def _notebook_cells(source: Source) -> Iterator[Source]:
    try:
        notebook = json.loads(source.text)
        cells = [(cell["cell_type"], "".join(cell.get("source", ""))) for cell in notebook["cells"]]
    except json.JSONDecodeError as error:
        raise InputError(
            f"The notebook is not valid JSON: {error.msg}. Save it again from Jupyter.",
            file=source.file,
            line=error.lineno,
            column=error.colno,
        ) from None
    except (KeyError, TypeError, AttributeError, RecursionError, ValueError):
        raise InputError(
            "This is not a Jupyter notebook of format 4. Save it again from Jupyter.", file=source.file
        ) from None
    for number, (kind, text) in enumerate(cells, 1):
        if kind == "markdown" or text.startswith("%%latex"):
            yield Source(clean(text), f"{source.file}, cell {number}")


def find_mathematics(source: Source, suffix: str = ".tex") -> Mathematics:
    """The mathematics of a document. A text with no rate inside delimiters is taken as one display."""
    scanner = _Scanner(Path(source.file).parent if source.file else None, suffix != ".tex")
    scanner.open += [Path(source.file).resolve()] if source.file else []
    for part in _notebook_cells(source) if suffix == ".ipynb" else [source]:
        scanner.scan(part)
    delimited = re.search(
        r"\$|(?<!\\)\\[\[(]|\\begin\s*\{(document|equation|align\*?\}|gather|eqnarray|multline)|\\input",
        _blanked(source.text, False),
    )
    outside = re.sub(rf"\\begin\{{({_DISPLAYS})\*?\}}.*\\end\{{\1\*?\}}", "", source.text, flags=re.DOTALL)
    if (
        suffix == ".tex"
        and not delimited
        and (
            re.search(r"(\\dot|\\frac|'|\\dv|\\over|/dt).*=|=\s*$", outside, re.MULTILINE)
            or not scanner.result.statements
        )
    ):
        scanner = _Scanner(None, False)
        scanner.add(_with_row_breaks(source), 0, len(source.text) * 2)
    return scanner.result


def _with_row_breaks(source: Source) -> Source:
    """Bare LaTeX with a row break wherever a line that starts a new equation follows a finished one."""
    lines = _blanked(source.text, False).split("\n")
    for i, line in enumerate(lines[:-1]):
        following = next((other for other in lines[i + 1 :] if other.strip()), "")
        inside = "\n".join(lines[: i + 1]).count(r"\begin{cases}") > "\n".join(lines[: i + 1]).count(r"\end{cases}")
        if re.search(r"[\w)}\].,;]\s*$", line) and re.match(r"\s*[^-+=\s&][^=]*=", following) and not inside:
            lines[i] += r" \\"
    return Source("\n".join(lines), source.file, source.legacy)
