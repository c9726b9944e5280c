"""Time the engine beside sympy.solve and Maxima. Each measurement is a new process, so every cache is cold.

python -m benchmarks.speed [peers] [growth] [commands]
"""

import json
import resource
import shutil
import statistics
import subprocess
import sys
import time

CAP = 15.0
GROWTH = {"competition": (2, 3, 4, 5, 6), "food_chain": (4, 8, 12), "latent_stages": (5, 10, 20, 40)}


def measure(task: str, name: str) -> dict[str, float]:
    """In the child. The clock starts once the libraries are imported and the expressions built."""
    import sympy

    from .standard import model

    declared = model(name)
    sympy.Add(*sympy.symbols("u v"))  # The first sum makes SymPy import more of itself.
    sympy.core.cache.clear_cache()
    print("ready", flush=True)
    start = time.perf_counter()
    if task == "solve":
        found = sympy.solve(list(declared.rhs.values()), declared.states, dict=True)
        return {"seconds": time.perf_counter() - start} if found else {}
    found = type(declared)(declared.rhs).equilibria()
    points = [equilibrium.point for equilibrium in found]
    seconds = time.perf_counter() - start
    conditions = [(equilibrium.short_exists, equilibrium.short_stable) for equilibrium in found]
    assert found.complete and len(conditions) == len(points)
    full = time.perf_counter() - start
    from symbolic.algebra import remote

    remote.stop()
    peak = sum(resource.getrusage(who).ru_maxrss for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return {"seconds": seconds, "full": full, "megabytes": peak / 1024, "count": len(found)}


def in_child(task: str, name: str, cap: float = CAP) -> dict[str, float]:
    with subprocess.Popen(
        [sys.executable, "-m", __spec__.name, "child", task, name],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    ) as child:
        child.stdout.readline()
        try:
            return json.loads(child.communicate(timeout=cap)[0] or "{}")
        except subprocess.TimeoutExpired:
            child.kill()
            return {}


def maxima(name: str) -> float | None:
    """Maxima's own clock around `solve`, so that its start is not counted. An error or an empty answer is a failure."""
    import sympy

    from .standard import model

    declared = model(name)
    safe = {s: sympy.Symbol(f"v{k}") for k, s in enumerate([*declared.states, *declared.parameters])}
    rates, states = (
        [str(e.xreplace(safe)).replace("**", "^") for e in group] for group in (declared.rhs.values(), declared.states)
    )
    script = (
        f"display2d: false$ t: elapsed_real_time()$ s: errcatch(solve([{','.join(rates)}], [{','.join(states)}]))$"
        'if s # [] and s[1] # [] then print("took", elapsed_real_time() - t)$'
    )
    command = ["timeout", "-s", "KILL", str(CAP + 1), "maxima", "--very-quiet"]
    output = subprocess.run(command, input=script, capture_output=True, text=True).stdout
    times = [float(line.split()[1]) for line in output.splitlines() if line.startswith("took")]
    return times[0] if times and times[0] <= CAP else None


def peers() -> None:
    from .standard import TEXTS

    print(
        "| model | equilibria (ms) | sympy.solve (ms) | Maxima (ms) | full analysis (s) | memory (MB) |\n|"
        "---|--:|--:|--:|--:|--:|"
    )
    rows = []
    for name in TEXTS:
        ours, theirs = in_child("ours", name, 60), in_child("solve", name).get("seconds")
        other = maxima(name) if shutil.which("maxima") else None
        rows.append((ours["seconds"], theirs, other))
        cells = " | ".join("fails" if t is None else f"{1000 * t:.0f}" for t in rows[-1])
        print(f"| {name} | {cells} | {ours['full']:.2f} | {ours['megabytes']:.0f} |", flush=True)
    ratios = [theirs / ours for ours, theirs, _ in rows if theirs]
    print(
        f"\nsympy.solve finishes {len(ratios)} of {len(rows)}; "
        f"on those we are {statistics.geometric_mean(ratios):.1f} times as fast (geometric mean)."
    )
    if not shutil.which("maxima"):
        print("Maxima is not installed, so it was not timed. On Debian: apt install maxima")
        return
    ours, others = sum(row[0] for row in rows), sum(CAP if row[2] is None else row[2] for row in rows)
    print(
        f"Maxima finishes {sum(row[2] is not None for row in rows)}; "
        f"in total it takes {others:.1f} s and we take {ours:.2f} s, {others / ours:.0f} times less."
    )


def growth() -> None:
    print("\n| model | equilibria found | equilibria (s) | full analysis (s) | memory (MB) |\n|---|--:|--:|--:|--:|")
    for name in (f"{family}_{n}" for family, sizes in GROWTH.items() for n in sizes):
        found = in_child("ours", name, 600)
        print(
            f"| {name} | {found['count']} | {found['seconds']:.2f} | {found['full']:.2f} | {found['megabytes']:.0f} |"
            if found
            else f"| {name} | fails |",
            flush=True,
        )


def commands() -> None:
    print("\n| command | wall time (s) |\n|---|--:|")
    for arguments in (["--help"], ["verify", "--no-repairs"], ["verify"]):
        start = time.perf_counter()
        subprocess.run([sys.executable, "-m", "symbolic", *arguments], capture_output=True)
        print(f"| `symbolic {' '.join(arguments)}` | {time.perf_counter() - start:.2f} |", flush=True)


if __name__ == "__main__":
    if sys.argv[1:2] == ["child"]:
        print(json.dumps(measure(*sys.argv[2:])))
    else:
        for part in sys.argv[1:] or ["peers", "growth", "commands"]:
            {"peers": peers, "growth": growth, "commands": commands}[part]()
