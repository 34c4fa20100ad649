"""SIR-Net beside NumPy, and on larger networks."""

import warnings
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy import sparse

from benchmarks.measure import Growth, Race, best_time
from epibook import sirnet
from epibook.sirnet.inputs import FOLDER
from epibook.sirnet.parameters import DISTANCING

PRINTED = sirnet.Parameters()


def numpy_peer(network: sirnet.Network, k: np.ndarray, distancing: float) -> tuple[np.ndarray, ...]:
    """Vectorised over cities, with constants hoisted. Dense beats SciPy's sparse at this size."""
    s, i, r = np.empty((3, PRINTED.days + 1, len(network.cities)))
    s[0], i[0], r[0] = network.population - network.infected, network.infected, 0
    rate = PRINTED.transmission_rate * (1 - distancing / 100) / network.population
    mixing = np.eye(len(k)) + PRINTED.travelling_share * k
    gamma = PRINTED.recovery_rate
    for t in range(PRINTED.days):
        infectious = mixing @ i[t]
        infections = rate * s[t] * infectious
        recoveries = gamma * infectious
        s[t + 1] = s[t] - infections
        i[t + 1] = i[t] + infections - recoveries
        r[t + 1] = r[t] + recoveries
    return s, i, r


def races() -> list[Race]:
    warnings.simplefilter("ignore", sirnet.NegativeCompartmentWarning)
    network = sirnet.bundled_network()
    k = network.flights.toarray()

    def book() -> sirnet.Epidemic:
        return sirnet.simulate(network, PRINTED, DISTANCING)

    def peer() -> list[tuple[np.ndarray, ...]]:
        return [numpy_peer(network, k, level) for level in DISTANCING]

    ours, theirs = book(), np.swapaxes(peer(), 0, 1)
    gap = np.abs([ours.susceptible, ours.infected, ours.recovered] - theirs) / network.population
    return [
        Race(
            work="SIR-Net, four scenarios, 50 cities",
            peer="NumPy vectorised over cities, one scenario at a time",
            book_seconds=best_time(book),
            peer_seconds=best_time(peer),
            target=20,
            accuracy=f"they differ by at most {gap.max():.0e} of a city's population",
            accurate=bool(gap.max() < 1e-10),
        )
    ]


def copies_of_mexico(cities: int) -> Callable[[], object]:
    one = sirnet.bundled_network()
    copies = cities // len(one.cities)
    network = sirnet.Network(
        pd.RangeIndex(cities),
        np.tile(one.population, copies),
        np.tile(one.infected, copies),
        sparse.block_diag([one.flights] * copies),
    )
    return _job(network, DISTANCING)


def busiest_airports(count: int) -> Callable[[], object]:
    """Real routes. The populations are made up, 50,000 for each route; they do not affect the time."""
    served = pd.read_csv(FOLDER / "world_routes.csv", index_col="origin", keep_default_na=False)
    routes = served["destinations"].str.split().explode().rename("destination").reset_index()
    size = routes["origin"].value_counts().head(count)
    cities = pd.DataFrame({"city": size.index, "population": 50_000 * size.to_numpy()})
    cities["infected"] = np.where(cities.index == 0, 100, 0)
    network = sirnet.Network.from_tables(cities, routes[routes.isin(set(size.index)).all(axis=1)])
    return _job(network, (0,))


def _job(network: sirnet.Network, distancing: tuple[int, ...]) -> Callable[[], object]:
    warnings.simplefilter("ignore", sirnet.NegativeCompartmentWarning)
    return lambda: sirnet.simulate(network, PRINTED, distancing)


GROWTH = [
    Growth("SIR-Net, four scenarios", (50, 500), "cities", copies_of_mexico, "linear"),
    Growth(
        "SIR-Net, one scenario on the world's busiest airports",
        (300, 3000),
        "airports",
        busiest_airports,
        "linear in airports and routes",
    ),
]
