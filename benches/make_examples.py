#!/usr/bin/env python3
"""Write the small models that docs/flow.md is shown on.

    make_examples.py FOLDER

Needs `pip install numpy`.
"""

import struct
import sys
from pathlib import Path

import numpy as np
from make_febio import chunk, mesh, root, word
from make_flow import Array, Part, write_gold


def cavity(count: int = 49, reynolds: float = 100) -> Part:
    """Relaxes the stream function and the vorticity under a lid that moves at 1."""
    step = 1 / (count - 1)
    stream, spin = np.zeros((2, count, count))
    inner = np.s_[1:-1, 1:-1]

    def around(values: Array) -> Array:
        return np.asarray(
            values[2:, 1:-1] + values[:-2, 1:-1] + values[1:-1, 2:] + values[1:-1, :-2]
        )

    for _ in range(12_000):
        stream[inner] = (around(stream) + step**2 * spin[inner]) / 4
        spin[[0, -1]] = -2 * stream[[1, -2]] / step**2 - [[0], [2 / step]]
        spin[:, [0, -1]] = -2 * stream[:, [1, -2]] / step**2
        u, minus_v = np.array(np.gradient(stream, step))
        by_y, by_x = np.array(np.gradient(spin, step))
        carried = reynolds * step**2 * (u * by_x - minus_v * by_y)[inner]
        spin[inner] += 0.1 * (around(spin) - 4 * spin[inner] - carried)
    velocity = np.zeros((count, count, 3))
    velocity[inner] = np.stack([u, -minus_v, 0 * u], -1)[inner]
    velocity[-1, 1:-1, 0] = 1
    y, x = step * np.indices((count, count))
    return Part("fluid", np.stack([x, y, 0 * x], -1)[None], {"U": velocity[None]})


def aerofoil(degrees: float, reach: float) -> Part:
    """Potential flow round a Joukowski section of about unit chord, on an O-grid."""
    middle, angle = -0.09 + 0.06j, np.radians(degrees)
    tail = 1 - middle
    turns = (np.arange(161) % 160 + 0.5) / 160
    ring = tail * np.geomspace(1, reach, 41)[:, None] * np.exp(-2j * np.pi * turns)
    swirl = 2j * abs(tail) * np.sin(angle - np.angle(tail))
    on_circle = (
        np.exp(-1j * angle)
        - abs(tail) ** 2 * np.exp(1j * angle) / ring**2
        + swirl / ring
    )
    velocity = np.conj(on_circle / (1 - (ring + middle) ** -2))
    place = 0.5 + (ring + middle + 1 / (ring + middle)) / 4

    def vectors(numbers: Array) -> Array:
        return np.stack([numbers.real, numbers.imag, 0 * numbers.real], -1)[None]

    fields = {"U": vectors(velocity), "Cp": 1 - abs(velocity[None]) ** 2}
    return Part("air", vectors(place), fields, is_structured=True)


def wing() -> list[Part]:
    """Such sections side by side, each at its own angle. It is a picture of a flow, and no solution."""
    spans = np.linspace(0, 2, 21)
    sections = [aerofoil(3 - span, 4) for span in spans]
    places = np.concatenate(
        [
            section.places * (1 - 0.2 * span) + [0.3 * span, 0, span]
            for section, span in zip(sections, spans, strict=True)
        ]
    )
    fields = {
        name: np.concatenate([section.fields[name] for section in sections])
        for name in ("U", "Cp")
    }
    places, fields["U"] = places[..., [0, 2, 1]], fields["U"][..., [0, 2, 1]]
    on_skin = {name: values[:, :1] for name, values in fields.items()}
    return [
        Part("air", places, fields, is_structured=True),
        Part("wing", places[:, :1], on_skin),
    ]


