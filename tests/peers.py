"""Other people's solvers, run on exported files."""

import shutil
import subprocess
import sys

import pytest

_HIGHS = """
import sys, highspy
highs = highspy.Highs()
highs.setOptionValue("output_flag", False)
highs.setOptionValue("mip_rel_gap", 0.0)
assert highs.readModel(sys.argv[1]) != highspy.HighsStatus.kError
highs.run()
assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
highs.writeSolution(sys.argv[2], 0)
for style in sys.argv[3:]:
    highs.writeSolution(sys.argv[2] + style, int(style))
print(highs.getInfo().objective_function_value)
"""

_PACKAGES = {"cbc": "coinor-cbc", "glpsol": "glpk-utils", "pdflatex": "texlive-pictures", "pdftotext": "poppler-utils"}
_PACKAGES |= dict.fromkeys(("pdftohtml", "pdftoppm"), "poppler-utils")


def highs_solution(model, solution, styles=()):
    """The optimum that HiGHS finds as a user would run it: in a process of its own, on the file."""
    return float(subprocess.check_output([sys.executable, "-c", _HIGHS, model, solution, *map(str, styles)]))


def outside(program, *arguments, **options):
    """The output of an outside program. Without that program, the test is skipped."""
    if not shutil.which(program):
        pytest.skip(f"no {program} on PATH; on Debian, install the package {_PACKAGES.get(program, program)}")
    options = {"check": True, "capture_output": True, "text": True, "errors": "replace", **options}
    return subprocess.run([program, *map(str, arguments)], **options).stdout
