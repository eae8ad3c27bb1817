"""Exact, fast integrability tests and wave solutions for polynomial nonlinear PDEs."""
