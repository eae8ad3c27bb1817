"""The Painlevé test of Weiss, Tabor and Carnevale.

`system` writes the equations in coordinates that follow the singular manifold, `newton` and
`balances` find the leading behaviours, and `expansion` runs the recursion in one of the `charts`.

Other methods that need only the poles call `truncation.leading_behaviours(equation)`. For each
balance with a pole and integer exponents it gives ``exponents`` (field → int), ``leading`` and
``logarithms``: field → {derivative of g as a `Jet`: coefficient}, so that ``{"u": {g_xx: 2}}``
means u = 2 ∂_x² log g + background. A field without a pole has an empty map, and one whose pole
is not logarithmic (its leading coefficient is arbitrary, say) is missing. The coefficients may
hold roots, such as √(−6β), and conjugate balances are listed separately.
"""

from .method import painleve
from .results import PainleveBranch, PainleveTest

__all__ = ["PainleveBranch", "PainleveTest", "painleve"]
