"""Redraw every picture of the gallery and the README, and the example in out/. Run it as `make gallery`."""

import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
IMAGES = "docs/images"


def maxtotal(*arguments):
    subprocess.run([sys.executable, "-m", "maxtotal", *arguments], cwd=ROOT, check=True, stdout=subprocess.DEVNULL)


def draw(files, name, *options):
    maxtotal("draw", *files, *options, "-o", f"{IMAGES}/{name}.svg")


maxtotal("gadgets", "-o", f"{IMAGES}/paper")
maxtotal("gadgets", "-o", f"{IMAGES}/compact", "--style", "compact")
maxtotal("gadgets", "-o", f"{IMAGES}/bent", "--style", "bent", "--animate")
maxtotal("search", "llr lrl lrr rll rlr rrl rrr", "--figure", f"{IMAGES}/search-clause.svg")
maxtotal("gadgets", "-o", f"{IMAGES}/tiles", "--style", "tiles", "--width", "12")
maxtotal("verify", "formulas/contradiction.cnf", "--style", "compact", "-o", "out/example")

with tempfile.TemporaryDirectory() as scratch:
    solved = f"{scratch}/instance.json", f"{scratch}/labeling.json"
    maxtotal("verify", "formulas/unsat-6v8c-cycle.cnf", "--style", "compact", "-o", scratch)
    draw(solved, "overview")
    maxtotal("verify", "formulas/unsat-6v8c-cycle.cnf", "--style", "bent", "-o", scratch)
    draw(solved, "bent")
    maxtotal("verify", "formulas/two-clauses.cnf", "--style", "tiles", "-o", scratch)
    draw(solved, "tiles")
    draw(solved, "tiles-diagram", "--diagram")
    maxtotal("verify", "formulas/two-clauses.cnf", "--style", "compact", "-o", scratch)
    draw(solved, "tutorial-diagram", "--diagram")
    draw(solved, "tutorial-optimum")
    maxtotal("encode", solved[0], "--assignment", "1 -2", "-o", solved[1])
    draw(solved, "tutorial-false")
    maxtotal("verify", "formulas/unsat-6v8c-cycle.cnf", "-o", scratch)
    draw(solved, "one-row")
    draw(solved, "diagram", "--diagram")
    draw(solved, "crop", "--clause", "2")
    model = f"{scratch}/model.txt"
    maxtotal("generate", "packed", "--size", "3", "-o", f"{scratch}/p.cnf", "--map", solved[0], "--solution", model)
    maxtotal("encode", solved[0], "--assignment", model, "-o", solved[1])
    draw(solved, "packed")
    towns = "docs/towns.csv", f"{scratch}/towns.json"
    maxtotal("solve", towns[0], "-o", towns[1])
    draw(towns, "snapshot", "--angle", "60deg")
    draw(towns, "turning", "--animate")
    three = "docs/three.csv", f"{scratch}/three.json"
    maxtotal("solve", three[0], "-o", three[1])
    draw(three, "three")

pages = "".join(page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md"))
for figure in (ROOT / IMAGES).glob("*/*.svg"):
    if f"{figure.parent.name}/{figure.name}" not in pages:
        figure.unlink()
