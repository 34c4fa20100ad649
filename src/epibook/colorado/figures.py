"""The drawing that several Colorado chapters share, or that would swamp one."""

import math
import textwrap
from collections.abc import Iterable
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator

from epibook import style

SMALL = 8  # points


def panels(
    names: Iterable[str], ylabel: str, columns: int = 4, sharey: bool = True
) -> tuple[Figure, dict[str, Axes]]:
    """Small multiples over the months of 2020, one for each name."""
    names = list(names)
    rows = math.ceil(len(names) / columns)
    fig = plt.figure(figsize=(style.WIDTH, 0.4 + 1.4 * rows))
    axes: dict[str, Axes] = {}
    for place, name in enumerate(names):
        first = next(iter(axes.values()), None) if sharey else None
        ax = axes[name] = fig.add_subplot(rows, columns, place + 1, sharey=first)
        ax.set_title(name.replace("Partnership", "P'ship") if columns > 3 else name, fontsize=9)
        ax.tick_params(labelsize=SMALL, labelleft=not sharey or place % columns == 0)
        ax.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        ax.set_xlim(pd.Timestamp("2020-03-01"), pd.Timestamp("2020-12-20"))
        style.month_axis(ax, every=3)
    fig.supylabel(ylabel, fontsize=10)
    return fig, axes


def corner_legend(fig: Figure, ax: Axes) -> None:
    """One panel's legend, in the empty corner of the grid."""
    handles, labels = ax.get_legend_handles_labels()
    fig.legend(handles, labels, loc="lower right", bbox_to_anchor=(1, 0.03), fontsize=SMALL)


def label_regions(ax: Axes, shapes: Any, labels: pd.Series, size: float = SMALL) -> None:
    """Write each label at the middle of the widest part of its shape."""
    from shapely.ops import polylabel

    halo = [withStroke(linewidth=2.2, foreground="white")]
    for name, label in labels.items():
        spot = polylabel(shapes.geometry[name], 0.01)
        ax.text(spot.x, spot.y, label, ha="center", va="center", fontsize=size, path_effects=halo)


def wrapped(name: str) -> str:
    return textwrap.fill(name, 12)


def region_map(
    ax: Axes,
    values: pd.Series,
    label: str,
    spec: str,
    norm: Normalize,
    cmap: str,
    names: bool = True,
) -> None:
    """Colour the 11 regions by ``values``, and write each value on its region."""
    from epibook.colorado.geography import region_shapes

    shapes = region_shapes()
    values = values[shapes.index]
    shapes.plot(values.to_numpy(), ax=ax, cmap=cmap, norm=norm, edgecolor=style.GREY, linewidth=0.7)
    texts = {n: f"{wrapped(n)}\n" * names + format(value, spec) for n, value in values.items()}
    label_regions(ax, shapes, pd.Series(texts), 9 if names else SMALL)
    side = {"location": "right", "shrink": 0.7} if names else {"location": "bottom", "shrink": 0.9}
    plt.colorbar(plt.cm.ScalarMappable(norm, cmap), ax=ax, label=label, pad=0.01, **side)  # type: ignore[arg-type]
    ax.set_axis_off()
    ax.margins(0.01)


def against(
    ax: Axes, theirs: pd.Series, ours: pd.Series, with_cases: Iterable[str], most: float
) -> None:
    """The book's values against the authors', about the line of equality."""
    hollow = theirs.index.isin(list(with_cases))
    ours = ours[theirs.index]
    ax.axline((0, 0), slope=1, color=style.GREY, linewidth=0.8)
    ax.scatter(theirs[~hollow], ours[~hollow], 22, style.BOOK, label="Fitted to the census")
    ax.scatter(
        theirs[hollow], ours[hollow], 22, "white", edgecolors=style.BOOK, label="With cases too"
    )
    ax.set(xlim=(0, most), ylim=(0, most), aspect="equal")
    ax.grid(axis="x")


def compartments() -> Figure:
    """The document's Figure 2, for one age group."""
    boxes = {
        "S": (0.0, 0.0, "Susceptible", style.PALE),
        "E": (2.2, 0.0, "Exposed", style.YELLOW),
        "I": (4.4, 1.0, "Infectious,\nsymptoms", style.ORANGE),
        "A": (4.4, -1.0, "Infectious,\nno symptoms", style.ORANGE),
        "H": (7.0, 2.3, "Ward", style.SKY),
        "C": (7.0, 1.0, "Intensive\ncare", style.SKY),
        "R": (9.4, -0.2, "Recovered", style.PALE),
    }
    flows = [  # from, to, rate, and where the rate is written
        ("S", "E", "$F$", (1.1, 0.22)),
        ("E", "I", r"$p/\alpha$", (3.1, 0.78)),
        ("E", "A", r"$(1-p)/\alpha$", (2.95, -0.82)),
        ("I", "H", r"$h/\gamma$", (5.5, 1.88)),
        ("I", "C", r"$c/\gamma$", (5.75, 1.17)),
        ("I", "R", r"$(1-h-c)/\gamma$", (6.2, -0.17)),
        ("A", "R", r"$1/\gamma$", (6.9, -0.95)),
        ("H", "R", "$1/L$", (8.6, 1.35)),
        ("C", "R", "$1/M$", (8.1, 0.75)),
    ]
    fig, ax = plt.subplots(figsize=(style.WIDTH, 3.3))
    patches = {}
    for letter, (x, y, name, colour) in boxes.items():
        box = FancyBboxPatch((x - 0.6, y - 0.38), 1.2, 0.76, "round,pad=0.08", fc=colour, lw=0)
        patches[letter] = ax.add_patch(box)
        ax.text(x, y, f"$\\mathbf{{{letter}}}$\n{name}", ha="center", va="center", fontsize=9)
    for source, target, rate, spot in flows:
        bend = 0.12 if source + target == "IR" else -0.12 if source + target == "HR" else 0
        arrow = {"arrowstyle": "-|>", "color": style.INK, "connectionstyle": f"arc3,rad={bend}"}
        ends = {"patchA": patches[source], "patchB": patches[target]}
        ax.annotate("", boxes[target][:2], boxes[source][:2], arrowprops=arrow | ends)
        ax.text(*spot, rate, ha="center", va="center", fontsize=10)
    ax.set(xlim=(-0.8, 10.2), ylim=(-1.6, 2.9))
    ax.set_axis_off()
    return fig
