"""python -m benchmarks NAME... [FILE...]

Formulas (.cnf) are added to `verify`, `bent`, `tiles`, `certificates` and `verified`. Maps are added to `cities` and
`methods`, where MAP:occlusion allows occlusion.
"""

import sys
import tempfile
import warnings
from pathlib import Path

from benchmarks import (
    certificates,
    cities,
    comparison,
    hardness,
    installation,
    ladder,
    packing,
    reductions,
    robustness,
    search,
    startup,
)

BENCHMARKS = {
    "verify": reductions.verify,
    "styles": reductions.styles,
    "scale": reductions.scale,
    "viewer": reductions.viewer,
    "install": installation.install,
    "startup": startup.startup,
    "selfcheck": startup.selfcheck,
    "disturbed": robustness.disturbed,
    "limits": robustness.limits,
    "peers": comparison.peers,
    "matching": comparison.matching,
    "bent": reductions.bent,
    "tiles": reductions.tiles,
    "certificates": certificates.certificates,
    "verified": certificates.verified,
    "search": search.search,
    "ladder": ladder.ladder,
    "frontier": ladder.frontier,
    "packing": packing.packing,
    "hardness": hardness.hardness,
    "cities": cities.exact,
    "methods": cities.methods,
    "large": cities.large,
}

names = list(BENCHMARKS) if "all" in sys.argv else [word for word in sys.argv[1:] if word in BENCHMARKS]
files = [word for word in sys.argv[1:] if word not in (*BENCHMARKS, "all")]
if not names:
    sys.exit(f"{__doc__}\nNames: all, {', '.join(BENCHMARKS)}")
warnings.filterwarnings("ignore", "labels")
for name in names:
    with tempfile.TemporaryDirectory() as scratch:
        BENCHMARKS[name](Path(scratch), files)
