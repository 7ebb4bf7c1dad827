"""What we measure against. Each runs in a process of its own, and times itself where start-up is left aside."""

import json
import signal
import sys
import time


def imports():
    """The libraries that `verify` cannot do without."""
    import networkx
    import pysat.solvers
    import scipy.spatial

    return {"modules": len([networkx, pysat.solvers, scipy.spatial])}


def neighbours(path):
    """Parse an instance of unit squares, and list the pairs within √2."""
    import numpy as np
    from scipy.spatial import cKDTree

    with open(path, "rb") as file:
        labels = np.array(json.load(file)["labels"])
    return {"pairs": len(cKDTree(labels[:, :2]).query_pairs(2**0.5, output_type="ndarray"))}


def _timed(seconds, solve):
    """Run a solver for so many seconds of processor time. Peers overrun their own limits, so the system ends it."""
    signal.signal(signal.SIGPROF, signal.SIG_DFL)
    signal.setitimer(signal.ITIMER_PROF, float(seconds))
    wall = time.perf_counter()
    work = time.process_time()
    value = solve()
    signal.setitimer(signal.ITIMER_PROF, 0)
    # The lesser of the two leaves out both a second thread's time and that of other processes.
    return {"seconds": min(time.perf_counter() - wall, time.process_time() - work), "value": value}


def highs(path, seconds, gap):
    import highspy

    solver = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": float(gap)}.items():
        solver.setOptionValue(option, value)
    solver.readModel(path)
    result = _timed(seconds, solver.run)
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return result | {"value": solver.getInfo().objective_function_value}


def cpsat(path, seconds, gap):
    from ortools.linear_solver.python import model_builder

    model = model_builder.Model()
    assert model.import_from_mps_file(path)
    solver = model_builder.Solver("sat")
    # One worker with the full linear relaxation is much faster here than the default.
    solver.set_solver_specific_parameters(f"absolute_gap_limit: {gap} num_workers: 1 linearization_level: 2")
    result = _timed(seconds, lambda: solver.solve(model))
    assert result["value"] == model_builder.SolveStatus.OPTIMAL
    return result | {"value": solver.objective_value}


def toulbar2(path, seconds, vac):
    import pytoulbar2

    solver = pytoulbar2.CFN(vac=int(vac))
    solver.Read(path)
    return _timed(seconds, lambda: float(solver.Solve()[1]))


def on_formula(path, seconds, solver):
    """Kissat or CryptoMiniSat, on a satisfiable formula."""
    from pysat.solvers import Solver

    from benchmarks.elimination import model_of
    from maxtotal import read_dimacs

    formula = read_dimacs(path)
    if solver == "Kissat":
        result = _timed(seconds, Solver(name="kissat404", bootstrap_with=formula.clauses).solve)
    else:
        result = _timed(seconds, lambda: model_of(formula) is not None)
    assert result["value"]
    return result


if __name__ == "__main__":
    peers = {peer.__name__: peer for peer in (imports, neighbours, highs, cpsat, toulbar2, on_formula)}
    print(json.dumps(peers[sys.argv[1]](*sys.argv[2:])))
