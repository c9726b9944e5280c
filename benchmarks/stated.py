"""Judge results that public documents state, against their model-labelled verdicts.

    python -m benchmarks.stated [FILE]

The file is other people's work and lies outside the repository. It names the point of many claims only in a label,
so PLACES says what a reader would write in an audit file.
"""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from symbolic import Model, check

DEFAULT = Path(__file__).parent.parent.parent / "shared/cases/stated.jsonl"
_Z = "(1 - u_4/r_zx)"
_CUBIC = {"kind": "polynomial", "at": ["0", "y", "z"]}
PLACES: dict[tuple[str, str], dict[str, Any]] = {
    ("mutualism_refuge", "E_xy quartic"): {"at": ["x", "y", "0"]},
    ("mutualism_refuge", "E_z stable"): {"at": ["0", "0", _Z], "stated": "stable", "iff": "{}"},
    ("mutualism_refuge", "E_xz second condition"): {
        "kind": "relation", "at": [f"1 - varphi_xz*{_Z}", "0", _Z], "stated": "J_22 < 0", "iff": "{}",
    },
    **{("mutualism_refuge", f"interior C_{k}"): {"at": ["x", "y", "z"], "power": k, "entries": "j"} for k in range(3)},
    ("hastings_powell", "v_0"): {"state": "w", "stated": "v = {}"},
    ("hastings_powell", "u_+(v)"): {"state": "u", "stated": "u = {}"},
    ("hastings_powell", "w(u,v)"): {"state": "v", "stated": "w = {}"},
    ("ross_macdonald_reduced", "R_0"): {"infected": ["x", "y"]},
    ("ross_macdonald_reduced", "R_0, factored"): {"infected": ["x", "y"]},
    ("phage_siv", "R_0"): {"infected": ["I", "V"], "at": ["K*(1 - d/b)", "0", "0"]},
    ("eco_epidemic_vaccination", "R_0"): {
        "infected": ["I"], "at": ["S", "0", "V", "0"], "let": {"S_1": "S", "V_1": "V"},
    },
    ("munz2009_basic", "det(J - lambda I) at (N,0,0)"): {"at": ["N", "0", "0"], "symbols": ["N"]},
    ("munz2009_basic", "det(J - lambda I) at (0,Z,0)"): {"at": ["0", "Z", "0"]},
    ("munz2009_basic", "(0,Z,0)"): {"at": ["0", "Z", "0"], "stated": "stable"},
    ("munz2009_quarantine", "R_0 < 1 means eradication"): {
        "kind": "stability", "at": ["N", "0", "0", "0", "0"], "symbols": ["N"], "stated": "stable", "if": "{} < 1",
    },
}  # fmt: skip
KINDS = {"equilibrium_polynomial": "polynomial", "charpoly_coefficient": "coefficient", "R0": "r0"}


def claims(case: dict[str, Any]) -> Iterator[tuple[dict[str, Any], dict[str, Any]]]:
    """Each labelled claim, with its keys for `check`."""
    # A coefficient of a cubic is judged in the cubic, with the other coefficients right.
    cubic = {c["label"][-1]: c for c in case["claims"] if "cubic" in c["label"]}
    for claim in case["claims"]:
        keys = {key: claim[key] for key in ("stated", "at") if key in claim}
        keys["kind"] = KINDS.get(claim["kind"], claim["kind"])
        for key, value in PLACES.get((case["id"], claim["label"]), {}).items():
            keys[key] = (
                claim["stated"] if value == "{}" else value.format(claim["stated"]) if type(value) is str else value
            )
        if claim in cubic.values():
            terms = (
                f"({c['stated'] if c is claim else c.get('correct', c['stated'])})*y**{k}" for k, c in cubic.items()
            )
            keys |= {**_CUBIC, "stated": " + ".join(terms)}
        yield claim, keys


def outcomes(path: Path) -> Iterator[tuple[str, str, Any]]:
    for case in map(json.loads, path.read_text(encoding="utf-8").splitlines()):
        model = Model.from_text("\n".join(f"{x}' = {rate}" for x, rate in case["rhs"].items()))
        for claim, keys in claims(case):
            yield f"{case['id']}, {claim['label']}", claim["verdict"], check(model, **keys, syntax="plain")


def main(path: Path) -> None:
    if not path.exists():
        print(f"There is no {path}, so the stated results were not judged.")
        return
    found = list(outcomes(path))
    counts = Counter((label, verdict.verdict) for _, label, verdict in found)
    words = ("verified", "refuted", "undecided", "unreadable")
    print(f"| label | {' | '.join(words)} |\n|---|--:|--:|--:|--:|")
    for label in ("right", "wrong"):
        print(f"| {label} | {' | '.join(str(counts[label, word]) for word in words)} |")
    for name, label, verdict in found:
        if verdict.verdict != ("verified" if label == "right" else "refuted"):
            print(f"- {name} ({label}): {verdict}")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else DEFAULT)
