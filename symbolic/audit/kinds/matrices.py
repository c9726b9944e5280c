"""Claims about the Jacobian, its characteristic polynomial and its eigenvalues."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp

from ...algebra import reals
from ...algebra.kernels import coefficients_in, normal_form, substitute
from ...algebra.region import QUICK, Region, SinglePoint
from ...algebra.signs import NEGATIVE, NONNEGATIVE, NONZERO, ZERO, relation
from ...analysis.linearisation import NoJacobian
from ...analysis.singular import directional_derivative
from ...analysis.spectrum import spectrum
from ...errors import InputError
from ...reading.tree import Node
from ...wording import Message
from .. import placeholders
from ..case import Case, value_part
from ..numeric import Screen
from ..precision import Decimals, with_decimals
from ..sites import Site
from ..verdicts import REFUTED, Slot, Verdict, refuted, undecided, verified, worst
from .comparing import Pair, compare, over_sites


def linear_claim(case: Case, judge: Callable[[Site, Region], Verdict]) -> Verdict:
    def guarded(site: Site, region: Region) -> Verdict:
        try:
            return judge(site, region)
        except NoJacobian:
            return no_jacobian(case, site, region)

    return over_sites(case, guarded, smooth=True)


def no_jacobian(case: Case, site: Site, region: Region) -> Verdict:
    """Refute by a directional derivative that is not linear in the direction."""
    case.rests_on.add("engine")
    for x, rate in site.field.rhs.items():
        slope, direction = directional_derivative(site.field, site.point, rate) or (sp.S.Zero, [])
        if slope is sp.nan:
            return refuted("not_continuous", state=x)
        curvature = (normal_form(slope.diff(c, 2)) for c in direction)
        if any(
            bend != 0
            and region.prove(relation(bend.xreplace(dict.fromkeys(direction, sp.S.One)), ZERO), QUICK).holds is False
            for bend in curvature
        ):
            return refuted("not_differentiable", state=x, slope=slope, direction=tuple(direction))
    return undecided("no_linearisation")


def matrix_nodes(case: Case) -> dict[tuple[int, int], Node]:
    claim, n = case.claim, len(case.model.states)
    if claim.entry:
        if not (min(claim.entry) > 0 and max(claim.entry) <= n):
            raise InputError(f"The Jacobian has {n} rows and columns, counted from 1. Correct the key entry.")
        return {(claim.entry[0] - 1, claim.entry[1] - 1): case.node("stated")}
    if isinstance(claim.stated, str):
        whole = value_part(case.scope.parse(claim.stated)).bare
        rows = (
            [list(row.args) if row.kind == "tuple" else [row.bare] for row in whole.args]
            if whole.kind in ("matrix", "tuple")
            else [[whole]]
        )
        rows = [
            [
                case.written.setdefault(("stated", i, j), case.variation.changes.get(("stated", i, j), cell))
                for j, cell in enumerate(row)
            ]
            for i, row in enumerate(rows)
        ]
    else:
        table = [row if isinstance(row, list) else [row] for row in claim.stated]
        rows = [[case.node("stated", i, j, text=text) for j, text in enumerate(row)] for i, row in enumerate(table)]
    if len(rows) != n or any(len(row) != n for row in rows):
        raise InputError(f"The model has {n} states, so the matrix needs {n} rows of {n} entries.")
    return {(i, j): cell for i, row in enumerate(rows) for j, cell in enumerate(row)}


def jacobian(case: Case) -> Verdict:
    nodes = matrix_nodes(case)
    stated, decimals = with_decimals(case.scope, lambda: {place: case.formula(node) for place, node in nodes.items()})

    def judge(site: Site, region: Region) -> Verdict:
        if site.singular and site.premise is None:
            return _singular_jacobian(case, site, region, {place: decimals.value(v) for place, v in stated.items()})
        matrix = site.linear.matrix
        pairs = [((i + 1, j + 1), value, placeholders.entry(i, j)) for (i, j), value in stated.items()]
        verdict, wrong = compare(
            case, site, region, pairs, decimals, matrix[next(iter(stated))] if case.claim.entry else matrix
        )
        verdict.entries = [list(place) for place in wrong]
        verdict.notes += [Message("wrong_entries", entries=wrong)] * (len(wrong) > 1) + [Message("only_entry")] * (
            len(wrong) == 1 < len(stated)
        )
        screen = Screen(case, site, region)
        for i, j in wrong:
            path = ("stated",) if case.claim.entry else ("stated", i - 1, j - 1)
            case.slots.append(Slot(path, screen.equal_to(placeholders.entry(i - 1, j - 1)), matrix[i - 1, j - 1]))
        return verdict

    return linear_claim(case, judge)


def _singular_jacobian(case: Case, site: Site, region: Region, stated: dict[tuple[int, int], sp.Expr]) -> Verdict:
    """No Jacobian exists, but rows that are smooth there can still be compared."""
    verdict, wrong = no_jacobian(case, site, region), {}
    for (i, j), value in stated.items():
        rate = site.field.rhs[site.field.states[i]]
        if rate.xreplace(site.coordinates).has(sp.nan, sp.zoo):
            continue
        true = normal_form(substitute(rate.diff(site.field.states[j]), site.point))
        if region.prove(relation(site.fill(value), ZERO, true)).holds is False:
            wrong[i + 1, j + 1] = true
    if wrong and verdict.verdict == REFUTED:
        verdict.entries = [list(place) for place in wrong]
        verdict.notes += [Message("smooth_entry", entry=place, value=value) for place, value in wrong.items()]
    return verdict


def variable_of(case: Case) -> tuple[str, sp.Symbol]:
    """The name that the claim uses for the polynomial's variable, and a symbol for it that is no one else's."""
    name = case.scope.head(case.claim.variable).text if case.claim.variable else "lambda"
    if name in case.scope.symbols and case.claim.kind == "charpoly":
        raise InputError(
            f"{name} is a name of the model, so it cannot be the polynomial's variable. "
            "Set the key variable to another."
        )
    return name, case.model.eigenvariable if name == "lambda" else case.model.fresh(name)


def stated_coefficients(case: Case, node: Node) -> tuple[list[sp.Expr], Decimals]:
    name, z = variable_of(case)
    with case.scope.binding({name: z}):
        sides = (
            node.args
            if node.kind == "relation" and node.operators == ("=",) and node.args[0].kind != "call"
            else [value_part(node)]
        )
        polynomial, decimals = with_decimals(
            case.scope, lambda: sp.Add(*(s * case.scope.expression(side) for s, side in zip((1, -1), sides)))
        )
    terms = coefficients_in(polynomial, z)
    if terms is None or len(terms) < 2:
        raise InputError(f"The formula is not a polynomial in {name}. Set the key variable to the name that it uses.")
    return terms, decimals


def charpoly(case: Case) -> Verdict:
    terms, decimals = stated_coefficients(case, case.node("stated"))
    (name, z), n = variable_of(case), len(case.model.states)

    def judge(site: Site, region: Region) -> Verdict:
        derived = site.linear.charpoly.xreplace({site.field.eigenvariable: z})
        if isinstance(region, SinglePoint) and decimals.literals:
            derived = sp.Add(
                z**n,
                *(
                    sp.Float(reals.approximate(c, region.point), 6) * z ** (n - k)
                    for k, c in enumerate(site.linear.coefficients)
                    if k
                ),
            )
        monic = sp.Add(*(placeholders.coefficient(k) * z ** (n - k) for k in range(n + 1)))
        # An equation set to zero may be scaled by anything that does not vanish; a polynomial only by its sign.
        lead = decimals.value(terms[0])
        scalable = case.node("stated").kind == "relation" and region.prove(relation(site.fill(lead), NONZERO), QUICK)
        scale = lead if scalable else -1 if lead == -1 else 1
        case.slots.append(
            Slot(("stated",), Screen(case, site, region, z, name).equal_to(monic, -monic, scale * monic), derived)
        )
        if len(terms) != n + 1:
            case.rests_on.add("engine")
            return refuted("wrong_degree", None, derived, stated=len(terms) - 1, true=n)
        pairs = [
            (
                Message("the_coefficient", power=z ** (n - k)) if k < n else Message("the_constant"),
                c,
                scale * placeholders.coefficient(k),
            )
            for k, c in enumerate(terms)
        ]
        return compare(case, site, region, pairs, decimals, derived)[0]

    return linear_claim(case, judge)


def coefficient(case: Case) -> Verdict:
    n, node = len(case.model.states), case.node("stated")
    if not 0 <= case.claim.power <= n:
        raise InputError(f"The characteristic polynomial has degree {n}. Give a power from 0 to {n}.")
    stated, decimals = with_decimals(case.scope, lambda: case.formula(node))
    true = placeholders.coefficient(n - case.claim.power)

    def judge(site: Site, region: Region) -> Verdict:
        derived = site.linear.shortest(site.fill(true))
        case.slots.append(Slot(("stated",), Screen(case, site, region).equal_to(true), derived))
        return compare(case, site, region, [("", stated, true)], decimals, derived)[0]

    return linear_claim(case, judge)


def stated_eigenvalues(case: Case) -> list[sp.Expr]:
    values = []
    for node in case.nodes("stated"):
        both = any(o in (r"\pm", r"\mp") for part in node.walk() for o in part.operators)
        for case.scope.plus_minus in (-1, 1) if both else (1,):
            values.append(case.formula(node))
    return values


def monic_coefficients(roots: list[sp.Expr]) -> list[sp.Expr]:
    terms = [sp.S.One]
    for root in roots:
        terms = [a - root * b for a, b in zip([*terms, 0], [0, *terms])]
    return terms


def complex_parts(value: sp.Expr) -> tuple[sp.Expr, sp.Expr]:
    """The real and imaginary parts, given that every symbol and root in the value is real."""
    if not value.has(sp.I):
        return value, sp.S.Zero
    unit = sp.Dummy("i")
    top, bottom = sp.fraction(sp.together(value.xreplace({sp.I: unit})))
    terms = coefficients_in(top * bottom.xreplace({unit: -unit}), unit)
    if terms is None:
        raise InputError("The imaginary unit stands inside a function here. Write the number as a + b i.")
    scale = complex_parts(sp.expand(bottom * bottom.xreplace({unit: -unit})).xreplace({unit: sp.I}))[0]
    real, imaginary = (
        sp.Add(*((-1) ** j * c for j, c in enumerate(terms[::-1][start::2]))) / scale for start in (0, 1)
    )
    return real, imaginary


def eigenvalues(case: Case) -> Verdict:
    stated, decimals = with_decimals(case.scope, lambda: stated_eigenvalues(case))
    n = len(case.model.states)

    def judge(site: Site, region: Region) -> Verdict:
        roots = [root for factor in site.linear.factors for root in factor.roots]
        derived = roots if len(roots) == n else site.linear.charpoly
        values = [site.fill(decimals.value(v)) for v in stated]
        if 0 < len(values) < n:  # A repeated eigenvalue is often listed once.
            values = _with_repeats(values, roots, region)
        if len(values) != n:
            case.rests_on.add("engine")
            return refuted("wrong_number", None, derived, stated=len(stated), true=n)
        is_root = Screen(case, site, region).root_of([placeholders.coefficient(k) for k in range(n + 1)])
        case.slots += [Slot(("stated", i), is_root, sp.Tuple(*roots)) for i in range(len(case.nodes("stated")))]
        verdict = worst(
            [_same_roots(case, site, part, filled, derived) for part, filled in _by_radicands(region, values)]
        )
        if not verdict and isinstance(region, SinglePoint) and decimals.literals and len(stated) == n:
            case.evidence.clear()
            return _rounded_roots(case, site, region, [site.fill(v) for v in stated], decimals)
        if verdict.verdict == REFUTED:
            point = verdict.witness if not isinstance(region, SinglePoint) else region.point
            shown = [complex(reals.closed_form(v.xreplace(point)).evalf()) for v in values]
            verdict.message = Message(
                "other_eigenvalues",
                place=verdict.message.values["place"],
                stated=shown,
                true=spectrum(site.linear, point).eigenvalues,
            )
        return verdict

    return linear_claim(case, judge)


def _with_repeats(values: list[sp.Expr], roots: list[sp.Expr], region: Region) -> list[sp.Expr]:
    if any(v.has(sp.I) for v in [*values, *roots]):
        return values
    counts = [sum(bool(region.prove(relation(v, ZERO, root), QUICK)) for root in roots) for v in values]
    return [v for v, k in zip(values, counts) for _ in range(max(1, k))] if len(set(values)) == len(values) else values


def _by_radicands(region: Region, values: list[sp.Expr]) -> list[tuple[Region, list[sp.Expr]]]:
    """The region cut by the sign of each radicand, with the roots of negative ones written with the imaginary unit."""
    cases = [(region, values)]
    for base in sorted(
        {p.base for v in values for p in v.atoms(sp.Pow) if p.exp.is_Rational and p.exp.q == 2}, key=sp.default_sort_key
    ):

        def turned(v: sp.Expr, base: sp.Expr = base) -> sp.Expr:
            return v.xreplace(
                {
                    p: (sp.I * sp.sqrt(-base)) ** p.exp.p
                    for p in v.atoms(sp.Pow)
                    if p.base == base and p.exp.is_Rational and p.exp.q == 2
                }
            )

        options = [
            option
            for part, own in cases
            for option in (
                (part.where(relation(base, NONNEGATIVE)), own),
                (part.where(relation(base, NEGATIVE)), [*map(turned, own)]),
            )
        ]
        cases = [(part, own) for part, own in options if not part.is_empty(QUICK)]
    return cases


def _same_roots(case: Case, site: Site, region: Region, values: list[sp.Expr], derived: object) -> Verdict:
    pairs: list[Pair] = []
    for k, term in enumerate(monic_coefficients(values)[1:], 1):
        real, imaginary = complex_parts(term)
        pairs += [("", real, placeholders.coefficient(k)), ("", imaginary, sp.S.Zero)]
    return compare(case, site, region, pairs, Decimals({}), derived)[0]


def _rounded_roots(case: Case, site: Site, region: SinglePoint, stated: list[sp.Expr], decimals: Decimals) -> Verdict:
    true = spectrum(site.linear, region.point).eigenvalues
    parts = [complex_parts(v) for v in stated]
    boxes = [
        [
            (reals.approximate(decimals.value(p), region.point), reals.approximate(decimals.tolerance(p), region.point))
            for p in pair
        ]
        for pair in parts
    ]

    def fits(box: list[tuple[float, float]], z: complex) -> bool:
        return all(abs(centre - x) <= radius + 1e-13 * abs(x) for (centre, radius), x in zip(box, (z.real, z.imag)))

    def matched(k: int, left: list[complex]) -> bool:
        return not left or any(
            fits(boxes[k], z) and matched(k + 1, left[:i] + left[i + 1 :])
            for i, z in enumerate(left)
            if z not in left[:i]
        )

    agree = matched(0, true)
    statement = sp.Function("at.near")(
        *(decimals.value(v) for v in stated), max(decimals.tolerance(p) for pair in parts for p in pair)
    )
    case.record(site, region, relation(statement, ZERO, 1), region.prove(sp.S(agree)))
    shown = [complex(a[0], b[0]) for a, b in boxes]
    return (
        verified("by_rounding", true, "numeric")
        if agree
        else refuted("other_eigenvalues", None, true, "numeric", stated=shown, true=true)
    )