def tissue(cells: int = 4) -> bytes:
    """A cube of Fung's material is stretched, and keeps its volume. The file has no strain."""
    places = np.indices((cells + 1,) * 3).reshape(3, -1)[::-1].T
    states = []
    for time in np.linspace(0, 1, 21):
        stretch = 1 + 0.5 * time
        moves = places * (np.array([stretch, stretch**-0.5, stretch**-0.5]) - 1)
        tension = (
            0.05
            * (stretch**2 - 1 / stretch)
            * np.exp(3 * (stretch**2 + 2 / stretch - 3))
        )
        stresses = np.tile([tension, 0, 0, 0, 0, 0], cells**3)
        lists = [
            chunk(
                tag,
                chunk(
                    0x02020001,
                    word(0x02020002, 1),
                    chunk(0x02020003, chunk(region, values.astype("<f4").tobytes())),
                ),
            )
            for tag, region, values in [
                (0x02020300, 0, moves),
                (0x02020400, 1, stresses),
            ]
        ]
        header = chunk(0x02010000, chunk(0x02010002, struct.pack("<f", time)))
        states.append(chunk(0x02000000, header, chunk(0x02020000, *lists)))
    return b"BEF\0" + root() + mesh(cells) + b"".join(states)


def dataset(number: int, lines: list[str]) -> str:
    return "\n".join(["    -1", f"{number:6}", *lines, "    -1\n"])


def whole(*numbers: int) -> str:
    return "".join(f"{number:10}" for number in numbers)


def real(*numbers: float) -> str:
    return "".join(f"{number:13.5E}" for number in numbers)


def response(node: int, reference: int, values: Array) -> str:
    """Its points are 0.25 Hz apart, from 0.25 Hz."""
    channels = "".join(f" {'NONE':10}{at:10}{3:4}" for at in (node, reference))
    axes = [
        f"{kind:10}{0:5}{0:5}{0:5} {'NONE':20} {unit}"
        for kind, unit in [(18, "Hz"), (8, "m"), (13, "N"), (0, "NONE")]
    ]
    rows = [real(*row) for row in values.view(float).reshape(-1, 6)]
    layout = whole(5, len(values), 1) + real(0.25, 0.25, 0)
    return dataset(
        58, ["NONE"] * 5 + [f"{4:5}{0:10}{0:5}{0:10}{channels}", layout, *axes, *rows]
    )


def plate(along: int = 13, across: int = 5) -> str:
    """A plate is held at both ends, and struck off its middle. Each node has its response."""
    y, x = np.indices((across, along)).reshape(2, -1) / [[across - 1], [along - 1]]
    nodes = range(1, len(x) + 1)
    text = dataset(151, ["Plate", *["NONE"] * 6])
    text += dataset(
        15,
        [
            whole(node, 0, 0, 1) + real(0.6 * x[node - 1], 0.2 * y[node - 1], 0)
            for node in nodes
        ],
    )
    quads = []
    for first in [node for node in nodes[:-along] if node % along]:
        quads += [
            whole(first, 94, 1, 1, 7, 4),
            whole(first, first + 1, first + along + 1, first + along),
        ]
    text += dataset(2412, quads)
    modes = [
        (32.4, 0.021, 1, 0),
        (118.0, 0.014, 1, 1),
        (131.5, 0.011, 2, 0),
        (262.0, 0.009, 2, 1),
        (297.0, 0.012, 3, 0),
    ]
    circular, responses = (
        0.5 * np.pi * np.arange(1, 1441),
        np.zeros((len(x), 1440), complex),
    )
    for number, (frequency, damping, waves, twists) in enumerate(modes, 1):
        shape, natural = (
            np.sin(np.pi * waves * x) * (2 * y - 1) ** twists,
            2 * np.pi * frequency,
        )
        responses += np.outer(
            shape * shape[2],
            1 / (natural**2 - circular**2 + 2j * damping * natural * circular),
        )
        head = ["NONE"] * 5 + [
            whole(1, 2, 2, 8, 2, 3),
            whole(2, 4, 1, number),
            real(frequency, 1, damping, 0),
        ]
        text += dataset(
            55,
            head + [f"{whole(node)}\n{real(0, 0, shape[node - 1])}" for node in nodes],
        )
    return text + "".join(
        response(node, 3, responses[node - 1]) for node in nodes if 0 < x[node - 1] < 1
    )


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True)
    write_gold(folder / "cavity.case", "Cavity at Re = 100", [cavity()])
    write_gold(folder / "aerofoil.case", "Aerofoil at 5 degrees", [aerofoil(5, 40)])
    write_gold(folder / "wing.case", "Wing", wing())
    (folder / "tissue.xplt").write_bytes(tissue())
    (folder / "plate.unv").write_text(plate())


if __name__ == "__main__":
    main()
