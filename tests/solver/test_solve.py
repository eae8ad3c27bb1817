"""What `solve` promises, on systems small enough to solve by hand."""

import pickle
from itertools import product

import pytest

from cas_core import InputError, Ring, UnsupportedError, adjoin_root, root_relations, sqrt
from cas_core.solver import solve
from tests.solver.oracle import check_complete, check_sound, contains, vanishes

RING = Ring(["u"], ["t"], ["x", "y", "z", "a", "b"])
x, y, z, a, b = map(RING, "xyzab")


def values(equations, unknowns, **options):
    solutions = solve(equations, list(unknowns), **options)
    assert not solutions.undecided
    check_sound(solutions, equations, options.get("nonzero", ()))
    return [dict(branch.values) for branch in solutions.branches]


def test_earlier_unknowns_are_solved_first():
    assert values([x + 2 * y], "xy") == [{"x": -2 * y}]
    assert values([x + 2 * y], "yx") == [{"y": -x / 2}]


def test_a_pole_keeps_its_special_case():
    general, special = solve([x * y + z], "xyz").branches
    assert (general.values, general.free, general.nonzero) == ({"x": -z / y}, ("y", "z"), (y,))
    assert (special.values, special.free, special.nonzero) == ({"y": 0, "z": 0}, ("x",), ())


def test_a_covered_special_case_is_merged():
    (branch,) = solve([y * (x - z), (x - z) * (y + 1), x**2 - z**2], "xyz").branches
    assert (branch.values, branch.nonzero) == ({"x": z}, ())
    assert values([x**2, x * y], "xy") == [{"x": 0}]


def test_a_case_covered_except_at_a_pole_keeps_that_part():
    equations = [z * (x * y - z), (x * y - z) * (x * y + z)]
    assert check_complete(solve(equations, "xyz"), equations, "xyz") > 10


def test_a_rational_parametrisation_is_preferred():
    assert values([x**2 - y], "xy") == [{"y": x**2}]


def test_both_signs_of_a_root_of_a_free_unknown():
    root = sqrt(1 - y**2)
    assert values([x**2 + y**2 - 1], "xy") == [{"x": root}, {"x": -root}]


def test_nonzero_assumptions_remove_branches_and_are_stated():
    (branch,) = solve([x * (x - y - 1)], "xy", nonzero=[x]).branches
    assert (branch.values, branch.nonzero) == ({"x": y + 1}, (y + 1,))
    assert values([x**2 - 2], "x", nonzero=[x - sqrt(RING(2))]) == [{"x": -sqrt(RING(2))}]
    assert values([x], "x", nonzero=[RING.zero]) == []


def test_an_assumption_that_follows_from_the_others_is_not_stated():
    for branch in solve([x**2 + b * x + a], "x", nonzero=[x, a]).branches:
        assert branch.nonzero == (a,)


def test_denominators_are_nonzero():
    assert values([(x**2 - x) / (x * y - 1), y - 1], "xy") == [{"x": 0, "y": 1}]


def test_generic_parameters_report_what_was_assumed():
    solutions = solve([(a - 1) * x, x * y + (b + 2) * y, (y - 1) * z], "xyz")
    assert [branch.values for branch in solutions.branches] == [{"x": 0, "y": 0, "z": 0}]
    assert solutions.nonzero == (a - 1, b + 2)
    assert solve([x, x - 1, x - a], "x").nonzero == ()


def test_classified_parameters_get_conditions():
    general, special = solve([(b - 2 * a) * x], "x", classify="ba").branches
    assert (general.values, general.conditions) == ({"x": 0}, ())
    assert (special.values, special.free, special.conditions) == (
        {"b": 2 * a},
        ("x",),
        (2 * a - b,),
    )


def test_conditions_hold_no_radicals_and_tell_components_apart():
    solutions = solve([a**2 - 2, b**2 - 2], [], classify="ab")
    assert len(solutions.branches) == 4
    found = {branch.conditions for branch in solutions.branches}
    assert found == {(a - b, b**2 - 2), (a + b, b**2 - 2)}


def test_an_unknown_never_enters_a_condition():
    branches = solve([x**2 - a], "x", classify="a").branches
    assert [(q.values, q.conditions) for q in branches] == [
        ({"x": sqrt(a)}, ()),
        ({"x": -sqrt(a)}, ()),
    ]


@pytest.mark.parametrize(
    ("polynomial", "count"),
    [
        (19 * x**2 - 11, 2),
        (b * x**2 + 6, 2),
        (x**3 - 8, 3),
        (x**4 - 10 * x**2 + 1, 4),
        ((x - a) ** 4 - b, 4),
        (x**5 - 1, 5),
        (x**8 + 1, 8),
        ((x**2 - 3) ** 2 * (x - 1), 3),
    ],
    ids=str,
)
def test_roots_by_radicals(polynomial, count):
    found = [solution["x"] for solution in values([polynomial], "x")]
    assert len(found) == count
    assert all(not root_relations([root]) for root in found)


def test_a_root_without_radicals_is_named():
    ((root,),) = (solution.values() for solution in values([x**5 - x - 1], "x"))
    assert [str(relation) for relation in root_relations([root])] == ["r1^5 - r1 - 1"]


