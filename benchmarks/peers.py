"""What we measure against. Each runs in a process of its own, and times itself where start-up is left aside."""

import json
import os
import sys
import threading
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


def _start_clock(seconds):
    """Give up for the solver when its time is over: HiGHS can overrun its own limit by minutes."""

    def give_up():
        print(json.dumps({"seconds": float(seconds), "solved": False, "value": None}), flush=True)
        os._exit(0)

    timer = threading.Timer(float(seconds), give_up)
    timer.daemon = True
    timer.start()
    return time.perf_counter()


def highs(path, seconds, gap):
    import highspy

    solver = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0, "mip_abs_gap": float(gap)}.items():
        solver.setOptionValue(option, value)
    solver.readModel(path)
    start = _start_clock(seconds)
    solver.run()
    solved = solver.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return {
        "seconds": time.perf_counter() - start,
        "solved": solved,
        "value": solver.getInfo().objective_function_value,
    }


def cpsat(path, seconds, gap):
    from ortools.linear_solver.python import model_builder

    model = model_builder.Model()
    assert model.import_from_mps_file(path)
    solver = model_builder.Solver("sat")
    solver.set_solver_specific_parameters(f"absolute_gap_limit: {gap}")
    start = _start_clock(seconds)
    solved = solver.solve(model) == model_builder.SolveStatus.OPTIMAL
    return {
        "seconds": time.perf_counter() - start,
        "solved": solved,
        "value": solver.objective_value if solved else None,
    }


if __name__ == "__main__":
    peers = {peer.__name__: peer for peer in (imports, neighbours, highs, cpsat)}
    print(json.dumps(peers[sys.argv[1]](*sys.argv[2:])))
