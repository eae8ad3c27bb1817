"""The limits on input."""

MAX_TEXT_BYTES = 2**20
MAX_NESTING = 200
MAX_ORDER = 200
MAX_EXPONENT = 1000
MAX_TERMS = 10**6
MAX_DIGITS = 10**6

# These close the ways round the limits above, such as a power of a power.
MAX_DEGREE = 10**4
MAX_DIVISOR_DEGREE = 200
MAX_NAME_LENGTH = 100
MAX_GENERATORS = 2000
MAX_EQUATIONS = 2000
MAX_ROOTS = 10