def test_a_named_root_of_a_homogeneous_equation_is_a_number():
    (branch,) = solve([x**3 - 2 * a**3], "x").branches
    assert branch.values["x"].substitute({"a": 3}) ** 3 == 54


def test_named_roots_avoid_the_names_of_the_ring():
    ring = Ring(["r1"], ["t"], ["x"])
    (branch,) = solve([ring("x") ** 3 - 2], ["x"]).branches
    assert str(branch.apply(ring("x") * ring("r1"))) == "rr1*r1"


def test_factoring_over_an_extension():
    found = values([y**3 - 2, x**3 - 2], "xy")
    assert len(found) == 3
    assert sum(not solution["x"] - solution["y"] for solution in found) == 1


def test_a_square_root_inside_the_field_of_a_named_root_is_found():
    root = adjoin_root([RING(c) for c in (-2, 0, 0, 0, 0, 0, 1)])
    assert sqrt(root.ring(2)) in (root**3, -(root**3))


def test_a_denested_square_root_is_the_principal_one():
    two = sqrt(RING(2))
    assert sqrt(3 - 2 * two) == two - 1
    assert sqrt(-3 - 4 * sqrt(RING(-1))) == 1 - 2 * sqrt(RING(-1))


def test_roots_in_the_equations():
    root = sqrt(-6 * b)
    assert values([x**2 + 6 * b, (x - root) * y, y - 1], "xy") == [{"x": root, "y": 1}]
    unit = sqrt(RING(-1))
    assert values([x**2 + y**2, x - unit * y + z, z], "xyz") == [{"x": unit * y, "z": 0}]


def test_roots_of_names_that_are_solved_for():
    assert values([sqrt(x) - 2], "x") == [{"x": 4}]
    assert values([sqrt(x) + 2], "x") == []
    (branch,) = solve([sqrt(b) * x - 1], "x", classify="b").branches
    assert (branch.values, branch.nonzero) == ({"x": 1 / sqrt(b)}, (b,))
    (branch,) = solve([sqrt(b) + a], [], classify="ba").branches
    assert branch.conditions == (a**2 - b,)
    assert not branch.apply(sqrt(b) + a)


def test_distinct_weighted_forms_meet_in_the_origin_only():
    equations = [x**2 - 2 * y**4, x**3 + x * y**4 + y**6]
    assert values(equations, "xy") == [{"x": 0, "y": 0}]
    assert values(equations, "xy", nonzero=[x]) == []
    assert len(values([x**2 - 2 * y**4, x**2 - 3 * y**2], "xy")) == 5


def test_trivial_systems():
    assert [branch.free for branch in solve([], ["p", "q"]).branches] == [("p", "q")]
    assert values([RING.zero], "x") == [{}]
    assert values([RING.one], "x") == []
    assert values([x * y - 1, x], "xy") == []


def test_order_and_scale_of_the_equations_do_not_matter():
    equations = [x * y - a * z, x**2 - y * z, (x + y) * (z - 1)]
    rescaled = [-3 * equation / 7 for equation in reversed(equations)]
    assert solve(equations, "xyz") == solve(rescaled, "xyz")


def test_results_pickle_and_hash():
    solutions = solve([b * x**2 + 6 * y**2], "xy")
    assert {pickle.loads(pickle.dumps(solutions))} == {solutions}


def test_no_solution_is_lost_at_any_work_limit():
    equations = [x * y * (x + z - 1), (x * y - z) * (y - 1), z * (x**2 - y**2)]
    grid = [dict(zip("xyz", numbers, strict=True)) for numbers in product(range(-1, 3), repeat=3)]
    points = [p for p in grid if all(vanishes(equation, p) for equation in equations)]
    mixed = 0
    for limit in range(0, 4000, 200):
        solutions = solve(equations, "xyz", max_work=limit)
        mixed += bool(solutions.branches and solutions.undecided)
        for point in points:
            assert any(contains(branch, point) for branch in solutions.branches) or any(
                all(vanishes(equation, point) for equation in case.equations)
                and not any(vanishes(value, point) for value in case.nonzero)
                for case in solutions.undecided
            )
    assert mixed


def test_swell_ends_as_undecided():
    equations = [(x + 2 * y + z + a + 1) ** 5 - b, (x - y + 3 * z + b) ** 5 - x, x * y * z - a - b]
    solutions = solve(equations, "xyz", max_work=200_000)
    assert solutions.undecided
    assert all(case.equations for case in solutions.undecided)


@pytest.mark.parametrize(
    ("equations", "unknowns", "classify", "message"),
    [
        ([RING("u") * x], "x", "", "not a constant"),
        ([x], "xx", "", "listed twice"),
        ([x], "x", "x", "listed twice"),
        ([x], "u", "", "not the name of a parameter"),
        ([x], [x], "", "not the name of a parameter"),
        (["x - 1"], "x", "", "not an element"),
    ],
)
def test_bad_input(equations, unknowns, classify, message):
    with pytest.raises(InputError, match=message):
        solve(equations, unknowns, classify=classify)


def test_a_named_root_of_an_unknown_is_refused():
    root = adjoin_root([-x - 1, RING.one, RING.zero, RING.one])
    with pytest.raises(UnsupportedError, match="r1"):
        solve([root - y], "xy")
