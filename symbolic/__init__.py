"""Derive and audit the equilibria and stability of population models."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .budget import Budget, OutOfBudget
from .errors import InputError

if TYPE_CHECKING:
    from .api import Model, check, load, plot, report, verify

__all__ = ["Budget", "InputError", "Model", "OutOfBudget", "check", "load", "plot", "report", "verify"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `symbolic --help` and the worker process never load SymPy.
    if name in __all__:
        return getattr(import_module(".api", __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
