import bz2
import gzip
import lzma

import pytest

import maxtotal

CLEAN = "p cnf 3 2\n1 -2 0\n2 3 0\n"
FORMULA = maxtotal.Formula([[1, -2], [2, 3]])


def read(tmp_path, content, **options):
    (tmp_path / "f.cnf").write_bytes(content.encode() if isinstance(content, str) else content)
    return maxtotal.read_dimacs(tmp_path / "f.cnf", **options)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "content",
    [
        "p cnf 3 2\n1\n-2\n0 2\n3 0",
        "p\tcnf  3\t2 \r\n\r\n\t1 -2 0\r\n2 3 0\r\n",
        CLEAN.replace("\n", "\r"),
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        gzip.compress(CLEAN.encode(), mtime=0),
        *(packer.compress(CLEAN.encode()) for packer in (lzma, bz2)),
        b"c p cnf 9 9\nc caf\xe9 \x85 7 0\x0c 8 0\np cnf 3 2\n1\ncomment\n-2 0 c two\n2 3 0\nc" + b"x" * 100_000,
        CLEAN + "%\n0\n\n",
        "c" + "\0x" * 300 + "\n" + CLEAN,
        "c MaxSAT, but with a header\n" + CLEAN,
    ],
    ids=lambda content: repr(content[:20]),
)
def test_read_as_the_clean_file(tmp_path, content):
    assert read(tmp_path, content) == FORMULA


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (CLEAN + "0\n", "line 4: ignored a lone 0"),
        (CLEAN[10:], "no 'p cnf' header; the body has 3 variables and 2 clauses"),
        (CLEAN.replace("3 2", "2 5"), "declares 2 variables and 5 clauses; the body has 3 variables and 2 clauses"),
        (CLEAN.replace("3 2", "3 1"), "1 clauses; the body has 3 variables and 2 clauses"),
        (CLEAN[:-3], "no closing 0"),
        (CLEAN[10:], "if this is WCNF, its weights were read as literals"),
    ],
)
def test_read_with_a_warning(tmp_path, content, warning):
    with pytest.warns(UserWarning, match=warning):
        assert read(tmp_path, content) == FORMULA


def test_a_lone_0_within_the_count_is_the_empty_clause(tmp_path):
    assert read(tmp_path, "p cnf 5 2\n1 0\n0\n") == maxtotal.Formula([[1], []], 5)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("p cnf 3 3\n1 -2 0\n2 3\n\n", "line 3: the file is cut off inside clause 2 of 3"),
        ("", "line 1: the file is empty"),
        ("<html>", "line 1: '<html>' is not a literal; is this DIMACS"),
        (b"\x89PNG\r\n\x1a\n\0\0", "line 1"),
        ("p cnf 3 2 9\n", "line 1: the header must read"),
        ("p wcnf 3 2 9\n", "line 1: this is WCNF"),
        ("1 2 0\nh -2 0\n", "line 2: this is WCNF"),
        ("c from a Max-SAT contest\n3 1 0\n5 -1 0\n", "line 3: this is WCNF"),
        ("p cnf 2 1\na 1 0\ne 2 0\n1 2 0\n", "line 2: this is QDIMACS"),
        ("p cnf 2 1\nx1 2 0\n", "line 2: this is CNF with XOR clauses"),
        ("* #variable= 1 #constraint= 1\n", "line 1: this is OPB"),
        ("p cnf 1 2\nc\r%\n1 0\n-1 0\n", "line 3: the line ends are mixed"),
        ("p cnf 1 1\n1 0 c\r-1 0\n", "line 3: the line ends are mixed"),
        (CLEAN + CLEAN, "line 4: a header must come once"),
        ("p cnf 3 1\n1 2.5 0", "line 2: '2.5' is not a literal"),
        ("p cnf 3 1\n1_0 0", "line 2"),
        ("p cnf 99999999999 1\n", "line 1: .* past the limit of 1,000,000; --max-formula"),
        ("p cnf 1 1\n\n-2000000 0\n", "line 3: .*--max-formula"),
    ],
)
def test_refused_with_line_and_cause(tmp_path, content, cause):
    with pytest.raises(maxtotal.InputError, match=f"f.cnf: {cause}"):
        read(tmp_path, content)


@pytest.mark.parametrize("name", ["soft.wcnf", "soft.WCNF.gz"])
def test_soft_clauses_alone_are_known_by_the_files_name(tmp_path, name):
    (tmp_path / name).write_text("3 1 0\n5 -1 0\n")
    with pytest.raises(maxtotal.InputError, match="this is WCNF"):
        maxtotal.read_dimacs(tmp_path / name)


def test_the_limit_can_be_raised(tmp_path):
    assert read(tmp_path, "p cnf 2000000 0", max_formula=2_000_000).variables == 2_000_000
