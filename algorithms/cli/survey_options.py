"""The options that ``report`` and ``batch`` share."""

from argparse import ArgumentParser

from ..reporting.rows import ROWS
from ..reporting.survey import BUDGET
from .options import seconds


def add_survey_options(parser: ArgumentParser) -> None:
    """``--methods``, ``--budget`` and ``--jobs``."""
    parser.add_argument("--methods", metavar="a,b", help=f"run only some of {', '.join(ROWS)}")
    parser.add_argument(
        "--budget",
        type=seconds,
        default=BUDGET,
        metavar="SECONDS",
        help=f"the time for each method ({BUDGET:g})",
    )
    parser.add_argument("--jobs", metavar="N", help="child processes at a time (one for each core)")
