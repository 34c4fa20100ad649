import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from epibook.page.figure_data import summarise
from tests.rounding import RoundedText

DAYS = pd.date_range("2020-03-01", periods=300)
VALUES = np.exp(-(((np.arange(300) - 120) / 40) ** 2))
KINDS = {
    "line": lambda ax, x, y: ax.plot(x, y),
    "bars": lambda ax, x, y: ax.bar(x[::20], y[::20]),
    "points": lambda ax, x, y: ax.scatter(x, y),
    "band": lambda ax, x, y: ax.fill_between(x, y),
    "colours": lambda ax, x, y: ax.scatter(x, np.zeros(300), c=y),
    "mesh": lambda ax, x, y: ax.pcolormesh(x, [0, 1], [y, y]),
}


def summary(kind, x=DAYS, y=VALUES):
    fig = Figure()
    KINDS[kind](fig.subplots(), x, y)
    return RoundedText(summarise(fig))


@pytest.mark.parametrize("kind", KINDS)
def test_a_small_fault_changes_the_summary_and_rounding_does_not(kind):
    assert summary(kind) == summary(kind, y=VALUES * (1 - 1e-7))
    assert summary(kind) != summary(kind, y=VALUES * 1.01)
    assert summary(kind) != summary(kind, y=VALUES[::-1])
    assert summary(kind) != summary(kind, x=DAYS + pd.Timedelta(days=1))
