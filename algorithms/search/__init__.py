"""Solving linear defining equations: the general path, the fast path, and classification."""
