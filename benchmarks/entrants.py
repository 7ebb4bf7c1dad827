"""Solvers that come as Python libraries, as commands for `maxtotal trial`: `python entrants.py NAME FILE...`.

Each imports only its own library, and answers as a MaxSAT solver or toulbar2 would.
"""

import math
import sys

SMALLEST_GAP = math.pi / 12
"""That of the bent style. A MIP solver that is within half of it has decided the instance."""


def _optimum(cost, literals):
    print(f"o {cost}\ns OPTIMUM FOUND\nv {' '.join(map(str, literals))}")


def _decided(model):
    print("s UNSATISFIABLE" if model is None else f"s SATISFIABLE\nv {' '.join(map(str, model))} 0")


def uwrmaxsat(path):
    from hermax.non_incremental import UWrMaxSATCompetition
    from pysat.formula import WCNF

    formula = WCNF(from_file=path)
    variables = formula.nv
    solver = UWrMaxSATCompetition(formula)
    if solver.solve():
        _optimum(solver.get_cost(), solver.get_model()[:variables])


def cpsat(path):
    """Reads our own OPB files only, whose constraints all say "exactly one" or "at most one"."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    with open(path) as file:
        count = int(file.readline().split()[2])
        variables = {f"x{number}": model.new_bool_var("") for number in range(1, count + 1)}
        for words in map(str.split, file):
            named = [variables[word] for word in words if word in variables]
            if words[0] == "min:":
                model.minimize(cp_model.LinearExpr.weighted_sum(named, list(map(int, words[1:-1:2]))))
            elif "=" in words:
                model.add_exactly_one(named)
            elif ">=" in words:
                model.add_at_most_one(named)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2  # much faster here than the default, or a search by cores
    if solver.solve(model) == cp_model.OPTIMAL:
        literals = (name if solver.value(variable) else f"-{name}" for name, variable in variables.items())
        _optimum(round(solver.objective_value), literals)


def highs(path, solution):
    """Its default relative gap would hide the answer of a large map."""
    import highspy

    solver = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": SMALLEST_GAP / 2}
    for option, value in options.items():
        solver.setOptionValue(option, value)
    solver.readModel(path)
    solver.run()
    solver.writeSolution(solution, 0)


def toulbar2(path):
    import pytoulbar2

    solver = pytoulbar2.CFN(vac=1)
    solver.Read(path)
    values, cost, _ = solver.Solve()
    print(f"New solution: {round(cost)} \n{' '.join(map(str, values))}\nOptimum: {round(cost)}")


def kissat(path):
    from pysat.formula import CNF
    from pysat.solvers import Solver

    solver = Solver(name="kissat404", bootstrap_with=CNF(from_file=path).clauses)
    _decided(solver.get_model() if solver.solve() else None)


def cryptominisat(path):
    from elimination import model_of

    from maxtotal import read_dimacs

    _decided(model_of(read_dimacs(path)))


if __name__ == "__main__":
    _, chosen, *files = sys.argv
    solvers = (uwrmaxsat, cpsat, highs, toulbar2, kissat, cryptominisat)
    {solver.__name__: solver for solver in solvers}[chosen](*files)
