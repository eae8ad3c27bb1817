"""Public names that are imported on first use, so that a program pays only for what it runs."""

from collections.abc import Callable, Collection, Mapping
from importlib import import_module


def on_first_use(package: str, homes: Mapping[str, Collection[str]]) -> Callable[[str], object]:
    """The ``__getattr__`` of a package, given the names that each of its modules provides."""

    def attribute(name: str) -> object:
        for module, names in homes.items():
            if name in names:
                return getattr(import_module(module, package), name)
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return attribute
