"""CryptoMiniSat at its best on a formula that is mostly XORs.

It is given the XORs as such. Beforehand, Gaussian elimination takes out each variable that is in no other clause. That
makes it far faster on the family `packed` than its own elimination does, with or without its limits on a matrix's size.

An equation is an integer: bit 0 is its right side, and each other bit a variable.
"""

import pycryptosat

from maxtotal.reduction.formulas.constraints import recognise

OPTIONS = {"maxmatrixrows": "100000", "maxmatrixcols": "100000", "autodisablegauss": "0"}
"""By default it leaves large matrices alone, and gives up on those that have not helped soon."""


def _split(formula):
    """Lists of literals of which an odd number is true, and the clauses that say more than these."""
    odd = []
    clauses = []
    for relation, literals, origins in recognise(formula, native=("xor", "one")):
        if relation in ("xor", "one") or len(literals) == 1:
            odd.append(literals)
        if relation != "xor" and len(literals) > 1:
            clauses += [formula.clauses[origin] for origin in origins]
    return odd, clauses


def _echelon_form(odd, bit_of):
    """The equations by their highest bits. One at bit 0 is a contradiction."""
    rows = {}
    for literals in odd:
        negations = sum(literal < 0 for literal in literals)
        row = sum(1 << bit_of[abs(literal)] for literal in literals) + (1 + negations) % 2
        while row and (highest := row.bit_length() - 1) in rows:
            row ^= rows[highest]
        if row:
            rows[highest] = row
    return rows


def model_of(formula):
    """The true literals, or None."""
    odd, clauses = _split(formula)
    kept = {abs(literal) for clause in clauses for literal in clause}
    variables = sorted(range(1, formula.variables + 1), key=lambda variable: variable not in kept)
    bit_of = {variable: bit for bit, variable in enumerate(variables, 1)}
    rows = _echelon_form(odd, bit_of)
    if 0 in rows:
        return None

    solver = pycryptosat.Solver(options=OPTIONS)
    solver.add_clauses(clauses)
    for highest, row in rows.items():
        if highest <= len(kept):
            solver.add_xor_clause([one for one in kept if (row >> bit_of[one]) & 1], bool(row & 1))
    satisfiable, values = solver.solve()
    if not satisfiable:
        return None

    true = 1 + sum(1 << bit_of[variable] for variable in kept if values[variable])
    for highest in sorted(rows):
        if highest > len(kept) and (rows[highest] & true).bit_count() % 2:
            true |= 1 << highest
    return [variable if (true >> bit_of[variable]) & 1 else -variable for variable in sorted(variables)]
