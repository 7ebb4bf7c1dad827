"""The public interface. Each name is imported when it is first used."""

from .drawing.draw import draw as draw
from .drawing.gadgets.figures import gadget_figures as gadget_figures
from .drawing.viewer import viewer as viewer
from .reduction.certificates.checking import CertificateCheck as CertificateCheck
from .reduction.certificates.checking import check_certificate as check_certificate
from .reduction.certificates.writing import write_certificate as write_certificate
from .reduction.construction.assignments import Decoding as Decoding
from .reduction.construction.assignments import Loss as Loss
from .reduction.construction.assignments import decode as decode
from .reduction.construction.assignments import encode as encode
from .reduction.construction.family_maps import generate_map as generate_map
from .reduction.construction.reduce import Reduction as Reduction
from .reduction.construction.reduce import reduce as reduce
from .reduction.formulas.dimacs import read_dimacs as read_dimacs
from .reduction.formulas.dimacs import write_dimacs as write_dimacs
from .reduction.formulas.families import generate as generate
from .reduction.formulas.formula import Formula as Formula
from .reduction.gadgets.lemma import Lemma as Lemma
from .reduction.gadgets.parts import Share as Share
from .reduction.gadgets.port_tables import Port as Port
from .reduction.gadgets.port_tables import PortTable as PortTable
from .reduction.gadgets.port_tables import port_table as port_table
from .reduction.verification.lemmas import lemmas as lemmas
from .reduction.verification.verify import Failure as Failure
from .reduction.verification.verify import Verification as Verification
from .reduction.verification.verify import verify as verify
from .solver.errors import ConstructionError as ConstructionError
from .solver.errors import InputError as InputError
from .solver.errors import MaxTotalError as MaxTotalError
from .solver.files.exports import export as export
from .solver.files.exports import strip as strip
from .solver.files.json_documents import read_labeling as read_labeling
from .solver.files.json_documents import write_instance as write_instance
from .solver.files.json_documents import write_labeling as write_labeling
from .solver.files.maps import read_instance as read_instance
from .solver.files.solutions import read_solution as read_solution
from .solver.geometry.validity import CheckResult as CheckResult
from .solver.geometry.validity import Violation as Violation
from .solver.geometry.validity import check as check
from .solver.model import Instance as Instance
from .solver.model import Labeling as Labeling
from .solver.model import Solution as Solution
from .solver.solve import solve as solve

__version__: str
