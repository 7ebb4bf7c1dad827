"""The reduction from planar 3-SAT to MaxTotal, and solvers for labeling rotating maps.

After Gemsa, Nöllenburg and Rutter, "Consistent Labeling of Rotating Maps" (arXiv:1104.5634).
The names in ``__all__`` are the public interface. The modules that they come from are not.

>>> import maxtotal
>>> maxtotal.verify(maxtotal.Formula([[1, 2, 3], [-1, -2]])).agree
True
"""

from .reduction import VERSION as __version__
from .reduction.construction.directions import Decoding, Loss, decode, encode
from .reduction.construction.gadget_map import Share
from .reduction.construction.reduce import Reduction, reduce
from .reduction.drawing.draw import draw, draw_labeling
from .reduction.drawing.figures import gadget_figures
from .reduction.drawing.viewer import viewer
from .reduction.formulas.dimacs import read_dimacs, write_dimacs
from .reduction.formulas.families import generate
from .reduction.formulas.formula import Formula
from .reduction.verification.certificate import CertificateCheck, check_certificate, write_certificate
from .reduction.verification.lemmas import Lemma, lemmas
from .reduction.verification.ports import Port, PortTable, port_table
from .reduction.verification.verify import Failure, Verification, verify
from .solver.answers import read_solution
from .solver.check import CheckResult, Violation, check
from .solver.errors import ConstructionError, InputError, MaxTotalError
from .solver.export import export, strip
from .solver.formats import read_instance, read_labeling, write_instance, write_labeling
from .solver.methods import solve
from .solver.model import Instance, Labeling, Solution

__all__ = [
    "CertificateCheck", "CheckResult", "ConstructionError", "Decoding", "Failure", "Formula", "InputError", "Instance",
    "Labeling", "Lemma", "Loss", "MaxTotalError", "Port", "PortTable", "Reduction", "Share", "Solution", "Verification",
    "Violation", "__version__", "check", "check_certificate", "decode", "draw", "encode", "export", "gadget_figures",
    "generate", "lemmas", "port_table", "read_dimacs", "read_instance", "read_labeling", "read_solution", "reduce",
    "solve", "strip", "verify", "viewer", "write_certificate", "write_dimacs", "write_instance", "write_labeling",
]  # fmt: skip

# Notebooks display these as SVG. The hooks are set here because the solver's package may not import the drawings.
Instance._repr_svg_ = lambda instance: draw(instance)  # type: ignore[attr-defined]
Labeling._repr_svg_ = draw_labeling  # type: ignore[attr-defined]
del draw_labeling
