"""One equilibrium, or one family of them, with everything about it computed when first asked for."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, wraps
from typing import Any, TypeVar

import sympy as sp

from .. import budget
from ..algebra import reals
from ..algebra.conditions import as_conjunction, shortened
from ..algebra.descartes import sign_cases
from ..algebra.hurwitz import RouthTable, routh_table
from ..algebra.kernels import coefficients_in, normal_form, substitute
from ..algebra.points import isolating_interval
from ..algebra.region import QUICK, Decision, Region, SinglePoint, sides
from ..algebra.ring import size
from ..algebra.signs import ANY, NEGATIVE, NONNEGATIVE, NONZERO, POSITIVE, ZERO, conjuncts, evident_sign, relation
from ..algebra.systems import Solution, at_values
from ..errors import InputError
from .display import latex, typeset
from .field import VectorField
from .integrals import conserved_totals, regular_integral
from .kinds import TYPES, spectral_property
from .linearisation import Linearisation, NoJacobian
from .quadratics import QuadraticRoot
from .spectrum import Spectrum, spectrum
from .stability import Stability, simplest_form, stability

T = TypeVar("T")
_LONG_CONDITION = 25
_SIMPLE = 3  # A coordinate this short, such as K or b/d, is written out wherever it occurs.


def _lazy(method: Callable[[Any], T]) -> cached_property[T]:
    @wraps(method)
    def within_budget(self: Any) -> T:
        with self.field.step():
            return method(self)

    return cached_property(within_budget)


def _linear(method: Callable[[Any], T]) -> cached_property[Any]:
    """A lazy property that is None where the field has no Jacobian."""

    @wraps(method)
    def if_differentiable(self: Any) -> T | None:
        return method(self) if self.differentiable else None

    return _lazy(if_differentiable)


class Equilibrium:
    """An equilibrium of a model.

    `point`, `exists`, `jacobian`, `charpoly`, `eigenvalues`, `routh_hurwitz`, `descartes`, `stable` and `types` are
    in the model's parameters. Where there is no closed form they also hold `unknowns`, which satisfy `equations`.
    `short_exists`, `short_jacobian` and `short_stable` say the same in the abbreviations of `let`, such as x*.
    """

    def __init__(
        self,
        field: VectorField,
        solution: Solution,
        root: QuadraticRoot | None = None,
        numbers: dict[sp.Symbol, sp.Expr] | None = None,
        alone: bool = True,
    ) -> None:
        self.field, self.solution, self.root, self.numbers = field, solution, root, numbers
        self.alone = alone  # No other solution has the same zero coordinates.
        self.label = ""
        self.regime: sp.Basic = sp.true
        self.on_switch = self.kinked = False
        implicit = solution.unknowns if root is None else []
        # An unknown coordinate goes by its state's own symbol, so that the caller can substitute for it.
        self.unstarred = {star: x for x, star in field.stars.items() if star in implicit}
        self.unknowns = tuple(self.unstarred.get(u, u) for u in implicit)
        self.equations = tuple(substitute(e, self.unstarred) for e in solution.equations if implicit)
        values = {x: solution.values[star] for x, star in field.stars.items()}
        self.coordinates = {
            x: v if size(v) <= _SIMPLE and not v.has(*solution.unknowns) else field.stars[x] for x, v in values.items()
        }
        self._formulas = {field.stars[x]: field.oriented(v) for x, v in values.items() if v != self.coordinates[x]}

    @property
    def dimension(self) -> int:
        """0 for an isolated equilibrium, 1 for a line or curve of them, and so on."""
        return len(self.unknowns) - len(self.equations)

    @property
    def is_numeric(self) -> bool:
        return self.numbers is not None

    @cached_property
    def definitions(self) -> dict[sp.Symbol, sp.Expr]:
        """The starred coordinates, each in terms of earlier ones."""
        if self.root is None:
            return dict(self._formulas)
        if size(self.root.discriminant) <= 14:
            return {self.root.unknown: self.root.value(), **self._formulas}
        name = self.field.fresh("Delta")
        return {name: self.root.discriminant, self.root.unknown: self.root.value(name), **self._formulas}

    @property
    def let(self) -> dict[sp.Symbol, sp.Expr]:
        """Every abbreviation that the short forms use, each in terms of earlier ones."""
        return self.definitions | (self.test.names if self.test else {})

    @cached_property
    def _expansions(self) -> dict[sp.Symbol, sp.Expr]:
        result = dict(self.unstarred)
        if self.numbers and self.root is None:
            result = {u: reals.closed_form(self.numbers[u]) for u in self.solution.unknowns}
        for name, formula in self.definitions.items():
            result[name] = substitute(formula, result) if result.keys() & formula.free_symbols else formula
        return result

    def expand(self, short: Any) -> Any:
        """A formula with the abbreviations written out. Raises OutOfBudget if it would be too long to handle."""
        if (test := vars(self).get("test")) and test.names:
            short = substitute(short, test.names)
        if not (used := short.free_symbols & self._expansions.keys()):
            return short
        limit = 10 * (self.field.budget or budget.current()).terms
        if size(short) * max(size(self._expansions[s]) for s in used) > 4 * limit:
            raise budget.OutOfBudget(f"written out, this has over {limit} symbols; use its short form with `let`")
        return substitute(short, self._expansions)

    @cached_property
    def point(self) -> dict[sp.Symbol, sp.Expr]:
        return {x: self._expansions.get(value, value) for x, value in self.coordinates.items()}

    @cached_property
    def _signs(self) -> dict[sp.Symbol, int]:
        """Of the states. One cannot be zero here if it would then have an inflow."""
        field, zero = self.field, {x: sp.S.Zero for x, value in self.coordinates.items() if value == 0}
        signs = dict(field.signs)
        for x, star in field.stars.items():
            signs[x] &= NONZERO if signs[x] != ANY and star in self.solution.nonzero else ANY
        for x in (x for x in field.states if signs[x] == NONNEGATIVE and x not in zero):
            rate = field.rhs[x].xreplace(zero | {x: sp.S.Zero})
            signs[x] = POSITIVE if not rate.has(sp.nan, sp.zoo) and evident_sign(rate, signs) == POSITIVE else signs[x]
        return signs

    @cached_property
    def _own_equations(self) -> list[sp.Basic]:
        selector = [self.root.selector] if self.root else []
        return [*(relation(e, ZERO) for e in self.solution.equations), *selector]

    @cached_property
    def admissibility(self) -> sp.Basic:
        """What must hold of a real solution of the equations, in the parameters and the solution's unknowns."""
        values = {x: self.solution.values[star] for x, star in self.field.stars.items()}
        parts = [*self.solution.conditions, *(substitute(c, values) for c in self.field.constraints)]
        for x, value in values.items():
            if value != 0:
                parts.append(relation(value, self._signs[x]))
                if self._signs[x] != POSITIVE:
                    parts.append(relation(sp.fraction(value)[1], NONZERO))
            elif self._signs[x] == POSITIVE:
                return sp.false
        signs = self.field.parameter_signs
        wanted = {">": POSITIVE, ">=": NONNEGATIVE, "!=": NONZERO}
        return sp.And(
            *(
                c
                for c in parts
                if not (c.is_Relational and c.rhs == 0 and not evident_sign(c.lhs, signs) & ~wanted.get(c.rel_op, 0))
            )
        )

    @cached_property
    def region(self) -> Region:
        """The parameters and coordinates at which this equilibrium exists."""
        return self.open_region if self.numbers is None else SinglePoint(self.numbers)

    @cached_property
    def open_region(self) -> Region:
        """The same region by equations and inequalities, to which further variables can be added."""
        field = self.field
        stars = {star: self._signs[x] for x, star in field.stars.items() if self.coordinates[x] == star}
        conditions = [*field.admissible.conditions, *(substitute(c, self.coordinates) for c in field.constraints)]
        conditions += [relation(v, self._signs[x]) for x, v in self.coordinates.items() if v != 0 and v not in stars]
        if self.alone and not self.solution.signs:
            # The model's own equations are linear in more parameters than the eliminated ones are.
            conditions += [relation(at_values(f, self.coordinates, field.signs), ZERO) for f in field.rhs.values()]
            conditions += [self.root.selector] if self.root else []
        else:
            conditions += [
                *self._own_equations,
                *(relation(s, ZERO, v) for s, v in self._formulas.items()),
                *self.solution.conditions,
            ]
        conditions += [
            c
            for u, (low, high) in self.isolation.items()
            for c in (relation(u, POSITIVE, low), relation(u, NEGATIVE, high))
        ]
        return Region(field.parameter_signs | stars | self.solution.signs, conditions, [*stars, *self.solution.signs])

    @cached_property
    def isolation(self) -> dict[sp.Symbol, tuple[sp.Expr, sp.Expr]]:
        """When every parameter is set, a narrow interval around each unknown that tells this root from the others."""
        if self.numbers is None or self.root is not None:
            return {}
        return {u: isolating_interval(self.solution, k, self.numbers) for k, u in enumerate(self.solution.unknowns)}

    @_lazy
    def _existence(self) -> tuple[sp.Basic, sp.Basic]:
        """The shortest condition found, and one that is free of square roots."""
        if self.numbers is not None:
            return sp.true, sp.true
        admissible, condition = self.field.admissible, self.admissibility
        if not self.solution.unknowns:
            return (shortened(condition, admissible),) * 2
        signs = admissible.signs | dict.fromkeys(self.solution.unknowns, ANY)
        roots = Region(signs, [*admissible.conditions, *self._own_equations], self.solution.unknowns)
        own = sp.And(*(relation(u, self.region.signs[u]) for u in self.solution.unknowns))
        narrow = Region(
            signs | {u: self.region.signs[u] for u in self.solution.unknowns}, roots.conditions, roots.dependent
        )
        condition = shortened(condition, narrow)
        if self.root is None:
            return (own & condition,) * 2
        condition &= shortened(own, roots.where(condition))
        local = [c for c in conjuncts(condition) if c.has(self.root.unknown)]
        others = [c for c in conjuncts(condition) if c not in local]
        real = shortened(sp.And(self.root.is_real, relation(self.root.a, NONZERO), *others), admissible)
        condition = sp.And(*local)
        try:
            with budget.step(share=0.3):
                exact = real & self.root.without_root(condition)
                plain = as_conjunction(exact, admissible) if local else real
        except budget.OutOfBudget:
            return (real & condition,) * 2
        if plain is not None and size(plain) <= size(real & condition) + size(self.root.value()):
            return plain, plain
        name = next(iter(self.definitions))
        if name != self.root.unknown and size(real) > _LONG_CONDITION:
            rest = shortened(real, admissible.where(self.root.is_real))
            real = rest & relation(name, NONNEGATIVE if self.root.side > 0 else POSITIVE) if rest != real else real
        return real & condition, exact

    @property
    def short_exists(self) -> sp.Basic:
        return self._existence[0]

    @property
    def polynomial_exists(self) -> sp.Basic:
        return self._existence[1]

    @cached_property
    def exists(self) -> sp.Basic:
        return self.expand(self.short_exists)

    @cached_property
    def collected(self) -> list[sp.Expr]:
        """The defining equations in starred coordinates, each by powers of its unknown where it is a polynomial."""
        pairs = zip(
            self.solution.equations,
            [*self.solution.unknowns, *self.solution.unknowns[-1:] * len(self.solution.equations)],
        )
        tables = [(equation, u, self._terms(equation, u)) for equation, u in pairs]
        return [
            sp.Add(*(c * u**k for k, c in enumerate(reversed(terms)))) if terms else equation
            for equation, u, terms in tables
        ]

    def _terms(self, equation: sp.Expr, unknown: sp.Symbol) -> list[sp.Expr] | None:
        terms = coefficients_in(equation, unknown)
        return (
            [normal_form(-c) for c in terms]
            if terms and evident_sign(terms[0], self.field.signs) == NEGATIVE
            else terms
        )

    def approximately(self, expressions: list[sp.Expr]) -> list[float]:
        return [reals.approximate(e, self.numbers) for e in expressions]

    @_lazy
    def root_cases(self) -> sp.Tuple:
        """Descartes' rule for the first of the polynomial equations that define the point."""
        solution = self.solution
        terms = self._terms(solution.equations[0], solution.unknowns[0]) if solution.equations else None
        if terms is None or self.dimension:
            return sp.Tuple()
        admissible = self.field.admissible
        return sign_cases(terms, admissible.sign, lambda c: not admissible.where(c).is_empty(QUICK))

    @cached_property
    def linearisation(self) -> Linearisation:
        explicit = {s: v for s, v in self._formulas.items() if not v.has(*self.solution.unknowns)}
        return Linearisation(self.field, self.coordinates, self.region, explicit)

    @_lazy
    def differentiable(self) -> bool:
        try:
            entries = self.linearisation.matrix
            for entry in entries if self.numbers is not None else []:
                reals.sign(entry, self.numbers)
        except (NoJacobian, reals.Undefined):
            return False
        return not self.kinked

    @_linear
    def short_jacobian(self) -> sp.ImmutableMatrix:
        return self.linearisation.matrix

    @_linear
    def jacobian(self) -> sp.ImmutableMatrix:
        return self.linearisation.matrix.applyfunc(self.expand)

    @property
    def variable(self) -> sp.Symbol:
        """The variable of `charpoly`: lambda, unless the model uses that name."""
        return self.field.eigenvariable

    @_linear
    def charpoly(self) -> sp.Expr:
        return self.expand(self.linearisation.charpoly)

    @_linear
    def eigenvalues(self) -> sp.Tuple:
        """The eigenvalues that have a closed form, with repeats."""
        return sp.Tuple(*(self.expand(root) for factor in self.linearisation.factors for root in factor.roots))

    @_linear
    def routh_hurwitz(self) -> sp.Tuple:
        """The Routh-Hurwitz inequalities of every factor of `charpoly`, with none dropped."""
        return sp.Tuple(*(relation(self.expand(q), POSITIVE) for q in self.linearisation.routh_hurwitz()))

    @_linear
    def routh_table(self) -> RouthTable:
        """Routh's table of the whole characteristic polynomial, in the abbreviations of `let`."""
        signs = {POSITIVE: 1, ZERO: 0, NEGATIVE: -1}
        return routh_table(self.linearisation.coefficients, lambda entry: signs.get(self.region.sign(entry)))

    @_linear
    def short_descartes(self) -> sp.Tuple:
        terms = [c if size(c) > 200 else self.linearisation.shortest(c) for c in self.linearisation.coefficients]
        return sign_cases(terms, self.region.sign, lambda c: not self.region.where(c).is_empty(QUICK))

    @_linear
    def descartes(self) -> sp.Tuple:
        """For each sign case of `charpoly`: its `condition`, and the numbers of `positive` and `negative` real roots
        allowed.
        """
        return sp.Tuple(*(type(case)(self.expand(case[0]), *case[1:]) for case in self.short_descartes))

    @_linear
    def test(self) -> Stability:
        return stability(self.linearisation)

    @property
    def short_stable(self) -> sp.Basic | None:
        if self.numbers is not None and self.spectrum:
            return sp.S(self.spectrum.stability == "stable")
        return self.test.condition if self.test else None

    @cached_property
    def stable(self) -> sp.Basic | None:
        """Given that it exists, the condition for every eigenvalue to have a negative real part."""
        short = self.short_stable
        return None if short is None else self.expand(short)

    def _stable_apart_from(self, neutral: int) -> sp.Basic:
        test = stability(self.linearisation, neutral)
        return self.expand(substitute(test.condition, test.names))

    @_linear
    def stable_in_level_set(self) -> sp.Basic:
        """The condition for stability among the states with the same conserved totals."""
        return self._stable_apart_from(len(conserved_totals(self.field)))

    @_linear
    def attracting(self) -> sp.Basic:
        """For a family, the condition for all eigenvalues across it to have negative real parts."""
        return self._stable_apart_from(self.dimension)

    @_lazy
    def centre_integral(self) -> sp.Expr | None:
        """The first integral that makes a linear centre here a true one, if one is found."""
        if len(self.field.states) != 2 or not self.differentiable or self.on_switch:
            return None
        region = self.region.where(spectral_property(self.linearisation, "linear centre").yes)
        return None if region.is_empty(QUICK) else regular_integral(self.field, self.coordinates, region)

    @_linear
    def short_types(self) -> dict[str, sp.Basic]:
        if self.numbers is not None:
            return {self.type: sp.true}
        linear, found = self.linearisation, {}
        if self.dimension:
            return {"non-hyperbolic": sp.true}
        fine = all(factor.degree <= 2 for factor in linear.factors)
        names = TYPES if fine else ("sink", "source", "saddle", "non-hyperbolic")
        for name in names:
            condition = self.test.condition if name == "sink" else spectral_property(linear, name).yes
            if name == "sink" or not self.region.where(condition).is_empty(QUICK):
                found[name] = condition if name == "sink" or not fine else simplest_form(linear, condition)
        if "non-hyperbolic" in found and self.centre_integral is not None:
            centre = spectral_property(linear, "linear centre").yes
            found["centre"] = simplest_form(linear, centre)
            found["non-hyperbolic"] = shortened(found["non-hyperbolic"] & sp.Not(centre), self.region)
        return {name: condition for name, condition in found.items() if condition is not sp.false}

    @_linear
    def types(self) -> dict[str, sp.Basic]:
        """Each type that was not ruled out, with its condition. With a cubic factor, nodes and foci are sinks or
        sources.
        """
        return {name: self.expand(condition) for name, condition in self.short_types.items()}

    def _exact_numbers(self) -> dict[sp.Symbol, sp.Expr]:
        if self.numbers is None:
            missing = ", ".join(map(str, self.field.parameters))
            raise InputError(
                f"Numbers need a value for {missing}. Call model.subs(...) first."
                if missing
                else "A family has no single value. Use its point."
            )
        return self.numbers

    @cached_property
    def values(self) -> dict[sp.Symbol, float]:
        """The coordinates, when every parameter is set."""
        return {x: reals.approximate(value, self._exact_numbers()) for x, value in self.coordinates.items()}

    @_linear
    def spectrum(self) -> Spectrum:
        """The numerical eigenvalues, when every parameter is set."""
        return spectrum(self.linearisation, self._exact_numbers())

    @property
    def stability(self) -> str:
        """stable, unstable, centre or non-hyperbolic, when every parameter is set."""
        if self.spectrum is None:
            return "non-hyperbolic"
        return (
            "centre" if self.spectrum.is_linear_centre and self.centre_integral is not None else self.spectrum.stability
        )

    @property
    def type(self) -> str:
        if self.spectrum is None:
            return "not differentiable"
        return "centre" if self.stability == "centre" else self.spectrum.type

    def holds(self, statement: sp.Basic) -> Decision:
        """Whether a relation in the states and parameters is true here, wherever this equilibrium exists.

        The answer has `holds` (True, False or None), and the `method` of proof or a `witness`.
        """
        if not isinstance(statement, sp.logic.boolalg.Boolean) or statement.is_Symbol:
            raise InputError(f"Give a SymPy relation, such as x < K or Eq(x, K), not {statement!r}.")
        statement = substitute(statement, self.field.fixed)
        for symbol in (s for side in sides(statement) for s in side.free_symbols):
            if symbol not in self.field.stars.values():
                self.field.symbol(symbol)
        at = self.coordinates | {self.field.stars[x]: value for x, value in self.coordinates.items()}
        with self.field.step():
            own = (
                self.region if self.numbers is not None else self.region.where(self.admissibility, *self._own_equations)
            )
            quick = self.region.prove(substitute(statement, at))
            decision = quick if quick else own.prove(substitute(statement, at), tidy=True)
        return decision.exported()

    def __repr__(self) -> str:
        shown = {x: f"{v:.6g}" for x, v in self.values.items()} if self.is_numeric and self.unknowns else self.point
        where = "".join(f", where {e} = 0" for e in self.equations if not self.is_numeric)
        return f"<Equilibrium {self.label}: {', '.join(f'{x} = {v}' for x, v in shown.items())}{where}>"

    def _repr_latex_(self) -> str:
        rows = [(latex(x), "=", v) for x, v in self.point.items()] + [("0", "=", e) for e in self.equations]
        conditions = [("exists", self.exists), ("stable", self.stable)]
        return typeset([*rows, *((rf"\text{{{name}}}", ":", c) for name, c in conditions if c is not None)])
