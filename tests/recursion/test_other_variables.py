"""KdV with the roles of the variables exchanged has the same operators, in D_t."""

import pytest

import integrability as ig


@pytest.mark.parametrize("time", ["x", "z"])
def test_an_equation_that_evolves_in_another_variable(time):
    equation = f"u_{time} + 6 u u_t + u_3t"
    (found,) = ig.recursion_operators(equation)
    assert (found.rank, str(found.matrix)) == (2, "D_t^2 + 4*u + 2*u_t*D_t^-1")
    assert ig.hamiltonian_structures(equation).bi_hamiltonian
    assert ig.verify_hamiltonian(equation, "D_t").hamiltonian == ig.Equation(equation).expression(
        "u_t^2/2 - u^3"
    )
