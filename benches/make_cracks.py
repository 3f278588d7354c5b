#!/usr/bin/env python3
"""Write a crack file for the solids of make_d3plot.py, of which a growing share cracks, up to a tenth.

make_cracks.py FILE
"""

import sys

import numpy as np

SOLIDS, STATES = 1_000_000, 20


def record(words: bytes) -> bytes:
    mark = len(words).to_bytes(4, "little")
    return mark + words + mark


def main() -> None:
    random = np.random.default_rng(1)
    count = SOLIDS // 10
    # A set has an id, three flags, three normals and three widths.
    sets = np.zeros((count, 16), "<f4")
    sets.view("<i4")[:, 0] = random.permutation(SOLIDS)[:count] + 1
    sets.view("<i4")[:, 1] = 3
    normals = random.normal(size=(count, 3))
    sets[:, 4:7] = normals / np.linalg.norm(normals, axis=1, keepdims=True)
    sets[:, 13] = random.random(count)
    with open(sys.argv[1], "wb") as out:
        for state in range(STATES):
            cracked = sets[: count * (state + 1) // STATES]
            time = np.array(0.1 * state / (STATES - 1), "<f4")
            out.write(record(time.tobytes() + len(cracked).to_bytes(4, "little")))
            out.write(record(cracked[np.argsort(cracked.view("<i4")[:, 0])].tobytes()))


if __name__ == "__main__":
    main()
