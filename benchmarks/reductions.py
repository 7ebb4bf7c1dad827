"""The reduction: `verify` as a whole, the styles, millions of labels, and the viewer."""

import shutil
import statistics
from pathlib import Path

import maxtotal
from benchmarks.measure import EIGHT, command, median, peer, publish

SCALE = ("paper", 1550), ("compact", 4000)
"""The style, and the variables of planted formulas that give about a million labels."""

TILE_SIZES = (25, 49, 98)
"""The variables of planted formulas that give a million labels in the tiles style, a quarter and a sixteenth."""


def _written(scratch, family, size):
    path = scratch / f"{family}-{size}.cnf"
    maxtotal.write_dimacs(maxtotal.generate(family, size, 1), path)
    return path


def verify(scratch, files):
    floor = median([peer("imports") for _ in range(5)]).seconds
    own = [(EIGHT, 5), (_written(scratch, "planted", 100), 3), (_written(scratch, "random", 100), 3)]
    rows = []
    for path, repeats in own + [(Path(file).resolve(), 1) for file in files if ".cnf" in file]:
        seconds, gigabytes, report = median([command("verify", path, "-o", scratch) for _ in range(repeats)])
        assert report["agree"] and report["optimal"]
        answer = "SAT" if report["satisfiable"] else "UNSAT"
        costs = f"{seconds:.1f}", f"{seconds / floor:.1f}", f"{gigabytes:.2f}"
        rows.append([path.stem, answer, report["crossovers"], f"{report['labels']:,}", *costs])
    header = ["formula", "answer", "crossovers", "labels", "seconds", "× imports", "GB"]
    publish("verify", header, rows, f"Importing SciPy, NetworkX and PySAT took {floor:.2f} s.")


def styles(scratch, files):
    def sizes(formula):
        return [len(maxtotal.reduce(formula, style=style).instance) for style in ("paper", "compact", "bent")]

    found = [sizes(maxtotal.generate("random", 60, seed)) for seed in range(20)]
    shares = [bent / compact for _, compact, bent in found]
    groups = {
        EIGHT.stem: sizes(maxtotal.read_dimacs(EIGHT)),
        "random, 60 variables, mean of 20": map(statistics.mean, zip(*found, strict=True)),
    }
    rows = [
        [name, f"{paper:,.0f}", f"{compact:,.0f}", f"{bent:,.0f}", f"{bent / compact:.1%}"]
        for name, (paper, compact, bent) in groups.items()
    ]
    remark = f"Single random formulas range from {min(shares):.1%} to {max(shares):.1%}."
    publish("styles", ["formula", "paper", "compact", "bent", "bent ÷ compact"], rows, remark)


def scale(scratch, files):
    rows = []
    instance = scratch / "instance.json"
    drawing = scratch / "drawing.svg"
    for style, size in SCALE:
        reduced = command("reduce", _written(scratch, "planted", size), "--style", style, "-o", instance)
        parsed = peer("neighbours", instance)
        solved = command("solve", instance)
        assert solved.result["optimal"] and solved.result["value"] > reduced.result["threshold"] - 0.1
        drawn = command("draw", instance, "-o", drawing)
        costs = [f"{run.seconds:.1f} s, {run.gigabytes:.2f} GB" for run in (reduced, parsed, solved)]
        picture = f"{drawn.seconds:.1f} s, {drawing.stat().st_size / 1e6:.1f} MB file"
        rows.append([style, f"{reduced.result['labels']:,}", *costs, f"{solved.seconds / parsed.seconds:.1f}", picture])
    publish("scale", ["style", "labels", "`reduce`", "peer", "`solve`", "`solve` ÷ peer", "`draw`"], rows)


def tiles(scratch, files):
    """Whole processes. Each size takes three turns with the paper's style. Given formulas are verified."""
    instance = scratch / "instance.json"
    cases = [*(("tiles", size) for size in TILE_SIZES), SCALE[0]]
    paths = [_written(scratch, "planted", size) for _, size in cases]
    commands = [
        ("reduce", path, "--style", style, "-o", instance) for path, (style, _) in zip(paths, cases, strict=True)
    ]
    rounds = [[command(*arguments) for arguments in commands] for _ in range(3)]
    runs = [("`reduce`", path, median(runs)) for path, runs in zip(paths, zip(*rounds, strict=True), strict=True)]
    for path in (Path(file).resolve() for file in files if ".cnf" in file):
        runs.append(("`verify`", path, command("verify", path, "--style", "tiles", "-o", scratch)))
        assert runs[-1][2].result["agree"]
    rows = [
        [
            name,
            path.stem,
            run.result["style"],
            f"{run.result['labels']:,}",
            f"{run.seconds:.1f}",
            f"{run.gigabytes:.2f}",
        ]
        for name, path, run in runs
    ]
    publish("tiles", ["command", "formula", "style", "labels", "seconds", "GB"], rows)


def viewer(scratch, files):
    from playwright.sync_api import sync_playwright

    frames = """async () => {
        const next = () => new Promise(requestAnimationFrame), start = await next();
        for (let frame = 1; frame < 120; frame++) await next();
        return 120000 / (await next() - start);
    }"""
    instance = maxtotal.reduce(maxtotal.generate("planted", 90, 1)).instance
    (scratch / "viewer.html").write_text(maxtotal.viewer(instance), "utf-8")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        page = browser.new_page(viewport={"width": 1280, "height": 800})
        idle = page.evaluate(frames)
        rows = []
        page.goto((scratch / "viewer.html").as_uri())
        page.click("#play")
        for zoom in (1, 4, 16):
            rate = page.evaluate(frames)
            rows.append([f"{zoom}×", f"{rate:.0f}", f"{rate / idle:.2f}"])
            page.evaluate("zoom(4)")
    publish("viewer", [f"zoom on {len(instance):,} labels", "frames a second", "÷ blank page"], rows)


def bent(scratch, files):
    """Whole processes. The formulas that are given are verified, and the others reduced."""
    rows = []
    instance = scratch / "instance.json"
    own = [(EIGHT, 0), (EIGHT, 400), (_written(scratch, "planted", 150), 0), (_written(scratch, "planted", 1200), 0)]
    command("reduce", EIGHT, "--style", "bent", "-o", instance)
    for path, effort in own + [(Path(file).resolve(), 0) for file in files if ".cnf" in file]:
        options = path, "--style", "bent", "--effort", effort
        if (path, effort) in own:
            built = command("reduce", *options, "-o", instance)
            costs = f"{built.seconds:.1f}", ""
        else:
            built = command("verify", *options, "-o", scratch)
            costs = "", f"{built.seconds:.1f} s, {built.gigabytes:.2f} GB"
            assert built.result["agree"]
        name = f"{path.stem}, effort {effort}" if effort else path.stem
        rows.append([name, built.result["crossovers"], f"{built.result['labels']:,}", *costs])
    publish("bent", ["formula", "crossovers", "labels", "`reduce`, s", "`verify`"], rows)
