"""The command line. The engine is imported only once a command runs, so that --help is instant."""

from __future__ import annotations

import gc
import os
import sys
import warnings
from pathlib import Path
from typing import Annotated

import typer

from ..budget import Budget
from ..errors import InputError

app = typer.Typer(
    help="Derive and audit the equilibria and stability of population models.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
_DEFAULT = Budget()

File = Annotated[
    str,
    typer.Argument(
        metavar="FILE",
        help="A model: .txt, .py (which is run), .tex, .md, .Rmd, .qmd, .ipynb, SBML .xml, or an audit file.",
    ),
]
Targets = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="[PAPER|FILE]...", help="With none, the five papers that come with the package.", show_default=False
    ),
]
Set = Annotated[list[str] | None, typer.Option("--set", metavar="a=1,b=1/5", help="Parameter values.")]
Vary = Annotated[
    list[str] | None, typer.Option(metavar="a=1:12", help="Find the bifurcations in a range. Two ranges give a map.")
]
Infected = Annotated[str, typer.Option(metavar="E,I", help="The infected states, for the basic reproduction number.")]
Harvest = Annotated[str | None, typer.Option(metavar="E", help="The effort or quota, for the sustainable yield.")]
Parameter = Annotated[
    str | None, typer.Option(metavar="a", help="Derive the bifurcation conditions in this parameter.")
]
System = Annotated[str | None, typer.Option(metavar="NAME", help="Which system of a file that has several.")]
Values = Annotated[
    bool | None,
    typer.Option(
        "--values/--symbolic",
        help="Use the values that the file stores, or not. Plain text and SBML use them by default.",
        show_default=False,
    ),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Force = Annotated[bool, typer.Option("--force", help="Overwrite files that you wrote or edited.")]
Seconds = Annotated[float, typer.Option(help="The time allowed for each step.")]
Terms = Annotated[int, typer.Option(help="The most terms that one polynomial may have.")]
Samples = Annotated[int, typer.Option(help="The points tried in one search for a counterexample.")]
Steps = Annotated[int, typer.Option(help="Z3's resource limit for one question.")]


def _version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(version("symbolic-stability"))
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    pass


@app.command()
def derive(
    file: File,
    settings: Set = None,
    vary: Vary = None,
    infected: Infected = "",
    harvest: Harvest = None,
    parameter: Parameter = None,
    system: System = None,
    values: Values = None,
    json: Json = False,
    seconds: Seconds = _DEFAULT.seconds,
    terms: Terms = _DEFAULT.terms,
    samples: Samples = _DEFAULT.samples,
    solver_steps: Steps = _DEFAULT.solver_steps,
) -> None:
    """Print a model's equilibria, with the conditions for each to exist and be stable."""
    from . import commands
    from .arguments import Choice, request

    choice = Choice(system, values, settings or [], Budget(seconds, terms, samples, solver_steps))
    commands.derive(file, choice, request(vary, infected, harvest, parameter), json)


@app.command()
def verify(
    targets: Targets = None,
    settings: Set = None,
    json: Json = False,
    repairs: Annotated[bool, typer.Option(help="Look for the causes of refuted claims, and for repairs.")] = True,
    seconds: Seconds = _DEFAULT.seconds,
    terms: Terms = _DEFAULT.terms,
    samples: Samples = _DEFAULT.samples,
    solver_steps: Steps = _DEFAULT.solver_steps,
) -> None:
    """Judge each claim of an audit file. Exits 0 if all are verified, 1 if any is refuted, 3 if any is left open."""
    from . import commands
    from .arguments import Choice

    raise typer.Exit(
        commands.verify(
            targets, Choice(None, None, settings or [], Budget(seconds, terms, samples, solver_steps)), repairs, json
        )
    )


@app.command()
def report(
    targets: Targets = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Each report goes into DIR/NAME.")] = Path("reports"),
    settings: Set = None,
    vary: Vary = None,
    infected: Infected = "",
    harvest: Harvest = None,
    parameter: Parameter = None,
    system: System = None,
    values: Values = None,
    pdf: Annotated[bool, typer.Option(help="Run TeX, if it is installed.")] = True,
    fragment: Annotated[
        bool, typer.Option("--fragment", help="Also write fragment.tex, to \\input into a manuscript.")
    ] = False,
    templates: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Templates that replace the built-in ones of the same name.")
    ] = None,
    force: Force = False,
    json: Json = False,
    seconds: Seconds = _DEFAULT.seconds,
    terms: Terms = _DEFAULT.terms,
    samples: Samples = _DEFAULT.samples,
    solver_steps: Steps = _DEFAULT.solver_steps,
) -> None:
    """Write the derivation, and the verdicts on any claims, as LaTeX, PDF and HTML."""
    from ..reporting.publishing import Options
    from . import commands
    from .arguments import Choice, request

    options = Options(
        request(vary, infected, harvest, parameter), [templates] if templates else [], fragment, pdf, force
    )
    raise typer.Exit(
        commands.report(
            targets,
            out,
            Choice(system, values, settings or [], Budget(seconds, terms, samples, solver_steps)),
            options,
            json,
        )
    )


@app.command()
def simulate(
    file: File,
    settings: Set = None,
    initial: Annotated[
        list[str] | None, typer.Option(metavar="x=40,y=20", help="Initial values. Any that are missing are chosen.")
    ] = None,
    until: Annotated[float | None, typer.Option(metavar="T", help="The end time.")] = None,
    step: Annotated[
        float | None, typer.Option(metavar="H", help="Use classical Runge-Kutta with this step, and give its error.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="The folder for solution.csv and figure.pdf.")] = Path(
        "simulation"
    ),
    system: System = None,
    force: Force = False,
    json: Json = False,
    seconds: Seconds = _DEFAULT.seconds,
) -> None:
    """Solve a model numerically, and write the solution and a figure."""
    from . import commands
    from .arguments import Choice

    commands.simulate(
        file, Choice(system, True, settings or [], Budget(seconds)), initial or [], until, step, out, force, json
    )


@app.command()
def init(
    document: Annotated[Path, typer.Argument(metavar="DOCUMENT", help="A paper: .tex, .md, .Rmd, .qmd or .ipynb.")],
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Where to write it. By default DOCUMENT's name with .toml, in this folder."),
    ] = None,
    force: Force = False,
) -> None:
    """Draft an audit file from a paper."""
    from . import commands

    commands.init(document, out, force)


def main() -> None:
    # SymPy rebuilds the same small expressions all the time, and few of them are garbage.
    os.environ.setdefault("SYMPY_CACHE_SIZE", "30000")
    gc.set_threshold(50_000, 20, 100)
    for stream in (sys.stdout, sys.stderr):
        getattr(stream, "reconfigure", lambda **_: None)(errors="backslashreplace")
    warnings.formatwarning = lambda message, *_: f"symbolic: warning: {message}\n"
    try:
        app(prog_name="symbolic")
    except InputError as error:
        from ..reporting.escaping import printable

        print(f"symbolic: {printable(str(error))}", file=sys.stderr)
        sys.exit(2)
