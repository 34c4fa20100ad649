"""Measures that set the model beside the paper's Figure 4, and beside what happened."""

from typing import Literal

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import dijkstra

from epibook.sirnet.indicators import first_day
from epibook.sirnet.model import Epidemic
from epibook.sirnet.network import Network

Summary = Literal["mean", "median", "total"]


def national_curves(epidemic: Epidemic, summary: Summary = "mean") -> pd.DataFrame:
    """Per cent infected by day and scenario: the mean or median city, or all people pooled."""
    population = epidemic.network.population
    by_city = epidemic.infected / population
    if summary == "median":
        share = np.median(by_city, axis=2)
    else:
        share = np.average(by_city, axis=2, weights={"mean": None, "total": population}[summary])
    return pd.DataFrame(100 * share.T, columns=pd.Index(epidemic.distancing, name="distancing"))


def peaks(epidemic: Epidemic, summary: Summary = "mean") -> pd.DataFrame:
    """Each scenario's peak: the ``day`` and ``percent`` of its curve, the ``count`` that adds each
    city's own peak, and the most people infected ``at_once``.
    """
    curves = national_curves(epidemic, summary)
    return pd.DataFrame(
        {
            "day": curves.idxmax(),
            "percent": curves.max(),
            "count": epidemic.infected.max(axis=1).sum(axis=1),
            "at_once": epidemic.infected.sum(axis=2).max(axis=1),
        }
    )


def growth_rate(cases: pd.Series) -> float:
    """The slope per day of a straight line through the logarithm of a dated, positive series."""
    cases = cases[cases > 0]
    return float(np.polyfit((cases.index - cases.index[0]).days, np.log(cases), 1)[0])


def arrival_day(cases_so_far: np.ndarray, cases: float | np.ndarray = 10) -> np.ndarray:
    """The day on which each city, a column, has had this many cases; infinite if it never does."""
    return np.nan_to_num(first_day(cases_so_far >= cases), nan=np.inf)


def effective_distance(network: Network) -> pd.Series:
    """How far each city is from the nearest one infected on day 0.

    A route that carries the share p of its origin's departures has the length 1 − ln p.
    """
    legs = network.flights.T.tocoo(copy=True)
    legs.data = 1 - np.log(legs.data / network.flights.sum(axis=0)[legs.row])
    sources = np.flatnonzero(network.infected)
    return pd.Series(dijkstra(legs, indices=sources, min_only=True), network.cities)
