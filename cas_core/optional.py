"""The libraries that are installed only on request."""

from importlib import import_module
from typing import Any

from .errors import UnsupportedError

_EXTRAS = {"numpy": "plot", "scipy": "plot", "matplotlib": "plot", "sympy": "sympy"}


def optional_module(name: str) -> Any:
    """Import a library, or raise with the command that installs it.

    >>> optional_module("sympy").__name__
    'sympy'
    """
    try:
        return import_module(name)
    except ImportError:
        package = f'"integrability[{_EXTRAS[name]}]"' if name in _EXTRAS else name
        raise UnsupportedError(f"this needs {name}: pip install {package}") from None
