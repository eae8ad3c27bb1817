"""Seeded fuzzers for saved results, operators and solutions.

``python -m tests.trust.fuzzing READER FIRST COUNT`` runs a range of seeds under caps on memory and
processor time, and prints each case that passes them or raises anything but the library's errors.
"""

import json
import random
import resource
import signal
import sys
import traceback
from copy import deepcopy
from pathlib import Path

import integrability as ig
from cas_core.printing import STYLES

SAVED = Path(__file__).parent.parent / "embedding" / "saved" / "format1"
SECONDS, BYTES = 10, 3 * 2**30

NAMES = ["u", "v", "x", "t", "g", "f", "I", "r1", "alpha", "lambda", "D_x", "", "é", "u_x", "a b"]
JUNK = [None, True, 0, -1, 2, 10**30, 1.5, float("nan"), [], {}, [[]], [None], "0", "1/0", "1/u"]
JUNK += ["9^9^9", "u_999x", "sqrt(u)", "sqrt(2)", "x^(1/3)", "(", "sn(x, t)", "\ud800", "1e999"]
COMMON = [*"+-*/^()[]{},;=|_' 0129", "^-1", "^200", "^(1/2)", "1/0", "10^99", "\n", "I", "x", "t"]
COMMON += ["u", "u_x", "u_t", "v", "alpha", "sqrt(", "sqrt(2)", "\\frac", "\\left(", "_x", "²"]
OPERATOR_PIECES = [
    *COMMON,
    "D",
    "D_x",
    "D_t",
    "D^-1",
    "∂",
    "\\partial_x",
    "[[",
    "]]",
    "D[1](u)(x,t)",
]
SOLUTION_PIECES = [
    *COMMON,
    "exp(",
    "log(",
    "sech",
    "tanh(",
    "cn(",
    "; m)",
    "{\\rm sech}",
    "k",
    "pi",
]
OPERATORS = [
    "D_x^2 + 2/3 alpha u + 1/3 alpha u_x D_x^-1",
    "D^3 + u D + D u",
    "[[0, D], [D, u D^-1 u_x]]",
    r"\partial_x^2 + \frac{1}{6} u",
    "1/u D^-1 (u_x + x)",
]
SOLUTIONS = [
    "u = 12 k^2/alpha sech(θ)^2; θ = k x - 4 k^3 t",
    "u = 12/alpha (log f)_xx; f = 1 + exp(x - t)",
    r"u(x, t) = m \operatorname{cn}^2(x - c t; m)",
    "x/(alpha t)",
    "u = sqrt(-alpha) arctan(sinh(x)) + |t|",
]


def mutated_text(text, pieces, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randint(0, len(text))
        text = text[:start] + rng.choice([*pieces, ""]) + text[start + rng.choice([0, 0, 1, 3]) :]
    return text


def places(data):
    for key in list(data) if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from places(data[key])


def mutated_document(rng):
    document = json.loads(rng.choice(sorted(SAVED.glob("*.json"))).read_text())
    for _ in range(rng.choice([1, 1, 2])):
        found = list(places(document))
        (holder, key), (other, other_key) = rng.choice(found), rng.choice(found)
        old, move = holder[key], rng.randrange(6)
        if move == 0:
            del holder[key]
        elif move == 1 and isinstance(holder, dict):
            holder[rng.choice(NAMES)] = holder.pop(key)
        elif move == 1:
            holder.append(deepcopy(old))
        elif move == 2:
            holder[key] = deepcopy(other[other_key])
        elif move == 3 and isinstance(old, str):
            holder[key] = mutated_text(old, COMMON, rng)
        elif move == 3 and isinstance(old, dict | list):
            holder[key] = type(old)()
        else:
            holder[key] = deepcopy(rng.choice(JUNK + NAMES))
    return json.dumps(document)


def show(result):
    """Everything that a user does with a result before reading it."""
    for style in STYLES:
        result.render(style)
    return repr(result), hash(result), result.summary(), result.to_json(), result._repr_markdown_()


READERS = {
    "saved": (mutated_document, ig.loads),
    "operators": (
        lambda rng: mutated_text(rng.choice(OPERATORS), OPERATOR_PIECES, rng),
        lambda text: ig.verify_recursion("akns" if "[[" in text else "kdv", text),
    ),
    "solutions": (
        lambda rng: mutated_text(rng.choice(SOLUTIONS), SOLUTION_PIECES, rng),
        lambda text: ig.verify_solution("kdv", text),
    ),
}


def fuzz(reader, seeds):
    """Print the failures, and then how many of the cases were accepted."""
    make, read = READERS[reader]
    accepted = 0
    for seed in seeds:
        case = make(random.Random(seed))
        signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS)
        try:
            show(read(case))
            accepted += 1
        except (ig.InputError, ig.UnsupportedError, ig.LimitError):
            pass
        except Exception:
            print(f"seed {seed}: {case[:80]!a}", traceback.format_exc(-3), flush=True)
    print(accepted)


def out_of_time(*_):
    raise TimeoutError


if __name__ == "__main__":
    signal.signal(signal.SIGVTALRM, out_of_time)
    resource.setrlimit(resource.RLIMIT_AS, (BYTES, BYTES))
    fuzz(sys.argv[1], range(int(sys.argv[2]), int(sys.argv[2]) + int(sys.argv[3])))
