"""A vector field with the signs and assumptions under which it is studied."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property, wraps
from typing import Any, Self, TypeVar

import sympy as sp

from .. import budget as budgets
from ..algebra import reals
from ..algebra.kernels import normal_form, substitute
from ..algebra.region import Region
from ..algebra.ring import size, symbols_of
from ..algebra.signs import ANY, NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, RELATIONS, mask_of, opposite, relation
from ..errors import InputError, suggestion
from ..notation import ascii_name, fresh_name, spelling_key
from .validation import check_names, checked_conditions, checked_rhs, exact

T = TypeVar("T")


class VectorField:
    def __init__(
        self,
        rhs: Mapping[sp.Symbol, Any],
        assume: Any = (),
        *,
        real: Iterable[sp.Symbol] = (),
        values: Mapping[Any, Any] | None = None,
        initial: Mapping[Any, Any] | None = None,
        name: str = "",
        budget: budgets.Budget | None = None,
    ) -> None:
        """Declare x' = rhs[x] for each state x.

        Parameters are positive and states non-negative, except those in `real` and those that `assume` bounds
        otherwise, as h >= 0 does. `values` and `initial` are stored for simulation and leave the model symbolic.
        """
        self.rhs = checked_rhs(rhs)
        self.assumptions = checked_conditions(assume)
        self.name, self.budget = name, budget
        self.fixed: dict[sp.Symbol, sp.Expr] = {}
        self.unset: Any = self  # The model before any value in `fixed` was put in.
        self.warnings: list[str] = []
        self.states = tuple(self.rhs)
        self.parameters = tuple(s for s in symbols_of(*self.rhs.values()) if s not in self.rhs)
        check_names([*self.states, *self.parameters])
        self.real = tuple(self.symbol(s) for s in ([real] if isinstance(real, sp.Symbol | str) else real))
        for s in symbols_of(*self.assumptions):
            if self.symbol(s) != s:
                raise InputError(f"The assumption's {s} is not the model's {s}. Use the same SymPy symbol in both.")
        self.signs = {s: self._declared_sign(s) for s in (*self.states, *self.parameters)}
        self.assumptions += tuple(
            relation(s, NEGATIVE if s.is_negative else NONPOSITIVE) for s in self.signs if s.is_nonpositive
        )
        self.values, self.initial = self.assignment(values or {}), self.assignment(initial or {}, states=True)
        self.memo: dict[Any, Any] = {}
        if self.assumptions and self.domain.is_empty(0.1):
            raise InputError(
                "The assumptions contradict each other or the positivity of the parameters. "
                "Remove one, or list a name as real."
            )

    def _declared_sign(self, s: sp.Symbol) -> int:
        if s in self.real or s.is_nonpositive:
            return ANY
        for c in self.assumptions:
            if c.is_Relational and s in c.args and (bound := c.rhs if c.lhs == s else c.lhs).is_Rational and bound <= 0:
                mask = RELATIONS[c.rel_op] if c.lhs == s else opposite(RELATIONS[c.rel_op])
                if c.rel_op != "!=":
                    return mask if bound == 0 and mask in (POSITIVE, NONNEGATIVE) else ANY
        return NONNEGATIVE if s in self.rhs or (s.is_nonnegative and not s.is_positive) else POSITIVE

    def symbol(self, key: Any) -> sp.Symbol:
        """The model's own symbol for a symbol or a name."""
        known = (*self.states, *self.parameters)
        for spelling in (str, ascii_name, spelling_key):
            matches = [s for s in known if spelling(s.name) == spelling(str(key))]
            if len(matches) == 1:
                return matches[0]
        raise InputError(f"The model has no {key}. {suggestion(str(key), (ascii_name(s.name) for s in known))}")

    def parameter(self, key: Any) -> sp.Symbol:
        symbol = self.symbol(key)
        if symbol in self.rhs:
            raise InputError(
                f"{key} is a state, not a parameter. The parameters are {', '.join(map(str, self.parameters))}."
            )
        return symbol

    def state(self, key: Any) -> sp.Symbol:
        symbol = self.symbol(key)
        if symbol not in self.rhs:
            raise InputError(f"{key} is a parameter, not a state. The states are {', '.join(map(str, self.states))}.")
        return symbol

    def assignment(self, values: Mapping[Any, Any], states: bool = False) -> dict[sp.Symbol, sp.Expr]:
        find = self.state if states else self.parameter
        return {find(key): exact(value, f"The value of {key}") for key, value in values.items()}

    @contextmanager
    def step(self, share: float = 1.0) -> Iterator[None]:
        with budgets.step(self.budget, share):
            yield

    @cached_property
    def names(self) -> set[str]:
        return {ascii_name(s.name) for s in [*self.signs, *self.fixed]}

    def fresh(self, name: str) -> sp.Symbol:
        return sp.Symbol(fresh_name(name, self.names))

    @cached_property
    def stars(self) -> dict[sp.Symbol, sp.Symbol]:
        """The symbol x* for each state's value at an equilibrium."""
        return {x: self.fresh(f"{ascii_name(x.name)}_star") for x in self.states}

    @cached_property
    def eigenvariable(self) -> sp.Symbol:
        taken = {spelling_key(name) for name in self.names}
        return next((sp.Symbol(n) for n in ("lambda", "xi", "zeta", "z") if n not in taken), self.fresh("lambda"))

    @cached_property
    def parameter_signs(self) -> dict[sp.Symbol, int]:
        return {p: self.signs[p] for p in self.parameters}

    @cached_property
    def constraints(self) -> tuple[sp.Basic, ...]:
        """The assumptions that involve states."""
        return tuple(c for c in self.assumptions if c.has(*self.states))

    @cached_property
    def admissible(self) -> Region:
        """The admissible parameter values."""
        return Region(self.parameter_signs, [c for c in self.assumptions if c not in self.constraints])

    @cached_property
    def domain(self) -> Region:
        """The admissible states and parameters."""
        return Region(self.signs, self.assumptions, self.states)

    @cached_property
    def interior(self) -> Region:
        return Region(
            self.signs | {x: POSITIVE for x in self.states if self.signs[x] != ANY}, self.assumptions, self.states
        )

    def derived(self, rhs: Mapping[sp.Symbol, sp.Expr], assume: Iterable[sp.Basic] | None = None) -> Self:
        """Another field with the same signs, assumptions and budget, as far as they apply to it."""
        other = copy.copy(self)
        vars(other).clear()
        conditions = checked_conditions(list(self.assumptions if assume is None else assume))
        VectorField.__init__(other, rhs, name=self.name, budget=self.budget)
        # A parameter that is left only in the assumptions still ties the others together.
        extra = [s for s in symbols_of(*conditions) if s not in other.signs]
        other.parameters += tuple(extra)
        other.signs = {s: self.signs.get(s, NONNEGATIVE if s in rhs else POSITIVE) for s in [*other.signs, *extra]}
        other.assumptions, other.fixed, other.warnings = conditions, dict(self.fixed), list(self.warnings)
        other.real = tuple(s for s in self.real if s in other.signs)
        other.values, other.initial = (
            {s: v for s, v in d.items() if s in other.signs} for d in (self.values, self.initial)
        )
        return other

    def subs(self, values: Mapping[Any, Any] | None = None, **named: Any) -> Self:
        """The model with parameters set, or with a formula (a SymPy Lambda) for an unspecified function.

        It is solved afresh, so values at which a generic answer fails are no exception. A value may be zero or
        negative, but may not break an assumption.
        """
        given = {**(values or {}), **named}
        functions = {f: v for f, v in given.items() if isinstance(v, sp.Lambda)}
        spent = {ascii_name(s.name) for s in self.fixed}
        numbers = self.assignment(
            {k: v for k, v in given.items() if k not in functions and (str(k) not in spent or self._reset(k, v))}
        )
        key = ("subs", frozenset(numbers.items()), frozenset(functions.items()))
        if not numbers and not functions:
            return self
        if key not in self.memo:

            def put(e: sp.Basic) -> sp.Basic:
                for function, formula in functions.items():
                    e = e.replace(function, formula).doit()
                return substitute(e, numbers)

            for condition in self.assumptions:
                if not put(condition).free_symbols and reals.holds(put(condition), {}) is False:
                    raise InputError(
                        f"These values break the model's assumption {condition}. Change a value or drop the assumption."
                    )
            other = self.derived(
                {x: put(f) for x, f in self.rhs.items()}, [c for c in map(put, self.assumptions) if c.free_symbols]
            )
            other.fixed |= numbers
            other.unset = other if functions else self.unset
            other.warnings += [
                f"{s} is set to {v}, which is negative."
                for s, v in numbers.items()
                if v.is_Rational and mask_of(v) & NEGATIVE & ~self.signs[s]
            ]
            self.memo[key] = other
        return self.memo[key]

    def _reset(self, key: Any, value: Any) -> bool:
        old = next(v for s, v in self.fixed.items() if ascii_name(s.name) == str(key))
        if exact(value, f"The value of {key}") != old:
            raise InputError(f"{key} is already set to {old}. Set it once.")
        return False

    def derivative(self, expression: sp.Expr, variable: sp.Symbol) -> sp.Expr:
        """The derivative taken term by term, so that each term keeps the shape it has in the model."""
        terms = [t.diff(variable) for t in sp.Add.make_args(expression) if variable in t.free_symbols]
        return sp.Add(*(self.neat(t) for t in terms))

    def neat(self, term: sp.Expr) -> sp.Expr:
        if not term.has(sp.Add):
            return sp.powsimp(term) if any(not p.exp.is_Rational for p in term.atoms(sp.Pow)) else term
        if term.has(sp.Piecewise):
            return term
        factored = normal_form(term, self.signs)
        return self.as_written(factored) if size(factored) <= size(term) + 1 else term

    @cached_property
    def _complements(self) -> set[sp.Expr]:
        """The differences of parameters that the model has as factors, such as 1 - m."""
        sums = (f for rate in self.rhs.values() for product in rate.atoms(sp.Mul) for f in product.args if f.is_Add)
        return {f for f in sums if not f.has(*self.states)}

    def oriented(self, product: sp.Expr) -> sp.Expr:
        """Write each factor m - 1 as -(1 - m), if that is how the model has it."""
        if not self._complements or not (product.is_Mul or product.is_Add):
            return product
        if product.is_Add:
            return sp.Add(*map(self.oriented, product.args))
        sign, powers = 1, [factor.as_base_exp() for factor in product.args]
        for i, (written, k) in enumerate(powers):
            powers[i] = (base := self.oriented(written)), k
            negative = base != written and all(term.could_extract_minus_sign() for term in sp.Add.make_args(base))
            if (
                base.is_Add
                and k.is_Integer
                and base not in self._complements
                and (negative or -base in self._complements)
            ):
                sign, powers[i] = -sign if k % 2 else sign, (-base, k)
        for i, (base, k) in enumerate(powers):
            if sign < 0 and base.is_Add and k == 1 and base not in self._complements:
                if any(term.could_extract_minus_sign() for term in base.args):
                    sign, powers[i] = 1, (-base, k)
        return sp.Mul(sign, *(base**k for base, k in powers))

    def as_written(self, product: sp.Expr) -> sp.Expr:
        return per_capacity(self.oriented(product))

    def rate_of(self, function: sp.Expr) -> sp.Expr:
        """The derivative of a function of the states along solutions."""
        return sp.Add(*(function.diff(x) * f for x, f in self.rhs.items() if x in function.free_symbols))


