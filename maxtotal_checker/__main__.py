"""python -m maxtotal_checker INSTANCE CERTIFICATE [FORMULA]"""

import sys
from pathlib import Path

from .claims import confirm
from .conditions import Rejected
from .reading import read_formula, read_map


def main(arguments: list[str]) -> int:
    """Exit with 0 if the certificate is valid, 1 if it is not, and 2 if the call is wrong."""
    if len(arguments) not in (2, 3):
        print(f"usage: {__doc__}", file=sys.stderr)
        return 2
    try:
        instance, *formula = (Path(name).read_bytes() for name in [arguments[0], *arguments[2:]])
    except OSError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    try:
        verdict = confirm(read_map(instance), Path(arguments[1]), *map(read_formula, formula))
    except Rejected as reason:
        print(f"REJECTED: {reason}")
        return 1
    print(f"valid: {verdict.claim}")
    print(f"the optimum lies between {verdict.lower!r} and {verdict.upper!r}")
    print(f"the threshold is {verdict.threshold!r}, and the gap {verdict.gap!r}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
