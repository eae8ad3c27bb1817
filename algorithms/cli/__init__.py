"""The command line: ``integrability COMMAND EQUATION [options]``."""

from .program import main

__all__ = ["main"]
