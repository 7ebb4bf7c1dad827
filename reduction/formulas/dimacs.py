"""DIMACS CNF as people write it.

What is untidy but clear is read, with a warning. What a SAT solver would read as another formula is refused.
"""

from __future__ import annotations

import codecs
import re
import string
import warnings
from collections.abc import Iterable

from maxtotal.reduction.formulas.formula import Formula
from maxtotal.solver.errors import InputError
from maxtotal.solver.files.streams import PathLike, Source, lenient_text, plain_name, read_bytes, source_name
from maxtotal.solver.files.whole_files import write_file

MAX_FORMULA = 1_000_000
"""The default limit on variables and on clauses."""

_HEADER = re.compile(r"p\s+cnf\s+(\d{1,18})\s+(\d{1,18})(\s+c(\s.*)?)?", re.ASCII | re.IGNORECASE)
_LITERAL = re.compile(r"[+-]?\d{1,18}", re.ASCII)
_PLAIN_HEADER = re.compile(rb"p\s+cnf\s", re.IGNORECASE)
_MARKS = "\x1a\ufeff"
"""Ctrl-Z, with which old editors close a file, and the byte-order mark. Files that were joined have them anywhere."""

_WCNF = "WCNF, the format of MaxSAT, in which a clause begins with its weight"
_MENTIONS_WCNF = re.compile(r"max-?sat|wcnf", re.IGNORECASE)
_OTHER_FORMATS = {
    re.compile(r"p\s+wcnf\b|h\s+[-\d]"): _WCNF,
    re.compile(r"[ae]\s+\d"): "QDIMACS, which has quantifiers",
    re.compile(r"x\s*-?\d"): "CNF with XOR clauses",
    re.compile(r"\*\s*#variable="): "OPB, the format of pseudo-Boolean constraints",
}
"""How a line begins that gives away a relative of DIMACS CNF."""


