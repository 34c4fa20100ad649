import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from epibook import sirnet
from epibook.errors import InputError


def test_repeated_routes_add_up_and_count_one_flight_by_default(cities, routes):
    twice = pd.concat([routes, routes[:1]])
    assert sirnet.Network.from_tables(cities, twice).flights[1, 0] == 6
    assert sirnet.Network.from_tables(cities, twice.drop(columns="flights")).flights[1, 0] == 2


@pytest.mark.parametrize(
    "nothing", [None, pd.DataFrame(), pd.DataFrame(columns=["origin", "destination"])]
)
def test_a_network_may_have_no_routes(cities, nothing):
    network = sirnet.Network.from_tables(cities, nothing)
    assert network.flights.nnz == 0
    assert (network.closeness() == 0).all()


def test_a_network_too_large_to_hold_dense_runs():
    n = 200_000  # 320 GB as a dense matrix
    cities = pd.DataFrame({"city": range(n), "population": 1000, "infected": [10] + [0] * (n - 1)})
    ring = pd.DataFrame({"origin": range(n), "destination": np.roll(range(n), -1)})
    network = sirnet.Network.from_tables(cities, ring).closing([5], 0.5)
    assert sparse.issparse(network.flights)
    assert network.flights.nnz == n
    assert (
        np.count_nonzero(sirnet.simulate(network, sirnet.Parameters(days=3)).infected[0, -1]) == 4
    )


@given(st.integers(1, 30), st.floats(0, 0.3), st.integers(0, 1000))
def test_closeness_equals_networkx(n, density, seed):
    graph = nx.gnp_random_graph(n, density, seed, directed=True)
    graph.add_edge(0, 0)
    flights = 7 * nx.to_scipy_sparse_array(graph).T
    network = sirnet.Network(range(n), np.ones(n), np.zeros(n), flights)
    assert network.closeness().to_dict() == pytest.approx(nx.closeness_centrality(graph))


def test_a_route_with_no_flights_is_no_route(cities, routes):
    network = sirnet.Network.from_tables(cities, routes.assign(flights=[3, 0]))
    assert network.closeness()["End"] == 0


def test_closing_cuts_each_route_that_touches_a_city_once(chain):
    assert chain.closing("Spoke").flights.nnz == 0
    assert chain.closing(["End"], 0.5).flights.data.tolist() == [3, 1]
    assert chain.closing(["Hub", "Spoke"], 0.5).flights.data.tolist() == [1.5, 1]
    assert chain.flights.data.tolist() == [3, 2]
    with pytest.raises(InputError, match="share"):
        chain.closing("Hub", 90)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"population": [1e6, 0, 1, 1]}, "Spoke: population is 0"),
        ({"population": [1e6, 1, np.nan, 1]}, "End: population is nan"),
        ({"population": [1e6, 1, 1, "many"]}, "Isle: population is many"),
        ({"infected": [0, -1, 0, 0]}, "Spoke: infected is -1"),
        ({"infected": [2e6, 0, 0, 0]}, "Hub has 2,000,000 infected but only 1,000,000"),
        ({"city": ["Hub", "Spoke", "End", "End"]}, "End is listed twice"),
        ({"city": ["Hub", "Spoke", "End", None]}, "number 4 has no name"),
        ({"city": ["Hub", "Spokes", "End", "Isle"]}, "'Spoke' is not one.*mean 'Spokes'"),
    ],
)
def test_bad_cities_are_refused_by_name(cities, routes, change, message):
    with pytest.raises(InputError, match=message):
        sirnet.Network.from_tables(cities.assign(**change), routes)


def test_a_negative_row_cannot_hide_in_a_sum(cities, routes):
    with pytest.raises(InputError, match="Hub to Spoke: flights is -1"):
        sirnet.Network.from_tables(cities, pd.concat([routes, routes[:1].assign(flights=-1)]))


def test_missing_columns_and_empty_tables_are_refused(cities, routes):
    with pytest.raises(InputError, match="no 'infected' column"):
        sirnet.Network.from_tables(cities.drop(columns="infected"))
    with pytest.raises(InputError, match="no 'origin' column"):
        sirnet.Network.from_tables(cities, routes.drop(columns="origin"))
    with pytest.raises(InputError, match="no cities"):
        sirnet.Network.from_tables(cities[:0])


@pytest.mark.parametrize(
    ("population", "flights", "message"),
    [
        ([9], np.ones((2, 2)), "population has the shape"),
        ([9, 9], np.ones((2, 3)), "flights has the shape"),
        ([9, 9], [[0, 1], [np.nan, 0]], "B: .* is nan"),
    ],
)
def test_bad_arrays_are_refused(population, flights, message):
    with pytest.raises(InputError, match=message):
        sirnet.Network(["A", "B"], population, [0, 0], flights)
