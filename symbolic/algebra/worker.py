"""The child process that makes the calls into C which Python cannot interrupt.

It answers pickled requests on standard input until that closes. It imports neither SymPy nor the rest of the
package, so it starts in a tenth of a second.
"""

import faulthandler
import os
import pickle
import signal
import sys
from typing import Any

Terms = dict[tuple[int, ...], Any]
MEGABYTES = 3000  # A runaway call can fill a machine's memory well before its time is up.


def polynomial(method: str, variables: int, operands: list[Terms], *arguments: int) -> Any:
    from flint import fmpq_mpoly_ctx

    context = fmpq_mpoly_ctx.get(("v", variables), "lex")
    first, *others = (context.from_dict(terms) for terms in operands)
    result = getattr(first, method)(*others, *arguments)
    if method == "factor":
        return result[0], [(factor.to_dict(), power) for factor, power in result[1]]
    return result.to_dict()


def satisfy(problem: str, steps: int) -> tuple[str, dict[str, str]]:
    """Z3's answer to an SMT-LIB problem. Irrational values of a model come back as close rationals."""
    import z3

    z3.set_param("memory_max_size", MEGABYTES // 2)
    context = z3.Context()
    solver = z3.Tactic("qfnra-nlsat", context).solver()
    solver.set("rlimit", steps)
    solver.from_string(problem)
    try:
        answer = str(solver.check())
    except z3.Z3Exception:
        return "unknown", {}
    values = {}
    if answer == "sat":
        model = solver.model()
        for name in model:
            value = model[name]
            if z3.is_algebraic_value(value):
                value = value.approx(12)
            if z3.is_rational_value(value):
                values[str(name)] = value.as_string()
    return answer, values


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent decides what Ctrl-C means.
    if sys.platform == "linux":
        import ctypes
        import resource

        ctypes.CDLL(None).prctl(1, signal.SIGKILL)  # PR_SET_PDEATHSIG: die with the parent.
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        if soft == resource.RLIM_INFINITY or soft > MEGABYTES << 20:
            resource.setrlimit(resource.RLIMIT_AS, (MEGABYTES << 20, hard))
    with open(os.devnull, "w") as silence:
        while True:
            try:
                job, seconds, arguments = pickle.load(sys.stdin.buffer)
            except EOFError:
                return
            # This watchdog is a C thread, so it ends the process even while FLINT holds the interpreter lock.
            faulthandler.dump_traceback_later(seconds, exit=True, file=silence)
            result = polynomial(*arguments) if job == "polynomial" else satisfy(*arguments)
            faulthandler.cancel_dump_traceback_later()
            pickle.dump(result, sys.stdout.buffer)
            sys.stdout.buffer.flush()


if __name__ == "__main__":
    serve()
