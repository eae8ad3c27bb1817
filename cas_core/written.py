"""The ways to print that follow from one `render` method."""


class Written:
    """Mathematics that writes itself in each of `cas_core.printing.STYLES`."""

    __slots__ = ()

    def render(self, style: str = "text") -> str:
        raise NotImplementedError

    def latex(self) -> str:
        """LaTeX, for use in math mode."""
        return self.render("latex")

    def _repr_latex_(self) -> str:
        return f"${self.latex()}$"

    def __repr__(self) -> str:
        return self.render()
