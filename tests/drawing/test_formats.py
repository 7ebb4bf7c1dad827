"""PDF, PNG and TikZ, read back by other people's programs."""

import io
import os
import re
import subprocess
import sys
import unicodedata
import warnings

import numpy as np
import pytest
from PIL import Image

import maxtotal
from tests.peers import outside
from tests.samples import reduction, squares

NAMES = [r"\input{x} $a_1^2$", "50% #1 & ~{}", "Köln ^^41 <|>", "a--b", "東京", "x1 π"]


def compiled(folder, body, preamble=""):
    head = rf"\documentclass[twocolumn]{{article}}\usepackage{{tikz}}{preamble}\pagestyle{{empty}}\parindent0pt"
    (folder / "paper.tex").write_text(f"{head}\\begin{{document}}\n{body}\n\\end{{document}}\n")
    log = outside("pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "paper", cwd=folder)
    assert "Overfull \\hbox" not in log
    assert "Missing character" not in (folder / "paper.log").read_text("latin-1")
    return folder / "paper.pdf"


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"), int)


@pytest.mark.parametrize("style", ["paper", "compact", "bent"])
@pytest.mark.slow
def test_a_two_column_paper_takes_every_figure_as_tikz_and_as_pdf(tmp_path, style):
    body = []
    for kind, command in (("tex", "input"), ("pdf", "includegraphics")):
        for name, figure in maxtotal.gadget_figures(style, format=kind).items():
            (tmp_path / f"{name}.{kind}").write_bytes(figure.encode("ascii") if kind == "tex" else figure)
            body.append(f"\\{command}{{{name}.{kind}}}\\par")
    paper = compiled(tmp_path, "\n".join(body))
    fonts = outside("pdftohtml", "-xml", "-stdout", "-i", "-zoom", 1, paper)
    assert min(map(float, re.findall(r'<fontspec[^>]* size="([\d.]+)"', fonts))) >= 6
    assert "π" in outside("pdftotext", paper, "-")


def test_tikz_has_mathematics_and_styles_that_an_author_can_override(tmp_path):
    figure = maxtotal.gadget_figures("bent", format="tex", grey=True)["fan"]
    assert r"$5\pi/6$" in figure
    (tmp_path / "fan.tex").write_text(figure)
    for preamble, red in (("", False), (r"\tikzset{maxtotal state 0/.style={draw=red}}", True)):
        outside(
            "pdftoppm", "-png", "-r", 60, "-singlefile", compiled(tmp_path, r"\input{fan}", preamble), tmp_path / "p"
        )
        assert (np.ptp(pixels((tmp_path / "p.png").read_bytes()), axis=2).max() > 100) == red


@pytest.mark.filterwarnings("ignore:the font lacks")
def test_names_stay_text(tmp_path):
    instance = maxtotal.Instance([[0, 2 * k, 0, 12, 0, 1] for k in range(len(NAMES))], NAMES)
    (tmp_path / "map.pdf").write_bytes(maxtotal.draw(instance, format="pdf"))
    text = outside("pdftotext", tmp_path / "map.pdf", "-")
    assert [name for name in NAMES if name not in text] in ([], ["東京"])
    with pytest.warns(UserWarning, match="pdfLaTeX lacks 3 of the names' letters"):
        (tmp_path / "map.tex").write_text(maxtotal.draw(instance, format="tex", width=8), "ascii")
    text = outside("pdftotext", compiled(tmp_path, r"\input{map}"), "-")
    assert all(
        part in text for part in ("input{x} $a", "50% #1 &", "41 <|>", "a--b", "[U+6771][U+4EAC]", "x1 [U+03C0]")
    )


def test_tikz_spells_the_latin_letters_and_the_punctuation_of_names(tmp_path):
    names = ["Brașov", "L’Aquila", "Rhein–Main", "Świętochłowice", "Þingeyri", "Đakovo", "Việt Trì", "Huế", "Ōita"]
    names.append(unicodedata.normalize("NFD", "Pitești"))
    instance = maxtotal.Instance([[0, 2 * k, 0, 12, 0, 1] for k in range(len(names))], names)
    with warnings.catch_warnings(action="error"):
        code = maxtotal.draw(instance, format="tex", width=8)
    for spelling in (r"Bra\textcommabelow{s}ov", r"Pite\textcommabelow{s}ti", r"\k{e}", r"\TH", r"Vi\d{\^{e}}t"):
        assert spelling in code
    (tmp_path / "map.tex").write_text(code, "ascii")
    text = outside("pdftotext", compiled(tmp_path, r"\input{map}"), "-")
    assert "U+" not in text
    assert "L’Aquila" in text
    assert "Rhein–Main" in text


def test_a_drawing_too_large_for_tex_gets_a_warning():
    def named(count):
        return maxtotal.Instance([[8 * (k % 60), 3 * (k // 60), 0, 6, 0, 1] for k in range(count)], ["Ash"] * count)

    with warnings.catch_warnings(action="error"):
        maxtotal.draw(named(1000), angle=0, format="tex")
    with pytest.warns(UserWarning, match="TeX capacity exceeded.*PDF"):
        maxtotal.draw(named(5000), angle=0, format="tex")


@pytest.mark.parametrize(
    ("backend", "kept"), [("module://matplotlib_inline.backend_inline", None), ("no such", None), ("svg", "svg")]
)
@pytest.mark.slow
def test_pdf_needs_no_back_end_and_leaves_the_users_alone(backend, kept):
    program = (
        "import maxtotal, os; pdf = maxtotal.draw(maxtotal.Instance([[0, 0, 0, 1, 0, 1]]), format='pdf');"
        "import matplotlib; print(pdf[:4].decode(), os.environ['MPLBACKEND'], sep='|');"
        + ("print(matplotlib.get_backend())" if kept else "")
    )
    environment = {**os.environ, "MPLBACKEND": backend}
    printed = subprocess.check_output([sys.executable, "-c", program], env=environment, text=True)
    assert printed.splitlines() == [f"%PDF|{backend}", *([kept] if kept else [])]


def test_the_formats_show_the_same_picture(tmp_path):
    built = reduction("contradiction")
    options = {"labeling": maxtotal.encode(built.instance, [1]), "width": 8, "bare": True, "variable": 1}
    png = pixels(maxtotal.draw(built.instance, format="png", **options))
    assert png.shape[1] == pytest.approx(8 / 2.54 * 300, abs=1)
    (tmp_path / "map.tex").write_text(maxtotal.draw(built.instance, format="tex", **options))
    outside("pdftoppm", "-png", "-r", 300, "-singlefile", compiled(tmp_path, r"\input{map}"), tmp_path / "p")

    def ink(image):
        coloured = np.ptp(image, axis=2) > 60
        rows, columns = np.nonzero(coloured)
        return np.ptp(rows), np.ptp(columns), np.std(rows), np.std(columns)

    assert ink(pixels((tmp_path / "p.png").read_bytes())) == pytest.approx(ink(png), rel=0.03)


def test_bare_grey_width_and_states():
    def fan(**options):
        return maxtotal.gadget_figures("bent", **options)["fan"]

    assert ("next label" in fan(), "next label" in fan(bare=True)) == (True, False)
    assert all(colour[:2] * 3 == colour for colour in re.findall(r'"#(\w{6})"', fan(grey=True)))
    assert re.search(r'viewBox="0 0 680 \d+" width="17cm"', fan(width=17))
    for states, shown in (("first", "0"), ("second", "1"), ("apart", "01")):
        assert set(re.findall(r'class="state-(\d)', fan(states=states))) == set(shown)


@pytest.mark.slow
def test_the_commands_choose_by_name_and_refuse_what_cannot_be(cli, tmp_path):
    maxtotal.write_instance(squares((0, 0), (1.2, 0.3)), tmp_path / "map.json")
    for name, start in (("a.pdf", b"%PDF"), ("a.PNG", b"\x89PNG"), ("a.tex", b"% To")):
        cli("draw", "map.json", "-o", name, "--bare")
        assert (tmp_path / name).read_bytes().startswith(start)
    assert "has to be SVG" in cli("draw", "map.json", "-o", "a.pdf", "--animate", code=2).stderr
    assert "between 4 and 100" in cli("gadgets", "-o", ".", "--width", "nan", code=2).stderr
