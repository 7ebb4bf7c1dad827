"""A checker for MaxTotal certificates. It imports nothing of the program that writes them.

The writer does import the checker: it has to prove things about the very clauses that the checker will derive. So a
fault in here is not caught by the writer. What guards against one is the argument in docs/certificates.md, and the
tests and the fuzzer, which compare accepted claims with brute force.

Read it in this order. From the fifth on, each module makes one step of that argument.

1. `conditions`: how a certificate is rejected.
2. `files`: bytes and JSON, with exact numbers and size limits.
3. `reading`: the map and the formula.
4. `manifest`: the certificate's own data.
5. `contacts`: which labels ever meet, and enclosures of the angles at which they do.
6. `blocks`: a block's best total for each value of its wires, from above and from below.
7. `states`: the blocks' good states as clauses, which can be satisfied just when the optimum is near the threshold.
8. `proofs`: clausal proofs with hints.
9. `claims`: all of it put together.

It needs Python and python-flint, and runs alone: ``python -m maxtotal_checker INSTANCE CERTIFICATE [FORMULA]``.
"""
