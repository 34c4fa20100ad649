"""A short text summary of the data in a figure, so that nbval, which ignores images, sees drift."""

import math
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import Collection, PathCollection, QuadMesh
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

SIGNIFICANT_DIGITS = 4
NOISE_DECIMALS = 9  # finer than this is rounding, which differs between processors


def summarise(figure: Figure) -> str:
    """One line for each series drawn. It holds statistics only, never rows of the data."""
    lines = []
    for number, ax in enumerate(figure.axes):
        legend = ax.get_legend()
        texts = [text.get_text() for text in [*ax.texts, *(legend.get_texts() if legend else [])]]
        labels = [ax.get_title("left"), ax.get_xlabel(), ax.get_ylabel(), *texts]
        lines.append(f"axes {number}: " + " | ".join(filter(None, labels)))
        lines += [f"  {name}: {_statistics(values)}" for name, values in _series(ax)]
    return "\n".join(lines)


def _series(ax: Axes) -> Iterator[tuple[str, ArrayLike]]:
    for line in ax.lines:
        yield from _coordinates("line", np.asarray(line.get_xydata()))
    for collection in ax.collections:
        yield from _collection(collection)
    # Patches placed in display units, such as arrows, move with the layout and not with the data.
    shapes = [p for p in ax.patches if p.get_data_transform() is ax.transData]
    corners = [
        p.get_patch_transform().transform(p.get_path().vertices)
        for p in shapes
        if not hasattr(p, "get_arrowstyle")
    ]
    if corners:
        yield from _coordinates("patches", np.concatenate(corners))
    for image in ax.images:
        yield "image", np.ma.asarray(image.get_array())


def _collection(collection: Collection) -> Iterator[tuple[str, ArrayLike]]:
    if isinstance(collection, PathCollection):
        yield from _coordinates("points", np.ma.asarray(collection.get_offsets()))
        yield "sizes", collection.get_sizes()
    elif isinstance(collection, QuadMesh):
        yield from _coordinates("mesh", np.reshape(collection.get_coordinates(), (-1, 2)))
    elif paths := collection.get_paths():
        yield from _coordinates("shapes", np.concatenate([path.vertices for path in paths]))
    if (colours := collection.get_array()) is not None:
        yield "colours", colours


def _coordinates(name: str, xy: np.ndarray) -> Iterator[tuple[str, ArrayLike]]:
    yield f"{name} x", xy[:, 0]
    yield f"{name} y", xy[:, 1]


def _statistics(series: ArrayLike) -> str:
    values: np.ndarray = np.ma.masked_invalid(np.ma.asarray(series, dtype=float)).compressed()
    if values.size == 0:
        return "empty"
    low, high = values.min(), values.max()
    size = max(abs(low), abs(high))
    # Digits are counted on the spread, or a shift of one day would vanish in a date's magnitude.
    scale = max(high - low, 1e-2 * size, 10.0**-NOISE_DECIMALS)
    decimals = min(SIGNIFICANT_DIGITS - 1 - math.floor(math.log10(scale)), NOISE_DECIMALS)
    late_mean = np.average(values, weights=np.arange(1, values.size + 1))  # feels order and shifts
    shown = (
        f"{np.round(value / 10.0**-decimals) + 0:.0f}e{-decimals}"
        for value in (low, high, values.mean(), late_mean)
    )
    return f"n={values.size} " + " ".join(shown)
