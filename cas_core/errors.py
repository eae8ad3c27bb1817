"""The error hierarchy: invalid input, unsupported input and exceeded limits."""


class Error(Exception):
    """Base of every error the library raises on purpose.

    >>> issubclass(InputError, Error)
    True
    """


class InputError(Error, ValueError):
    """The input is malformed or has no meaning. The command exits with status 2."""


class UnsupportedError(Error):
    """The input is valid but outside what the method covers. The command exits with status 3."""


class LimitError(Error):
    """The work would pass a size or time limit. The command exits with status 3."""


class VerificationError(Error):
    """A computed result failed its defining equation, which is a defect of the library."""