class _Parser:
    """Takes a file line by line. ``open`` has the literals of a clause whose 0 has not come yet."""

    def __init__(self, name: str, limit: int) -> None:
        self.name = name
        self.limit = limit
        self.line = 0
        self.clause_line = 0  # of the last literal
        self.header: tuple[int, int] | None = None
        self.clauses: list[list[int]] = []
        self.open: list[int] = []
        self.stray: list[int] = []  # the lines of each lone 0 after the declared clauses
        self.in_comment = False  # for a program to which only LF ends a line
        self.is_called_wcnf = plain_name(name).suffix.lower() == ".wcnf"

    def fail(self, cause: str) -> InputError:
        return InputError(f"{self.name}: line {self.line}: {cause}")

    def unreadable(self, text: str, cause: str) -> InputError:
        """Name the format that a line is from, if it is a known one, and else give the cause."""
        for beginning, other in _OTHER_FORMATS.items():
            if beginning.match(text):
                return self.fail(f"this is {other}; DIMACS CNF is needed")
        return self.fail(cause)

    def warn(self, text: str) -> None:
        warnings.warn(f"{self.name}: {text}", stacklevel=4)

    def within_limit(self, count: int, what: str) -> None:
        if count > self.limit:
            raise self.fail(f"{count:,} {what} are past the limit of {self.limit:,}; --max-formula raises it")

    def read_header(self, text: str) -> None:
        match = _HEADER.fullmatch(text)
        if not match:
            raise self.unreadable(text, f"the header must read 'p cnf VARIABLES CLAUSES', not {text[:40]!r}")
        if self.header or self.clauses or self.open:
            raise self.fail("a header must come once, before the clauses")
        self.header = int(match[1]), int(match[2])
        self.in_comment = match[3] is not None
        self.within_limit(self.header[0], "variables")
        self.within_limit(self.header[1], "clauses")

    def read_literals(self, text: str) -> None:
        for word in text.split():
            if word in ("c", "C"):
                self.in_comment = True
                return
            if not _LITERAL.fullmatch(word):
                doubt = "" if self.header else "; is this DIMACS CNF?"
                raise self.unreadable(text, f"{word[:40]!r} is not a literal{doubt}")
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

    def read_line(self, text: str) -> bool:
        """Returns whether the formula goes on."""
        if text.startswith(("c", "C")):
            self.in_comment = True
            self.is_called_wcnf |= _MENTIONS_WCNF.search(text) is not None
        elif text and self.in_comment:
            raise self.fail("the line ends are mixed: to a SAT solver, the comment before goes on past its lone CR")
        elif text.startswith("%"):
            return False
        elif text.startswith(("p", "P")):
            self.read_header(text)
        else:
            self.read_literals(text)
        return True

    def read(self, content: str) -> None:
        # Not str.splitlines: it also splits at form feeds and Unicode separators, which a comment may hold.
        has_line_feeds = "\n" in content.strip(_MARKS + string.whitespace)
        pieces = re.split(r"(\r\n|\r|\n)", content)
        for text, end in zip(pieces[::2], [*pieces[1::2], ""], strict=True):
            self.line += 1
            if not self.read_line(text.strip().strip(_MARKS)):
                return
            if end != "\r" or not has_line_feeds:
                self.in_comment = False

    def close_last_clause(self) -> None:
        self.line = self.clause_line
        if self.header and len(self.clauses) + 1 < self.header[1]:
            raise self.fail(f"the file is cut off inside clause {len(self.clauses) + 1} of {self.header[1]}")
        if not self.header and not self.clauses:
            raise self.fail("there is no header, and no clause that ends in 0; is this DIMACS CNF?")
        self.clauses.append(self.open)

    def finish(self) -> Formula:
        if not (self.header or self.clauses or self.open):
            raise self.fail("the file is empty: it has no header and no clause")
        # Since 2022 WCNF has no header. If all its clauses are soft, only a name or a comment tells it from CNF.
        may_be_wcnf = not self.header and all(clause and clause[0] > 0 for clause in self.clauses)
        if may_be_wcnf and self.is_called_wcnf:
            self.line = self.clause_line
            raise self.fail(f"this is {_WCNF}; if it is DIMACS CNF after all, give it a 'p cnf' header")
        if self.open:
            self.close_last_clause()
            self.warn(f"line {self.line}: the last clause has no closing 0; it is read as it stands")
        if self.stray:
            self.warn(f"line {self.stray[0]}: ignored a lone 0 after the declared clauses")
        formula = Formula(self.clauses, self.header[0] if self.header else 0)
        found = f"{formula.variables} variables and {len(formula.clauses)} clauses"
        if not self.header:
            doubt = "; if this is WCNF, its weights were read as literals" if may_be_wcnf else ""
            self.warn(f"there is no 'p cnf' header; the body has {found}{doubt}")
        elif self.header != (formula.variables, len(formula.clauses)):
            self.warn(
                f"the header declares {self.header[0]} variables and {self.header[1]} clauses; the body has {found}"
            )
        return formula


def read_dimacs(path: Source, *, max_formula: int = MAX_FORMULA) -> Formula:
    """Read a DIMACS CNF file. What is odd but clear gets a warning; ``max_formula`` limits variables and clauses."""
    parser = _Parser(source_name(path), max_formula)
    data = read_bytes(path)
    # Zero bytes in a comment must not make a plain file pass for UTF-16. A byte-order mark settles it.
    is_plain = _PLAIN_HEADER.search(data) and not data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    parser.read(lenient_text(data, "utf-8" if is_plain else None))
    return parser.finish()


def dimacs_text(formula: Formula, comments: Iterable[str] = ()) -> str:
    lines = [f"c {line}\n" for comment in comments for line in comment.splitlines()]
    lines.append(f"p cnf {formula.variables} {len(formula.clauses)}\n")
    lines += [" ".join(map(str, (*clause, 0))) + "\n" for clause in formula.clauses]
    return "".join(lines)


def write_dimacs(formula: Formula, path: PathLike, comments: Iterable[str] = ()) -> None:
    """Write a DIMACS CNF file, with ``comments`` above the header."""
    write_file(path, dimacs_text(formula, comments))
