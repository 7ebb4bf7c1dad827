"""The errors that the library raises."""


class MaxTotalError(Exception):
    """Base of every error that the library raises on purpose."""


class InputError(MaxTotalError, ValueError):
    """A file or argument is malformed, or past a documented limit."""


class ConstructionError(MaxTotalError):
    """The gadgets that were placed do not touch as the construction intends."""


class Stopped(MaxTotalError):
    """The work ended before it had a result: time ran out, or a worker was killed."""
