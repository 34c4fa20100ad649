"""Write the made-up example files beside this script. No place or count in them is real."""

from pathlib import Path

import numpy as np
import pandas as pd

HERE = Path(__file__).parent


def save(frame: pd.DataFrame, name: str) -> None:
    frame.to_csv(HERE / f"made_up_{name}.csv", index=False, lineterminator="\n")


def network() -> None:
    """Twelve cities in the open Pacific. Big and near pairs have the most flights."""
    random = np.random.default_rng(1)
    names = "Alder Birch Cedar Elm Fir Hazel Juniper Larch Maple Oak Rowan Willow".split()  # noqa: SIM905
    population = np.round(3_200_000 / np.arange(1, 13) ** 1.3, -3).astype(int)
    spots = random.uniform([-140, -35], [-128, -28], (12, 2)).round(2)
    cities = pd.DataFrame({"city": names, "population": population, "infected": 0})
    cities.loc[0, "infected"] = 100
    cities["icu_beds"] = (population * random.uniform(1e-4, 3e-4, 12)).round().astype(int)
    save(cities.assign(lat=spots[:, 1], lon=spots[:, 0]), "cities")

    distance = np.linalg.norm(spots[:, None] - spots, axis=2)
    flights = (np.sqrt(np.outer(population, population)) / 1e5 / (1 + distance)).astype(int)
    flights[0] = flights[:, 0] = np.maximum(flights[0], 1)
    np.fill_diagonal(flights, 0)
    routes = [(names[i], names[j], flights[i, j]) for i, j in np.argwhere(flights)]
    save(pd.DataFrame(routes, columns=["origin", "destination", "flights"]), "routes")


if __name__ == "__main__":
    network()
