"""DIMACS CNF as people write it."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable

from maxtotal.reduction.formulas.formula import Formula
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.streams import PathLike, Source, read_text, source_name
from maxtotal.solver.files.whole_files import write_file

MAX_FORMULA = 1_000_000
"""The default limit on variables and on clauses."""

_HEADER = re.compile(r"p\s+cnf\s+(\d{1,18})\s+(\d{1,18})(\s+c(\s.*)?)?", re.ASCII | re.IGNORECASE)
_LITERAL = re.compile(r"[+-]?\d{1,18}", re.ASCII)


class _Parser:
    def __init__(self, name: str, limit: int) -> None:
        self.name, self.limit = name, limit
        self.line = self.clause_line = 0
        self.header: tuple[int, int] | None = None
        self.clauses: list[list[int]] = []
        self.open: list[int] = []
        self.stray: list[int] = []

    def fail(self, cause: str) -> InputError:
        return InputError(f"{self.name}: line {self.line}: {cause}")

    def warn(self, text: str) -> None:
        warnings.warn(f"{self.name}: {text}", stacklevel=4)

    def within_limit(self, count: int, what: str) -> None:
        if count > self.limit:
            raise self.fail(f"{count:,} {what} are past the limit of {self.limit:,}; --max-formula raises it")

    def read_header(self, text: str) -> None:
        match = _HEADER.fullmatch(text)
        if not match:
            raise self.fail(f"the header must read 'p cnf VARIABLES CLAUSES', not {text[:40]!r}")
        if self.header or self.clauses or self.open:
            raise self.fail("a header must come once, before the clauses")
        self.header = int(match[1]), int(match[2])
        self.within_limit(self.header[0], "variables")
        self.within_limit(self.header[1], "clauses")

    def read_literals(self, text: str) -> None:
        for word in text.split():
            if word in ("c", "C"):
                return
            if not _LITERAL.fullmatch(word):
                raise self.fail(f"{word[:40]!r} is not a literal" + ("" if self.header else "; is this DIMACS CNF?"))
            self.clause_line = self.line
            if literal := int(word):
                self.within_limit(abs(literal), "variables")
                self.open.append(literal)
            elif not self.open and self.header and len(self.clauses) >= self.header[1]:
                self.stray.append(self.line)
            else:
                self.clauses.append(self.open)
                self.open = []
                self.within_limit(len(self.clauses), "clauses")

    def finish(self) -> Formula:
        if not (self.header or self.clauses or self.open):
            raise self.fail("the file is empty: it has no header and no clause")
        if self.open:
            self.line = self.clause_line
            if self.header and len(self.clauses) + 1 < self.header[1]:
                raise self.fail(f"the file is cut off inside clause {len(self.clauses) + 1} of {self.header[1]}")
            if not self.header and not self.clauses:
                raise self.fail("there is no header, and no clause that ends in 0; is this DIMACS CNF?")
            self.warn(f"line {self.line}: the last clause has no closing 0; it is read as it stands")
            self.clauses.append(self.open)
        if self.stray:
            self.warn(f"line {self.stray[0]}: ignored a lone 0 after the declared clauses")
        formula = Formula(self.clauses, self.header[0] if self.header else 0)
        found = f"{formula.variables} variables and {len(formula.clauses)} clauses"
        if not self.header:
            self.warn(f"there is no 'p cnf' header; the body has {found}")
        elif self.header != (formula.variables, len(formula.clauses)):
            self.warn(
                f"the header declares {self.header[0]} variables and {self.header[1]} clauses; the body has {found}"
            )
        return formula


def read_dimacs(path: Source, *, max_formula: int = MAX_FORMULA) -> Formula:
    """Read a DIMACS CNF file. What is odd but clear gets a warning; ``max_formula`` limits variables and clauses."""
    parser = _Parser(source_name(path), max_formula)
    # Not str.splitlines: it also splits at form feeds and Unicode separators, which a comment may hold.
    for parser.line, line in enumerate(re.split(r"\r\n|\r|\n", read_text(path)), 1):
        text = line.strip().strip("\x1a\ufeff")
        if text.startswith("%"):
            break
        if text.startswith(("p", "P")):
            parser.read_header(text)
        elif not text.startswith(("c", "C")):
            parser.read_literals(text)
    return parser.finish()


def dimacs_text(formula: Formula, comments: Iterable[str] = ()) -> str:
    lines = [f"c {line}\n" for comment in comments for line in comment.splitlines()]
    lines.append(f"p cnf {formula.variables} {len(formula.clauses)}\n")
    lines += [" ".join(map(str, (*clause, 0))) + "\n" for clause in formula.clauses]
    return "".join(lines)


def write_dimacs(formula: Formula, path: PathLike, comments: Iterable[str] = ()) -> None:
    """Write a DIMACS CNF file, with ``comments`` above the header."""
    write_file(path, dimacs_text(formula, comments))
