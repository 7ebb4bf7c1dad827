"""The inputs that the fuzzer starts from. All are valid, so that small changes reach deep into the code."""

from __future__ import annotations

import bz2
import gzip
import json
import lzma
from collections.abc import Iterator

from fuzz import targets
from fuzz.targets import addressed, joined
from tests.checker.cases import GIVEN, INSTANCE, certified
from tests.samples import ROOT

_FORMULAS = (
    b"p cnf 2 3\n1 -2 0\n2 0\n-1 0\n",
    b"c two\np cnf 1 2\nc between\n1 0\n-1 0\n",
    b"p cnf 3 2\r\n1\r\n-2 0 2\t3 0 c end\r\n%\r\n0\r\n",
    b"p cnf 1 2\n1 0\n0\n0\n\x1a",
    b"c CR\rp cnf 1 1\r-1 0\r",
    b"-1 2 0\n1",
)

_TABLES = (
    b"x,y,left,right,bottom,top\n0,0,0,1,0,1\n1.3,0,0,1,0,1\n",
    b'name;x;y;width;height\n"A; B";0,5;0;2;1\nC;3;1e1;2;1\n',
)

_PLACES = (
    b"name,lon,lat\nHere,8.4,49.0\nThere,8.41,49.01\n",
    b'{"type":"FeatureCollection","features":[{"type":"Feature","properties":{"name":"Here","height":14},'
    b'"geometry":{"type":"Point","coordinates":[8.4,49.0]}},{"type":"Feature","properties":{"name":"There"},'
    b'"geometry":{"type":"Polygon","coordinates":[[[8,49],[9,49],[9,50],[8,49]]]}}]}',
)

_SOLUTIONS = (
    b"s SATISFIABLE\nv %b 0\n" % b" ".join(b"-%d" % variable for variable in range(1, 20)),
    b"v %b\n" % (b"0" * 19),
    b"0 0 0\n",
    b"Optimal - objective value 0\n0 x1 0 0\n",
    b"x2 1\nx3 1\n",
    b"label,start,length\n0,0.5,1\n1,0,0\n2,3,0.2\n",
)


def certificates() -> Iterator[dict[str, bytes]]:
    """Each claim, with and without a formula of the user's; a stripped map; and format version 1."""
    yield certified(()).files
    yield certified(((1,),)).files
    yield certified(((1,), ())).files
    yield certified(((1,), (-1,))).stripped().files
    for clauses in (((1,), (-1,)), ((1, 2), (-1,)), ((1, 2), (-1,), (-2,))):
        for verdict in (True, False):
            files = certified(clauses, verdict=verdict).files
            yield {name: content for name, content in files.items() if name != GIVEN}
    released = ROOT / "tests" / "released" / "version-1"
    whole = json.loads(gzip.decompress((released / "instance.json.gz").read_bytes()))
    bare = {key: whole[key] for key in ("format", "version", "labels", "threshold", "gap")}
    files = {path.name: path.read_bytes() for path in sorted((released / "certificate").iterdir())}
    yield {**files, INSTANCE: json.dumps(bare).encode()}


def _respelled(text: bytes) -> Iterator[bytes]:
    yield from (text.decode().encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be"))
    yield from (gzip.compress(text, mtime=0), bz2.compress(text), lzma.compress(text))


def seeds() -> Iterator[bytes]:
    instance = certified(((1,),)).files[INSTANCE]
    contents = {
        targets.certificate: map(joined, certificates()),
        targets.formula: [*_FORMULAS, *_respelled(_FORMULAS[1])],
        targets.a_map: [instance, *_TABLES, *_respelled(instance)],
        targets.places: _PLACES,
        targets.labeling: [b'{"format":"maxtotal-labeling","version":1,"ranges":[[0.5,1.0],null,[3,0.2]]}'],
        targets.solution: _SOLUTIONS,
    }
    for target, files in contents.items():
        yield from (addressed(target, content) for content in files)
