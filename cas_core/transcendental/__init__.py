"""Computing with closed forms: exactly, in ball arithmetic, and on NumPy arrays.

A formula is first reduced to `Steps` of a few kinds. Each arithmetic then gives those kinds
their meaning.
"""
