"""SBML files, through libSBML. A species is a concentration unless the file gives it in amounts."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import sympy as sp

from ..algebra.signs import RELATIONS, relation
from ..analysis.model import Model
from ..errors import MAX_DEGREE, MAX_NESTING, InputError
from ..notation import fresh_name
from . import scope
from .source import Source

_OPERATIONS: dict[str, Callable[..., sp.Basic]] = {
    "PLUS": sp.Add,
    "TIMES": sp.Mul,
    "MINUS": lambda a, b=None: -a if b is None else a - b,
    "DIVIDE": lambda a, b: a / b,
    "FUNCTION_ROOT": lambda n, x=None: sp.sqrt(n) if x is None else x ** (1 / n),
    "FUNCTION_LOG": lambda base, x=None: sp.log(base, 10) if x is None else sp.log(x) / sp.log(base),
    "FUNCTION_PIECEWISE": lambda *a: sp.Piecewise(*zip(a[::2], [*a[1::2], sp.true]), evaluate=False),
    **{
        "FUNCTION_LN": sp.log,
        "FUNCTION_EXP": sp.exp,
        "FUNCTION_ABS": sp.Abs,
        "FUNCTION_MIN": sp.Min,
        "FUNCTION_MAX": sp.Max,
    },
    **{"FUNCTION_SIN": sp.sin, "FUNCTION_COS": sp.cos, "FUNCTION_TANH": sp.tanh},
    **{"LOGICAL_AND": sp.And, "LOGICAL_OR": sp.Or, "LOGICAL_NOT": sp.Not},
    **{
        "CONSTANT_E": lambda: sp.E,
        "CONSTANT_PI": lambda: sp.pi,
        "CONSTANT_TRUE": lambda: sp.true,
        "CONSTANT_FALSE": lambda: sp.false,
    },
}
_COMPARISONS = {"EQ": "==", "NEQ": "!=", "LT": "<", "LEQ": "<=", "GT": ">", "GEQ": ">="}


def _number(value: float) -> sp.Expr:
    return sp.Rational(Fraction(repr(value))) if math.isfinite(value) else sp.nan


class _Reader:
    def __init__(self, library: Any, model: Any, file: str) -> None:
        self.model, self.file = model, file
        self.kinds = {getattr(library, name): name[4:] for name in dir(library) if name.startswith("AST_")}
        self.assigned = {r.getVariable(): r for r in model.getListOfRules() if r.isAssignment()}
        self.driven = {r.getVariable(): r for r in model.getListOfRules() if r.isRate()}
        self.taken = {
            e.getId()
            for e in model.getListOfAllElements()
            if e.getElementName() != "localParameter" and not _is_local(e)
        }
        self.values: dict[sp.Symbol, sp.Expr] = {}
        self.known: dict[str, sp.Expr] = {}
        self.steps = 0

    def error(self, problem: str, element: Any) -> InputError:
        return InputError(
            problem, file=self.file, line=element.getLine(), column=element.getColumn() if element.getLine() else 0
        )

    def math(self, node: Any, element: Any, local: dict[str, sp.Expr], depth: int = 0) -> sp.Expr:
        self.steps += 1
        if node is None:
            raise self.error(f"This {element.getElementName()} has no formula. Add one.", element)
        if depth > 4 * MAX_NESTING or self.steps > 200_000:
            raise self.error(
                "The formulas are circular or nested too deeply. Simplify the rules and functions.", element
            )
        kind = self.kinds.get(node.getType(), "UNKNOWN")
        if kind in ("NAME_TIME", "FUNCTION_DELAY"):
            raise self.error(scope.TIME if kind == "NAME_TIME" else scope.DELAY, element)
        if node.isNumber():
            if kind == "REAL_E" and abs(node.getExponent()) < 400:
                return _number(node.getMantissa()) * sp.Integer(10) ** node.getExponent()
            return (
                sp.Rational(node.getNumerator(), node.getDenominator())
                if kind == "RATIONAL"
                else _number(node.getValue())
            )
        if kind == "NAME":
            return local[node.getName()] if node.getName() in local else self.name(node.getName(), element, depth)
        args = [self.math(node.getChild(i), element, local, depth + 1) for i in range(node.getNumChildren())]
        if kind == "FUNCTION" and (function := self.model.getFunctionDefinition(node.getName())):
            names = [function.getArgument(i).getName() for i in range(function.getNumArguments())]
            return self.math(function.getBody(), function, dict(zip(names, args)), depth + 3)
        try:
            if kind.startswith("RELATIONAL_"):
                return sp.And(*(relation(a, RELATIONS[_COMPARISONS[kind[11:]]], b) for a, b in zip(args, args[1:])))
            if kind in ("POWER", "FUNCTION_POWER") and not (args[1].is_Rational and abs(args[1]) > MAX_DEGREE):
                return args[0] ** args[1]
            return _OPERATIONS[kind](*args)
        except (KeyError, TypeError, ValueError, IndexError, AttributeError):
            raise self.error(
                f"The function {node.getName() or kind.lower()} is not supported, or not with these "
                "arguments. Rewrite the formula.",
                element,
            ) from None

    def name(self, name: str, element: Any, depth: int) -> sp.Expr:
        if name not in self.known:
            if name in self.assigned:
                self.known[name] = self.math(self.assigned[name].getMath(), self.assigned[name], {}, depth + 3)
            elif reaction := self.model.getReaction(name):
                self.known[name] = self.velocity(reaction, depth + 3)
            elif self.model.getElementBySId(name) is None:
                raise self.error(f"{name} is used but never declared. Declare it as a species or parameter.", element)
            else:
                self.known[name] = sp.Symbol(name)
        return self.known[name]

    def velocity(self, reaction: Any, depth: int = 0) -> sp.Expr:
        law = reaction.getKineticLaw()
        if law is None or reaction.getFast():
            raise self.error(
                f"The reaction {reaction.getId()} is fast or has no kinetic law, which is not supported. "
                "Give it a rate.",
                reaction,
            )
        local = {}
        for parameter in law.getListOfParameters() or law.getListOfLocalParameters():
            symbol = local[parameter.getId()] = sp.Symbol(
                fresh_name(f"{parameter.getId()}_{reaction.getId()}", self.taken)
            )
            self.values[symbol] = _number(parameter.getValue())
        return self.math(law.getMath(), law, local, depth)

    def start(self, name: str, depth: int = 0) -> sp.Expr:
        """The value at time zero, or nan."""
        if depth > MAX_NESTING:
            return sp.nan
        if assignment := self.model.getInitialAssignment(name):
            formula = self.math(assignment.getMath(), assignment, {})
            return formula.xreplace({s: self.start(s.name, depth + 1) for s in formula.free_symbols})
        if species := self.model.getSpecies(name):
            size = self.name(species.getCompartment(), species, 0)
            size = size.xreplace({s: self.start(s.name, depth + 1) for s in size.free_symbols})
            if species.isSetInitialAmount():
                return _number(species.getInitialAmount()) / (1 if self.in_amounts(species) else size)
            return (
                _number(species.getInitialConcentration()) * (size if self.in_amounts(species) else 1)
                if species.isSetInitialConcentration()
                else sp.nan
            )
        if compartment := self.model.getCompartment(name):
            return _number(compartment.getSize()) if compartment.isSetSize() else sp.S.One
        if parameter := self.model.getParameter(name):
            return _number(parameter.getValue()) if parameter.isSetValue() else sp.nan
        return sp.nan

    def in_amounts(self, species: Any) -> bool:
        compartment = self.model.getCompartment(species.getCompartment())
        return bool(
            species.getHasOnlySubstanceUnits() or compartment is None or compartment.getSpatialDimensionsAsDouble() == 0
        )

    def stoichiometry(self, reference: Any) -> sp.Expr:
        if reference.isSetStoichiometryMath():
            return self.math(reference.getStoichiometryMath().getMath(), reference, {})
        if reference.getId() in self.assigned or reference.getId() in self.driven:
            return self.name(reference.getId(), reference, 0)
        if reference.isSetId() and self.model.getInitialAssignment(reference.getId()):
            return self.start(reference.getId())
        value = _number(reference.getStoichiometry())
        return sp.S.One if value is sp.nan else value

    def rates(self) -> dict[sp.Symbol, sp.Expr]:
        flows: dict[str, list[sp.Expr]] = {}
        for reaction in self.model.getListOfReactions():
            for sign, references in ((-1, reaction.getListOfReactants()), (1, reaction.getListOfProducts())):
                for reference in references:
                    self.name(reference.getSpecies(), reference, 0)
                    velocity = (
                        self.name(reaction.getId(), reaction, 0) if reaction.isSetId() else self.velocity(reaction)
                    )
                    flows.setdefault(reference.getSpecies(), []).append(sign * self.stoichiometry(reference) * velocity)
        rates = {}
        for species in self.model.getListOfSpecies():
            name, size = species.getId(), sp.S.One
            if not self.in_amounts(species) and name not in self.assigned and name not in self.driven:
                size = self.name(species.getCompartment(), species, 0)
                if any(s.name in self.driven or self.model.getSpecies(s.name) for s in size.free_symbols):
                    raise self.error(
                        "A compartment whose size changes is not supported. Give its species in amounts.", species
                    )
            if name in self.driven:
                rates[sp.Symbol(name)] = self.math(self.driven[name].getMath(), self.driven[name], {})
            elif name in flows and not (
                species.getBoundaryCondition() or species.getConstant() or name in self.assigned
            ):
                factor = species.getConversionFactor() or self.model.getConversionFactor()
                scale = (self.name(factor, species, 0) if factor else 1) / size
                rates[sp.Symbol(name)] = sp.Add(*(flow * scale for flow in flows[name]))
        return rates | {
            sp.Symbol(n): self.math(r.getMath(), r, {}) for n, r in self.driven.items() if sp.Symbol(n) not in rates
        }


def _is_local(element: Any) -> bool:
    return (
        element.getElementName() == "parameter"
        and element.getParentSBMLObject().getParentSBMLObject().getElementName() == "kineticLaw"
    )


def sbml_model(source: Source) -> Model:
    try:
        import libsbml
    except ImportError:
        raise InputError(
            'Reading SBML needs libSBML. Install it with: pip install "symbolic-stability[sbml]"', file=source.file
        ) from None
    _check_shape(source)
    body = re.sub(r"\A\s*<\?xml[^>]*\?>", "", source.text)
    document = libsbml.readSBMLFromString('<?xml version="1.0" encoding="UTF-8"?>' + body)
    problems = [
        document.getError(i)
        for i in range(document.getNumErrors())
        if document.getError(i).getSeverity() >= libsbml.LIBSBML_SEV_ERROR
    ]
    model = document.getModel()
    if model is None or any(p.isXML() or p.isFatal() for p in problems):
        detail = problems[0].getShortMessage() if problems else "it has no model"
        raise InputError(
            f"This is not valid SBML: {detail}. Export it again.",
            file=source.file,
            line=problems[0].getLine() if problems else 0,
        )
    reader = _Reader(libsbml, model, source.file)
    if model.getNumEvents():
        raise reader.error(scope.EVENT, model.getEvent(0))
    for rule in (r for r in model.getListOfRules() if r.isAlgebraic()):
        raise reader.error("Algebraic rules are not supported. Solve it, and write it as an assignment rule.", rule)
    for package in ("comp", "fbc", "qual", "spatial", "multi", "distrib", "arrays"):
        if re.search(rf"{package}:required\s*=\s*.true", source.text):
            raise reader.error(f"The SBML package {package} is not supported. Export the model as core SBML.", model)
    rates = reader.rates()
    if not rates:
        raise reader.error("No species or parameter changes in this model. Add reactions or rate rules.", model)
    symbols = set(rates) | {s for f in rates.values() for s in f.free_symbols}
    numbers = {s: reader.values[s] if s in reader.values else reader.start(s.name) for s in sorted(symbols, key=str)}
    numbers = {s: v for s, v in numbers.items() if not v.has(sp.nan, sp.zoo)}
    try:
        result = Model(
            rates,
            real=[s for s, v in numbers.items() if v.is_negative],
            values={s: v for s, v in numbers.items() if s not in rates},
            initial={s: v for s, v in numbers.items() if s in rates},
            name=model.getName() or model.getId(),
        )
    except InputError as error:
        raise error.in_file(source.file) from None
    result.warnings += [f"Line {p.getLine()}: libSBML reports an error: {p.getShortMessage()}." for p in problems[:3]]
    return result


def _check_shape(source: Source) -> None:
    """Refuse what would exhaust libSBML's recursive reader before it could report anything."""
    if (entity := source.text.find("<!ENTITY")) >= 0:
        raise source.error("XML entities are not read. Export the model again without them.", entity)
    depth = 0
    for tag in re.finditer(r"<(/?)[A-Za-z][^<>]*?(/?)>", source.text):
        depth += -1 if tag[1] else 0 if tag[2] else 1
        if depth > 4 * MAX_NESTING:
            raise source.error(
                f"The XML is nested more than {4 * MAX_NESTING} deep. Simplify its formulas.", tag.start()
            )