def per_capacity(product: sp.Expr) -> sp.Expr:
    """Write (K - x)/K as 1 - x/K."""
    factors = list(sp.Mul.make_args(product))
    for total in (f for f in factors if f.is_Add and len(f.args) <= 3):
        for term in total.args:
            if term.is_Symbol and 1 / term in factors:
                rest = (f for f in factors if f not in (total, 1 / term))
                return sp.Mul(*rest, sp.Add(*(t / term for t in total.args)))
    return product


def remembered(function: Callable[[Any], T]) -> Callable[[Any], T]:
    """Compute a property of a field once, within the field's budget."""

    @wraps(function)
    def wrapper(field: VectorField) -> T:
        if function not in field.memo:
            with field.step():
                field.memo[function] = function(field)
        return field.memo[function]

    return wrapper


@remembered
def jacobian(field: VectorField) -> sp.ImmutableMatrix:
    return sp.ImmutableMatrix([[field.derivative(f, x) for x in field.states] for f in field.rhs.values()])


def per_capita_slope(field: VectorField, x: sp.Symbol) -> sp.Expr:
    """x times the derivative of f/x, for the state's own rate f."""
    if (per_capita_slope, x) not in field.memo:
        terms = (field.neat(x * (t / x).diff(x)) for t in sp.Add.make_args(field.rhs[x]))
        field.memo[per_capita_slope, x] = sp.Add(*terms)
    return field.memo[per_capita_slope, x]
