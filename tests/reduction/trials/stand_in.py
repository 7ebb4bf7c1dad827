"""A MaxSAT solver with a fault of choice: `stand_in.py BEHAVIOUR FILE [FOLDER]`."""

import os
import signal
import sys
import time
from pathlib import Path

from pysat.examples.rc2 import RC2
from pysat.formula import WCNF


def answer(formula, model, cost=None, status="OPTIMUM FOUND"):
    true = set(model)
    lost = sum(weight for weight, clause in zip(formula.wght, formula.soft, strict=True) if true.isdisjoint(clause))
    print(f"o {lost if cost is None else cost}\ns {status}\nv {' '.join(map(str, model))}", flush=True)


def leave_an_orphan(folder):
    """It is in a session of its own, ignores SIGTERM, and its parent has gone."""
    if os.fork():
        os.wait()
        return
    os.setsid()
    if orphan := os.fork():
        Path(folder, f"{orphan}.pid").touch()
    else:
        signal.signal(signal.SIGTERM, signal.SIG_IGN)
        time.sleep(600)
    os._exit(0)


def main(behaviour, path, folder=None):
    formula = WCNF(from_file=path)
    nothing = [-variable for variable in range(1, formula.nv + 1)]
    if behaviour == "hangs":
        leave_an_orphan(folder)
        time.sleep(600)
    elif behaviour == "crashes":
        print("an assertion fails", file=sys.stderr, flush=True)
        os.kill(os.getpid(), signal.SIGABRT)
    elif behaviour == "swells":
        ballast = b"x" * 400_000_000
        time.sleep(len(ballast))
    elif behaviour == "boasts":
        answer(formula, nothing)
    elif behaviour == "invalid":
        longest = {min(clause) for clause in formula.soft}
        answer(formula, [-literal if -literal in longest else literal for literal in nothing], 0)
    elif behaviour == "modest":
        answer(formula, nothing, status="SATISFIABLE")
    elif behaviour == "silent":
        print("s OPTIMUM FOUND")
    elif behaviour == "denies":
        print("s UNSATISFIABLE")
    else:
        solve(behaviour, formula)


def solve(behaviour, formula):
    with RC2(formula, adapt=True, exhaust=True) as solver:
        model = solver.compute()
        answer(formula, model, solver.cost - 1 if behaviour == "lies" else None)
    sys.exit(30)


if __name__ == "__main__":
    main(*sys.argv[1:])
