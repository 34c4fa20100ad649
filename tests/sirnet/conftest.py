import pandas as pd
import pytest

from epibook import sirnet


@pytest.fixture
def cities():
    """Made up. Nothing flies to Isle."""
    return pd.DataFrame(
        {
            "city": ["Hub", "Spoke", "End", "Isle"],
            "population": [1_000_000, 200_000, 50_000, 10_000],
            "infected": [100, 0, 0, 0],
        }
    )


@pytest.fixture
def routes():
    return pd.DataFrame(
        {"origin": ["Hub", "Spoke"], "destination": ["Spoke", "End"], "flights": [3, 2]}
    )


@pytest.fixture
def chain(cities, routes):
    return sirnet.Network.from_tables(cities, routes)
