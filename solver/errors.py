"""The errors that the library raises."""


class MaxTotalError(Exception):
    """Base of every error that the library raises on purpose."""


class InputError(MaxTotalError, ValueError):
    """A file or argument is malformed, or past a documented limit."""


class ConstructionError(MaxTotalError):
    """The gadgets that were placed do not touch as the construction intends."""


class Stopped(MaxTotalError):
    """The work ended before it had a result: time ran out, or a worker was killed."""


class SolverError(MaxTotalError):
    """The solver's answer failed its own check. The fault is ours, and never the input's."""

    def __str__(self) -> str:
        return (
            f"the solver's answer failed its own check, and is withheld: {super().__str__()}. "
            "This is a bug in maxtotal; please report it, with the map and the options"
        )
