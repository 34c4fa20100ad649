"""Made-up epidemics whose truth is known."""

import datetime as dt

import numpy as np
import pandas as pd

from epibook.colorado import Model, Start, simulate

FIRST_DAY = dt.date(2031, 6, 2)
WAVE = (0.72, 0.70, 0.75, 0.82, 0.85, 0.80, 0.74, 0.70, 0.73, 0.83)


def epidemic(control=WAVE, population=5e6):
    """Under way for a month by ``FIRST_DAY``, with a fortnight for each value of TC from then."""
    start = Start(
        FIRST_DAY - dt.timedelta(30), exposed=population / 2500, infectious=population / 1500
    )
    changes = [FIRST_DAY + dt.timedelta(14 * period) for period in range(1, len(control))]
    return Model(population, 0.4793, start, control, changes)


def last_day(model):
    return model.changes[-1] + dt.timedelta(20)


def truth(model):
    return simulate(model, last_day(model)).to_frame()[str(FIRST_DAY) :]


def waves(days):
    """A census that swings between 50 and 550 every half year."""
    beds = 300 + 250 * np.sin(np.arange(days) / 29)
    return pd.Series(beds.round(), pd.date_range(FIRST_DAY, periods=days))
