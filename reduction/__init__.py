"""The reduction from planar 3-SAT to MaxTotal. Each stage imports only those before it:

formulas, layout, gadgets, styles, construction, certificates, verification, suites.
"""

VERSION = "0.2.0"
