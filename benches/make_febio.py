#!/usr/bin/env python3
"""Write a large FEBio plot file: a cube of bricks, with a displacement and a stress in each state.

With --time, opening it is timed beside two bare walks over chunk headers, which a small C program makes with one read
a header: over the top-level chunks alone, and over the whole tree. That needs `cc` and a POSIX system.

Needs `pip install numpy`.
"""

import argparse
import statistics
import struct
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

REPEATS = 51
WALKER = r"""
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <unistd.h>

static const uint32_t BRANCHES[] = {
    0x01000000, 0x01010000, 0x01020000, 0x01023000, 0x01024000, 0x01020001, 0x01040000, 0x01041000, 0x01041100,
    0x01042000, 0x01042100, 0x01042101, 0x01042200, 0x01045000, 0x01045100, 0x02000000, 0x02010000, 0x02020000,
    0x02020300, 0x02020400, 0x02020001, 0x02020003,
};

static long walk(int file, off_t at, off_t end, int deep) {
    long count = 0;
    for (uint32_t head[2]; at < end && pread(file, head, 8, at) == 8; at += 8 + head[1], count++)
        for (size_t i = 0; deep && i < sizeof BRANCHES / 4; i++)
            if (head[0] == BRANCHES[i]) count += walk(file, at + 8, at + 8 + head[1], deep);
    return count;
}

int main(int count, char **arguments) {
    int file = open(arguments[1], O_RDONLY);
    printf("%ld\n", walk(file, 4, lseek(file, 0, SEEK_END), count > 2));
}
"""


def chunk(tag: int, *payload: bytes) -> bytes:
    return struct.pack("<II", tag, sum(map(len, payload))) + b"".join(payload)


def word(tag: int, value: int) -> bytes:
    return chunk(tag, struct.pack("<I", value))


def name(tag: int, text: str) -> bytes:
    return chunk(tag, text.encode().ljust(64, b"\0"))


def root() -> bytes:
    def item(text: str, kind: int, storage: int) -> bytes:
        return chunk(
            0x01020001,
            word(0x01020002, kind),
            word(0x01020003, storage),
            name(0x01020004, text),
        )

    lists = (
        chunk(0x01023000, item("displacement", 1, 0)),
        chunk(0x01024000, item("stress", 2, 1)),
    )
    header = chunk(0x01010000, word(0x01010001, 0x35), word(0x01010004, 0))
    return chunk(0x01000000, header, chunk(0x01020000, *lists))


def mesh(cells: int) -> bytes:
    side = cells + 1
    nodes = np.zeros(side**3, [("id", "<u4"), ("place", "<f4", 3)])
    nodes["id"] = np.arange(1, side**3 + 1)
    nodes["place"] = np.indices((side,) * 3).reshape(3, -1)[::-1].T
    firsts = np.arange(side**3).reshape((side,) * 3)[:-1, :-1, :-1].reshape(-1, 1)
    corners = np.array(
        [level + step for level in (0, side * side) for step in (0, 1, side + 1, side)]
    )
    elements = np.empty((cells**3, 11), "<u4")
    elements[:, :2] = 0x01042201, 36
    elements[:, 2] = np.arange(1, cells**3 + 1)
    elements[:, 3:] = firsts + corners
    counts = chunk(0x01041100, word(0x01041101, side**3), word(0x01041102, 3))
    header = chunk(
        0x01042101, word(0x01042102, 0), word(0x01042103, 1), word(0x01032104, cells**3)
    )
    return chunk(
        0x01040000,
        chunk(0x01041000, counts, chunk(0x01041200, nodes.tobytes())),
        chunk(
            0x01042000, chunk(0x01042100, header, chunk(0x01042200, elements.tobytes()))
        ),
        chunk(
            0x01045000, chunk(0x01045100, word(0x01045101, 1), name(0x01045102, "cube"))
        ),
    )


def state(cells: int, now: float) -> bytes:
    def variable(region: int, count: int) -> bytes:
        values = np.linspace(0, now, count, dtype="<f4").tobytes()
        return chunk(
            0x02020001, word(0x02020002, 1), chunk(0x02020003, chunk(region, values))
        )

    lists = (
        chunk(0x02020300, variable(0, 3 * (cells + 1) ** 3)),
        chunk(0x02020400, variable(1, 6 * cells**3)),
    )
    return chunk(
        0x02000000,
        chunk(0x02010000, chunk(0x02010002, struct.pack("<f", now))),
        chunk(0x02020000, *lists),
    )


def write(path: Path, cells: int, size: int) -> int:
    """Gives the number of states."""
    with path.open("xb") as file:
        file.write(b"BEF\0" + root() + mesh(cells))
        states = 0
        while file.tell() < size:
            file.write(state(cells, states / 100))
            states += 1
    return states


def milliseconds(*command: str | Path) -> float:
    def once() -> float:
        start = time.perf_counter()
        subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
        return time.perf_counter() - start

    return 1000 * statistics.median(once() for _ in range(REPEATS))


def compare(binary: Path, path: Path, cells: int) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        walker, stateless = Path(scratch, "walk"), Path(scratch, "mesh.xplt")
        subprocess.run(
            ["cc", "-O2", "-xc", "-o", walker, "-"], input=WALKER.encode(), check=True
        )
        write(stateless, cells, 0)
        print(f"Whole processes, the median of {REPEATS}, from the page cache:")
        for label, flags in ("top-level", []), ("all", ["deep"]):
            count = int(subprocess.check_output([walker, path, *flags]))
            print(
                f"{milliseconds(walker, path, *flags):7.1f} ms  a walk over {label} {count} headers"
            )
        print(f"{milliseconds(binary, 'info', path):7.1f} ms  info")
        print(
            f"{milliseconds(binary, 'info', stateless):7.1f} ms  info on the mesh without states"
        )
        print(f"{milliseconds(binary, '--version'):7.1f} ms  --version")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("out", type=Path, help="a file that does not exist yet")
    parser.add_argument("--megabytes", type=int, default=500)
    parser.add_argument("--cells", type=int, default=30, help="along each edge")
    parser.add_argument("--time", type=Path, metavar="FRINGEVIEW")
    arguments = parser.parse_args()
    states = write(arguments.out, arguments.cells, arguments.megabytes * 10**6)
    print(
        f"{states} states of {arguments.cells**3} bricks, {arguments.out.stat().st_size / 1e6:.0f} MB"
    )
    if arguments.time:
        compare(arguments.time, arguments.out, arguments.cells)


if __name__ == "__main__":
    main()
