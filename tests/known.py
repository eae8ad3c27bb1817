"""Known answers, by equation name.

- ``weights``: with W(D_x) = 1; one choice of several where ``free_weights`` is set.
- ``density_ranks``, ``symmetry_ranks``: one entry for each new result up to ``max_rank``.
- ``density_conditions``: at each rank, a density exists just where one of these vanishes.
- ``multi_density_ranks``: some ranks with a density, in several space variables.
- ``painleve``, ``resonances``: the verdict, and the resonances of the branches.
- ``recursion_rank``, ``lax_order``: the lowest that exists. ``no_lax_up_to``: none that far.
- ``hamiltonian_structures``: a lower bound on their number.
- ``waves``: methods that succeed. ``solitons``, ``no_solitons``: an N with and without solutions.
- ``maps``: substitutions that take solutions of ``source`` to solutions of ``target``.
"""

import tomllib
from pathlib import Path

KNOWN = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def having(key):
    """The names of the equations for which ``key`` is recorded."""
    return [name for name, entry in KNOWN.items() if key in entry]
