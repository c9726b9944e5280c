"""Build a model from its equations and the statements around them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import sympy as sp

from ..algebra.matrices import solve_linear
from ..algebra.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, conjuncts, evident_sign, relation
from ..analysis.model import Model
from ..errors import MAX_FORMULA_TOKENS, MAX_STATES, InputError
from ..notation import LETTER_COMMANDS
from . import scope
from .grammar import Conventions
from .meaning import Meaning, parse_tokens
from .statements import Statement
from .tokens import Token, spelled
from .tree import Node, to_plain

TIMES = ("t", "tau")
_CONSTANT = re.compile(r"(?:[\d.{}()^*/-]|(?<=\d)e(?=-?\d)|\\frac|\\times|\\cdot)+")
_NUMBER = r"-?[0-9]{1,20}(?:\.[0-9]{1,20})?"


@dataclass(frozen=True)
class Rate:
    """A statement that gives the rate of `state`. It is `pure` if the derivative stands alone on the left."""

    statement: Statement
    state: str
    time: str
    pure: bool


@dataclass
class Surroundings:
    """The other statements: those `beside` the equations all count, and those `elsewhere` only if they are needed."""

    beside: list[Statement] = field(default_factory=list)
    elsewhere: list[Statement] = field(default_factory=list)
    strict: bool = False  # Whether a statement beside the equations that is not understood is an error.
    assume: list[Statement] = field(default_factory=list)
    real: list[str] = field(default_factory=list)


def rate_of(statement: Statement) -> Rate | None:
    left = statement.left
    if left is None:
        return None
    candidates = [left] if left.kind not in ("sum", "product", "fraction") else list(left.walk())
    for node in candidates:
        operand = node.args[0].bare if node.kind == "derivative" else node
        time = to_plain(operand.args[0]) if operand.kind == "call" and len(operand.args) == 1 else ""
        if node.kind == "derivative" and operand.kind in ("name", "call"):
            return Rate(statement, operand.text, node.text or time, node is left)
        if (
            node.kind in ("name", "call")
            and node.text.endswith("_prime")
            and (node.kind == "name" or time in (*TIMES, "s"))
        ):
            return Rate(statement, node.text.removesuffix("_prime"), time, node is left)
    return None


def defined_name(statement: Statement) -> str | None:
    left = statement.left
    simple = left is not None and left.kind in ("name", "call") and all(a.kind == "name" for a in left.args)
    return left.text if left is not None and simple else None


class _Reader(Meaning):
    def __init__(self, rates: Sequence[Rate], around: Surroundings) -> None:
        super().__init__(rates[0].statement.latex, Conventions(self._is_call, lambda name: name in self.plain_names))
        self.around, self.states = around, [rate.state for rate in rates]
        self.time = next((rate.time for rate in rates if rate.time), "t")
        self.rates = {name: sp.Dummy(name) for name in self.states}
        self.used: dict[int, Statement] = {}
        self._open: list[str] = []
        self._arguments: dict[str, sp.Expr] = {}
        self._steps = 0
        everything = [rate.statement for rate in rates] + around.beside
        tokens = [t.text for s in everything for t in [*s.tokens, s.tokens[0].saying(";")]]
        bare_e = any(
            t == "e" and after not in ("^", "_", "}") and before != "_" and not self._in_script(tokens, i)
            for i, (before, t, after) in enumerate(zip([";", *tokens], tokens, tokens[1:]))
        )
        # A model has no use for the square of Euler's number, so an e that is only ever squared is a parameter.
        powers = re.findall(r"(?<!_) e \^ ([2-9] |\{ [2-9] \})?", " ".join([";", *tokens]))
        self.plain_names = set(self.states) | ({"e"} if bare_e or (powers and all(powers)) else set())

    @staticmethod
    def _in_script(tokens: list[str], i: int) -> bool:
        return bool(re.search(r"(_|\\text|\\mathrm)\{[^{}]*$", "".join(tokens[max(0, i - 20) : i])))

    def definitions(self, name: str) -> list[Statement]:
        return [
            s
            for s in [*self.around.beside, *self.around.elsewhere]
            if defined_name(s) == name and name not in self.states
        ]

    def _is_call(self, name: str, arguments: Sequence[Node]) -> bool:
        first = arguments[0].bare
        timed = first.kind == "name" and first.text == self.time
        shifted = first.kind == "sum" and first.args[0].kind == "name" and first.args[0].text.split("_")[0] == self.time
        if (
            len(arguments) > 1
            or timed
            or (name.removesuffix("_prime") in self.states and (shifted or first.text.startswith(f"{self.time}_")))
        ):
            return True
        if any(
            s.left and s.left.kind == "call" and to_plain(s.left.args[0]) != self.time for s in self.definitions(name)
        ):
            return True
        # Nobody brackets a lone state to multiply by it, so f(x) is a function even if it is not defined.
        return (
            name not in self.states
            and first.kind in ("name", "call")
            and first.text in self.states
            and not self.definitions(name)
        )

    def read(self, tokens: Sequence[Token]) -> Node:
        return parse_tokens(tokens, self.latex, self.conventions)

    def name(self, node: Node) -> sp.Expr:
        if node.text in self._arguments:
            return self._arguments[node.text]
        if node.text.endswith("_prime") and node.text.removesuffix("_prime") in self.states:
            return self.rates[node.text.removesuffix("_prime")]
        if node.text == self.time or (node.text == "t" and "t" not in self.states):
            raise node.error(scope.TIME)
        if node.text.removesuffix("_prime_prime") in self.states and node.text not in self.states:
            raise node.error(scope.HIGHER)
        value = self._defined(node)
        return sp.Symbol(node.text) if value is None else value

    def call(self, node: Node) -> sp.Expr:
        bare = Node("name", node.text, token=node.token)
        if node.text.removesuffix("_prime") in self.states:
            scope.check_arguments(node, self.time)
            return self.name(bare)
        if (value := self._defined(node)) is not None:
            return value
        if [to_plain(a) for a in node.args] == [self.time]:
            if node.text.split("_")[0] == "N":
                return self.name(bare)
            noisy = re.fullmatch(r"(xi|zeta|W|dW)(_\w+)?", node.text)
            raise node.error(
                scope.NOISE if noisy else f"{node.text}({self.time}) has no equation and no definition. {scope.TIME}"
            )
        if node.text in ("det", "tr"):
            raise node.error(f"{node.text} is not read in a model. Write it out.")
        self.conventions.warn(f"{to_plain(node)} is never defined, so it is taken as an unspecified function.")
        return super().call(node)

    def derivative(self, node: Node) -> sp.Expr:
        operand, order = node.args[0].bare, node.operators[0]
        if node.text not in ("", self.time):
            raise node.error(scope.DIFFUSION)
        if order != "1" or operand.kind == "derivative":
            raise node.error(scope.HIGHER if order.isdecimal() else scope.FRACTIONAL)
        if operand.kind in ("name", "call") and operand.text not in self.states and not self.definitions(operand.text):
            noisy = re.fullmatch(r"[WB](_\w+)?", operand.text)
            raise node.error(
                scope.NOISE if noisy else f"{operand.text} has a derivative here, but no equation. Add one."
            )
        value = self.expression(operand)
        return sp.Add(*(value.diff(sp.Symbol(x)) * rate for x, rate in self.rates.items()))

    def _defined(self, node: Node) -> sp.Expr | None:
        for statement in self.definitions(node.text):
            assert statement.left
            formal = [a.text for a in statement.left.args if a.text != self.time]
            actual = [a for a in node.args if to_plain(a) != self.time]
            nearby = any(statement is s for s in self.around.beside)
            if node.text in self._open:
                if nearby:
                    raise statement.tokens[0].error(
                        f"{node.text} is defined in terms of itself. Give one of them another name."
                    )
                continue
            said = list(self.conventions.warnings)
            try:
                body = self.body(statement)
            except InputError:
                if nearby or formal:
                    raise
                continue
            finally:
                self.conventions.warnings[:] = (
                    said  # A definition is read again, with its warnings, only if it is used.
                )
            if len(formal) != len(actual) and (actual or not set(formal) <= set(self.states)):
                if nearby:
                    raise node.error(f"{node.text} is defined with {len(formal)} arguments. Give it as many.")
                continue
            if (
                body.names()
                and (nearby or formal or self._is_about_states(body, statement))
                or (formal and not body.names())
            ):
                return self._expand(
                    node, statement, self.body(statement), dict(zip(formal, map(self.expression, actual)))
                )
        return None

    def _is_about_states(self, body: Node, statement: Statement) -> bool:
        """Whether a definition away from the equations can only be meant for them."""
        total = body.kind == "sum" and all(a.text in self.states for a in body.args)
        return total or (bool(body.names() & {*self.states, self.time}) and statement.position < 600)

    def body(self, statement: Statement) -> Node:
        """The side of an equation that gives its value. A side such as f(x, y) that only names it is passed over."""
        if not statement.sides[1]:
            raise statement.tokens[-1].error("The equation has no right side. Complete it.")
        bodies = [self.read(side) for side in statement.sides[1:] if side]
        naming = [
            b
            for b in bodies
            if b.kind in ("name", "call") and b.text not in self.states and not self.definitions(b.text)
        ]
        chosen = next((b for b in bodies if b not in naming), bodies[0])
        if len(bodies) - len(naming) > 1:
            self.conventions.warn(
                f"Line {statement.line} has several equal sides. The first is used: {to_plain(chosen)}."
            )
        return chosen

    def _expand(self, node: Node, statement: Statement, body: Node, arguments: dict[str, sp.Expr]) -> sp.Expr:
        self._steps += sum(1 for _ in body.walk())
        if self._steps > 5 * MAX_FORMULA_TOKENS or len(self._open) > 12:
            raise node.error("The definitions nest too deeply or expand too far. Write the model with fewer of them.")
        scope.check_right_side(body, self.states, False)
        self.used[id(statement)] = statement
        outer, self._arguments = self._arguments, arguments
        self._open.append(node.text)
        try:
            return self.expression(body)
        finally:
            self._arguments = outer
            self._open.pop()


def assemble(rates: Sequence[Rate], around: Surroundings) -> Model:
    first = rates[0].statement.tokens[0]
    if len(rates) > MAX_STATES:
        raise first.error(f"The model has {len(rates)} states, and the limit is {MAX_STATES}. Analyse a part of it.")
    for i, rate in enumerate(rates):
        if earlier := next((r for r in rates[:i] if r.state == rate.state), None):
            raise rate.statement.tokens[0].error(
                f"There are two equations for {rate.state}; the first is on line {earlier.statement.line}. "
                "Remove or correct one."
            )
    reader = _Reader(rates, around)
    equations = []
    for rate in rates:
        statement = rate.statement
        left, right = reader.read(statement.sides[0]), reader.body(statement)
        named = [t.text for s in reader.definitions(right.text) for t in s.tokens]
        if any("matrix}" in text for text in [*named, *(t.text for t in statement.tokens)]):
            raise right.error("A system in vector form is not read. Write one equation for each state.")
        scope.check_right_side(right, reader.states, any(t.text == r"\partial" for t in statement.sides[0]))
        equations.append((reader.expression(left), reader.expression(right)))
    rhs = _explicit(equations, reader, first)
    values, initial, assumptions = _side_facts(reader, rhs)
    symbols = {s for f in rhs.values() for s in f.free_symbols} | set(rhs)
    # A calligraphic letter keeps a mark only where the plain letter is in use too.
    plainer = {s: t for s in symbols if (t := sp.Symbol(re.sub(r"_cal\b|_cal(?=_)", "", s.name))) not in symbols}
    try:
        model = Model(
            {plainer.get(x, x): f.xreplace(plainer) for x, f in rhs.items()},
            [c.xreplace(plainer) for c in assumptions],
            real=around.real,
            values={plainer.get(s, s): v for s, v in values.items()},
            initial={plainer.get(s, s): v for s, v in initial.items()},
        )
    except InputError as error:
        raise first.error(error.problem) from None
    model.warnings = [*reader.conventions.warnings, *_doubts(model, reader)]
    return model


def _explicit(equations: list[tuple[sp.Expr, sp.Expr]], reader: _Reader, first: Token) -> dict[sp.Symbol, sp.Expr]:
    """Solve for the derivatives, which may stand on the right or carry a factor."""
    unknowns, states = list(reader.rates.values()), [sp.Symbol(name) for name in reader.states]
    solved = {}
    for u, (left, right) in zip(unknowns, equations):
        scale = left.diff(u)
        if scale != 0 and not scale.has(*unknowns) and not right.has(u):
            solved[u] = right if left == u else (right - left.xreplace({u: sp.S.Zero})) / scale
    for _ in range(len(unknowns) if len(solved) == len(unknowns) else 0):
        ready = {u: f for u, f in solved.items() if not f.has(*unknowns)}
        if len(ready) == len(unknowns):
            return dict(zip(states, solved.values()))
        solved = {u: f.xreplace(ready) for u, f in solved.items()}
    residuals = sp.Matrix([left - right for left, right in equations])
    matrix = residuals.jacobian(unknowns)
    result = (
        None if matrix.has(*unknowns) else solve_linear(matrix, -residuals.xreplace(dict.fromkeys(unknowns, sp.S.Zero)))
    )
    if result is None:
        raise first.error("The equations cannot be solved for their derivatives. Write each as x' = ...")
    return dict(zip(states, result))


def _side_facts(reader: _Reader, rhs: dict[sp.Symbol, sp.Expr]) -> tuple[dict, dict, list[sp.Basic]]:
    around = reader.around
    parameters = {s for f in rhs.values() for s in f.free_symbols} - set(rhs)
    values: dict[sp.Symbol, sp.Expr] = {}
    initial: dict[sp.Symbol, sp.Expr] = {}
    assumptions = [reader.condition(reader.read(s.tokens)) for s in around.assume]
    for statement in around.beside:
        if id(statement) in reader.used:
            continue
        try:
            if not _take(statement, reader, parameters, values, initial, assumptions):
                raise statement.tokens[0].error(
                    "This is no equation for a rate, definition, value or range. "
                    "Write x' = ..., or start a comment with #."
                )
        except InputError:
            if around.strict:
                raise
            reader.conventions.warn(
                f"Line {statement.line}: {statement.text[:80]} stands beside the equations and was not used."
            )
    for statement in around.elsewhere:
        name = defined_name(statement)
        if name and sp.Symbol(name) in parameters and _CONSTANT.fullmatch(spelled(statement.sides[-1])):
            with suppress(InputError):  # The value is optional, so one that is not read leaves its parameter symbolic.
                if (value := reader.expression(reader.read(statement.sides[-1]))).is_Rational:
                    values.setdefault(sp.Symbol(name), value)
    return values, initial, assumptions


def _take(
    statement: Statement,
    reader: _Reader,
    parameters: set[sp.Symbol],
    values: dict,
    initial: dict,
    assumptions: list[sp.Basic],
) -> bool:
    """Record what a statement beside the equations says. False if it is not understood."""
    text, left = spelled(statement.tokens), statement.left
    if re.fullmatch(rf"\\?{reader.time}(>=?0|\\in.*)", text):
        return True
    if match := re.fullmatch(r"(.+?)\((?:0|t_0|t_\{0\})\)(=|>=?).*", text):
        if left is not None and left.kind == "call" and left.text in reader.states:
            value = reader.expression(reader.read(statement.sides[-1])) if not re.search("[<>]", text) else sp.nan
            initial |= {sp.Symbol(left.text): value} if value.is_Rational else {}
        return match[2] != "=" or (left is not None and left.text in reader.states)
    if name := defined_name(statement):
        value = (
            reader.expression(reader.body(statement))
            if left and left.kind == "name" and name not in reader.states
            else sp.nan
        )
        if sp.Symbol(name) not in parameters or value.free_symbols or value is sp.nan:
            reader.conventions.warn(
                f"Line {statement.line}: {name} is not used as a parameter of the model, so this has no effect."
            )
            return name not in reader.states
        for side in statement.sides[:-1]:
            symbol = reader.expression(reader.read(side))
            if values.setdefault(symbol, value) != value:
                raise statement.tokens[0].error(f"{symbol} has two values. Remove one.")
        return True
    if interval := re.fullmatch(rf"(.+)\\in([(\[])({_NUMBER}),({_NUMBER})([)\]])", text):
        names = reader.read(statement.tokens[: [t.text for t in statement.tokens].index(r"\in")])
        for s in map(reader.expression, names.args if names.kind == "tuple" else [names]):
            low, high = (sp.Rational(interval[k]) for k in (3, 4))
            assumptions += (
                [
                    relation(s, POSITIVE if interval[2] == "(" else NONNEGATIVE, low),
                    relation(s, NEGATIVE if interval[5] == ")" else NONPOSITIVE, high),
                ]
                if s in parameters
                else []
            )
        return True
    node = reader.read(statement.tokens)
    items = list(node.args) if node.kind == "tuple" else [node]
    if items[-1].kind != "relation" or "=" in items[-1].operators:
        return False
    for item in items:
        condition = reader.condition(item if item.kind == "relation" else items[-1].having(0, item))
        for part in conjuncts(condition):
            default = (
                part.args
                and part.rel_op == ">"
                and evident_sign(part.lhs - part.rhs, dict.fromkeys(part.free_symbols, POSITIVE)) == POSITIVE
            )
            if part.free_symbols <= parameters and not default:
                assumptions.append(part)
            elif not default and not (
                part.lhs.name in reader.states if part.lhs.is_Symbol and part.rhs == 0 else False
            ):
                return False
    return True


def _doubts(model: Model, reader: _Reader) -> list[str]:
    doubts = [
        f"Line {s.line}: the definition of {str(defined_name(s)).removesuffix('_cal')} is substituted."
        for s in reader.used.values()
        if not reader.around.strict
    ]
    states = "|".join(map(re.escape, reader.states))
    known = "|".join(re.escape(s.name) for s in [*model.states, *model.parameters])
    greek = "|".join(LETTER_COMMANDS)
    for p in model.parameters:
        if re.fullmatch(r"N(_\w+)?", p.name) and len(model.states) > 1:
            doubts.append(
                f"{p} is never defined, so it is taken as a parameter. "
                f"If it is a total, add its definition, as in {p} = {' + '.join(reader.states[:3])}."
            )
        elif (
            not reader.latex
            and re.fullmatch(rf"(?:{known}|{greek}|[a-z])(?:{states})+", p.name)
            and p.name not in LETTER_COMMANDS
            and len(p.name) < 20
        ):
            doubts.append(f"{p} is read as one name. For a product, write * between its factors.")
    return doubts
