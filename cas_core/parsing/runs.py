"""Taking a run of letters such as ``auu`` apart into names."""

from __future__ import annotations

import re
from collections.abc import Collection

from ..names import GREEK

_LETTER = re.compile(r"[A-Za-z][0-9]*")


def readings(word: str, known: Collection[str], last: Collection[str]) -> list[tuple[str, ...]]:
    """The best ways to write ``word`` as two or more names, of which the last is in ``last``.

    A piece is a known name, a Greek name or one letter. The best readings bring in the fewest
    new names; at most two are returned.

    >>> readings("auu", {"u"}, {"u"}), readings("muu", {"u"}, {"u"})
    ([('a', 'u', 'u')], [('m', 'u', 'u'), ('mu', 'u')])
    """
    best: dict[int, tuple[int, list[tuple[str, ...]]]] = {len(word): (0, [()])}
    for start in reversed(range(len(word))):
        options: list[tuple[int, tuple[str, ...]]] = []
        for end, (cost, tails) in best.items():
            piece = word[start:end]
            if piece == word or (end == len(word) and piece not in last):
                continue
            if piece in known or piece.rstrip("0123456789") in GREEK or _LETTER.fullmatch(piece):
                options += [(cost + (piece not in known), (piece, *tail)) for tail in tails]
        if options:
            least = min(cost for cost, _ in options)
            best[start] = least, sorted(split for cost, split in options if cost == least)[:2]
    return best[0][1] if 0 in best else []


def alternatives(word: str, known: Collection[str], last: Collection[str]) -> list[tuple[str, ...]]:
    """The readings of a run: none if it stays whole, one if its split is unique, else two."""
    if not any(word[i:] in last for i in range(1, len(word))):
        return []
    found = readings(word, known, last)
    if len(found) == 1:
        pieces = found[0]
        new = [i for i, piece in enumerate(pieces) if piece not in known and piece not in GREEK]
        if len(new) > 1:
            # In abu nothing tells a·b from one name ab.
            found.append(("".join(pieces[: new[-1] + 1]), *pieces[new[-1] + 1 :]))
    return found
