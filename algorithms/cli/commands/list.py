"""``integrability list``."""

import json
from argparse import ArgumentParser, Namespace

from ...named_equations import catalogue
from ...results import Table
from ...results.rendering import render_blocks
from ...results.storage import FORMAT


def add_options(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="write JSON")


def execute(options: Namespace) -> int:
    entries = catalogue()
    if options.json:
        listed = [{"name": name, **entry._asdict()} for name, entry in entries.items()]
        print(json.dumps({"format": FORMAT, "equations": listed}, indent=2))
    else:
        rows = [(name, *entry) for name, entry in entries.items()]
        print(render_blocks([Table(("Name", "Title", "Equation"), rows)]))
    return 0
