"""A checker for MaxTotal certificates that shares no code with the program that writes them.

Read it in this order. Each module makes one step of the argument in docs/certificates.md.

1. `conditions`: how a certificate is rejected.
2. `reading`: the map, the formula and the certificate, with exact numbers.
3. `contacts`: which labels ever meet, and enclosures of the angles at which they do.
4. `blocks`: a block's best total for each value of its wires, from above and from below.
5. `states`: the blocks' good states as clauses, which can be satisfied just when the optimum is near the threshold.
6. `proofs`: clausal proofs with hints.
7. `claims`: all of it put together.

It needs Python and python-flint, and runs alone: ``python -m maxtotal_checker INSTANCE CERTIFICATE [FORMULA]``.
"""
