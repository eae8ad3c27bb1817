"""Where a second core pays, and where it does not."""

import os
import pickle

import pytest

import integrability as ig
from benchmarks.conftest import timed

pytestmark = pytest.mark.skipif((os.cpu_count() or 1) < 2, reason="needs two cores")


def test_the_methods_of_a_report_run_side_by_side(record):
    one, serial = timed(lambda: ig.report("hirota_satsuma", jobs=1))
    two, parallel = timed(lambda: ig.report("hirota_satsuma", jobs=2))
    record("Report on hirota_satsuma", f"{serial:.3g} s on one core, {parallel:.3g} s on two")
    assert one == two and one.conclusion == "integrable"


def test_the_lines_of_a_batch_run_side_by_side(record):
    names = ["kdv", "mkdv", "gardner", "lax5", "sawada_kotera", "boussinesq", "akns", "nls"]
    one, serial = timed(lambda: list(ig.batch(names, jobs=1)))
    two, parallel = timed(lambda: list(ig.batch(names, jobs=2)))
    record("Batch of eight reports", f"{serial:.3g} s on one core, {parallel:.3g} s on two")
    assert {line.report.conclusion for line in (*one, *two)} == {"integrable"}
    assert parallel < serial


def test_sending_a_law_between_processes_costs_more_than_finding_it(record):
    laws, finding = timed(lambda: ig.conservation_laws("kdv", max_rank=50))
    received, sending = timed(lambda: pickle.loads(pickle.dumps(laws)))
    figures = f"{finding:.3g} s to find, {sending:.3g} s to send between processes"
    record("KdV laws up to rank 50", figures)
    assert received == laws and len(laws) == 25 and sending > finding / 2
