"""Counts the instructions of a kernel's move loop, in nvdisasm's listing."""

import re
from functools import cache
from typing import NamedTuple

_LINE = re.compile(r"^(\.L_\w+):|/\*[0-9a-f]{4,}\*/\s+(@!?U?P\w+\s+)?([^;]*);", re.MULTILINE)
_PHILOX_MULTIPLIER = re.compile("-0x2daee0ad|0xd2511f53")
_GLOBAL_MEMORY = re.compile(r"(LDG|STG|LDL|STL|LD|ST|ATOM|ATOMG|RED)\b")
_LOGARITHM = re.compile(r"I2FP?\b(?!.*\.RP)")  # one a move; a division's conversion rounds up


class MoveLoop(NamedTuple):
    """Instructions a move, with the move's share of the random numbers and of the loop."""

    shortest: float  # the path that skips every branch that it can
    longest: float  # and the one that skips none; an inner loop counts once
    global_accesses: float


def move_loop(listing: str) -> MoveLoop:
    texts: list[str] = []
    is_conditional, labels = [], {}
    for label, predicate, text in _LINE.findall(listing):
        if label:
            labels[label] = len(texts)
        else:
            texts.append(text)
            is_conditional.append(bool(predicate or re.match(r"BRA\S* !?U?P\d", text)))
    targets = {
        index: labels[jump[1]]
        for index, text in enumerate(texts)
        if (jump := re.match(r"BRA\b.*\((\.L_\w+)\)", text))
    }
    loops = [
        range(start, end + 1)
        for end, start in targets.items()
        if sum(bool(_PHILOX_MULTIPLIER.search(text)) for text in texts[start:end]) > 5
    ]
    loop = min(loops, key=len)

    @cache
    def paths(index: int) -> dict[int, tuple[int, int, int]]:
        """To the loop's end, by the moves made: fewest and most instructions, most accesses."""
        following = [index + 1] if index not in targets or is_conditional[index] else []
        following += [targets[index]] if targets.get(index, 0) > index else []
        ways = [paths(after) for after in following if after in loop]
        found: dict[int, tuple[int, int, int]] = {}
        is_move, is_access = (
            bool(kind.match(texts[index])) for kind in (_LOGARITHM, _GLOBAL_MEMORY)
        )
        for way in [{0: (0, 0, 0)}] if index == loop[-1] else ways:
            for moves, (fewest, most, accesses) in way.items():
                new = fewest + 1, most + 1, accesses + is_access
                old = found.get(moves + is_move, new)
                found[moves + is_move] = (
                    min(old[0], new[0]),
                    max(old[1], new[1]),
                    max(old[2], new[2]),
                )
        return found

    for index in reversed(loop):  # fills the cache without deep recursion
        paths(index)
    moves, counts = max(paths(loop[0]).items())
    return MoveLoop(*(count / moves for count in counts))
