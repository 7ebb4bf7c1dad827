"""Other people's solvers, run on exported files."""

import subprocess
import sys

_HIGHS = """
import sys, highspy
highs = highspy.Highs()
highs.setOptionValue("output_flag", False)
highs.setOptionValue("mip_rel_gap", 0.0)
assert highs.readModel(sys.argv[1]) != highspy.HighsStatus.kError
highs.run()
assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
highs.writeSolution(sys.argv[2], 0)
print(highs.getInfo().objective_function_value)
"""


def highs_solution(model, solution):
    """In a process of its own, since highspy and OR-Tools each bring a library of the same name."""
    return float(subprocess.check_output([sys.executable, "-c", _HIGHS, model, solution]))
