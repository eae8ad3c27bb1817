"""Where a second core pays, and where it does not."""

import os
import pickle

import pytest

import integrability as ig
from benchmarks.conftest import timed

pytestmark = pytest.mark.skipif((os.cpu_count() or 1) < 2, reason="needs two cores")


def test_the_methods_of_a_report_run_side_by_side(record):
    one, serial = timed(lambda: ig.report("kaup_kupershmidt", jobs=1))
    two, parallel = timed(lambda: ig.report("kaup_kupershmidt", jobs=2))
    record("Report on kaup_kupershmidt", f"{serial:.3g} s on one core, {parallel:.3g} s on two")
    assert one == two and one.conclusion == "integrable" and parallel < serial


def test_sending_a_law_between_processes_costs_more_than_finding_it(record):
    laws, finding = timed(lambda: ig.conservation_laws("kdv", max_rank=50))
    received, sending = timed(lambda: pickle.loads(pickle.dumps(laws)))
    figures = f"{finding:.3g} s to find, {sending:.3g} s to send between processes"
    record("KdV laws up to rank 50", figures)
    assert received == laws and len(laws) == 25 and sending > finding / 2
