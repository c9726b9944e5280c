"""A drafted audit as commented TOML."""

from __future__ import annotations

import json
import re
from typing import Any

from ..analysis.model import Model
from ..audit.drafting import Draft
from ..notation import ascii_name, latex_name
from .escaping import printable
from .rendering import render_text
from .typesetting import Typesetter


def toml(value: Any) -> str:
    if isinstance(value, dict):
        pairs = (
            f"{key if re.fullmatch(r'[A-Za-z0-9_]+', key) else toml(key)} = {toml(item)}" for key, item in value.items()
        )
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(toml, value))}]"
    if not value.isprintable() or "'''" in value:
        return json.dumps(" ".join(printable(value).replace("\\", "/").split()), ensure_ascii=False)
    value = re.sub(r"\\left(\() ?| ?\\right(\))", r"\1\2", value)  # Plain brackets are easier to edit.
    return f"'''{value} '''" if "'" in value else f"'{value}'"


def _table(model: Model) -> dict[str, Any]:
    latex = Typesetter([ascii_name(x.name) for x in model.states], breakable=False)
    rates = [rf"\frac{{d{latex_name(x.name)}}}{{dt}} = {latex(rate)}" for x, rate in model.rhs.items()]
    return {
        "equations": rates,
        "assume": [*map(latex, model.assumptions)],
        "real": [*map(latex, model.real)],
        "warnings": model.warnings,
    }


def draft_text(draft: Draft) -> str:
    systems = [(system, None if system.problem else _table(system.model)) for system in draft.systems]
    return render_text(
        "draft.toml.j2",
        draft=draft,
        systems=systems,
        toml=toml,
        comment=lambda text: " ".join(printable(str(text)).split())[:300],
    )
