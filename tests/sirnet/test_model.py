import subprocess
import sys
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from epibook import sirnet
from epibook.errors import InputError
from tests.reference import sirnet as reference

pytestmark = pytest.mark.filterwarnings("ignore::epibook.sirnet.NegativeCompartmentWarning")


@st.composite
def directed_networks(draw):
    """Population, seeds and ``k[origin, destination]``, from no routes to nearly all."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n = draw(st.integers(1, 9))
    population = rng.uniform(1e3, 1e7, n)
    seeds = rng.uniform(1, 500, n) * (rng.random(n) < 0.5)
    k = rng.uniform(0, 20, (n, n)) * (rng.random((n, n)) < draw(st.sampled_from([0.4, 0.9, 0])))
    return population, seeds, k


def network_of(population, seeds, k):
    return sirnet.Network([f"c{n}" for n in range(len(k))], population, seeds, k.T)


def compartments(epidemic):
    return np.array([epidemic.susceptible, epidemic.infected, epidemic.recovered])


@given(
    directed_networks(),
    st.lists(st.integers(0, 100), min_size=1, max_size=9, unique=True),
    st.booleans(),
)
def test_kernel_equals_the_literal_loop(drawn, levels, non_negative):
    rates = sirnet.Parameters(0.4, 0.11, 2e-6 if not non_negative else 0.05, 90, non_negative)
    ours = compartments(sirnet.simulate(network_of(*drawn), rates, levels))
    for n, level in enumerate(levels):
        beta = 0.4 * (1 - level / 100)
        theirs = reference.simulate(*drawn, beta, 0.11, rates.travelling_share, 90, non_negative)
        np.testing.assert_allclose(ours[:, n], theirs, rtol=1e-10, atol=1e-10)


def test_the_defaults_are_the_printed_equations_on_the_50_cities():
    network = sirnet.bundled_network()
    k = network.flights.toarray().T
    theirs = reference.simulate(network.population, network.infected, k, 0.245, 0.09, 1e-4, 600)
    np.testing.assert_allclose(
        compartments(sirnet.simulate(network))[:, 0], theirs, rtol=1e-10, atol=1e-10
    )


@pytest.mark.parametrize("non_negative", [False, True])
def test_an_isolated_city_is_the_discrete_sir_model(cities, non_negative):
    epidemic = sirnet.simulate(
        sirnet.Network.from_tables(cities[:1]), sirnet.Parameters(non_negative=non_negative)
    )
    expected = reference.discrete_sir(1e6, 100, 0.245, 0.09, 600)
    np.testing.assert_allclose(compartments(epidemic)[:, 0, :, 0].T, expected, rtol=1e-10)


def test_infection_follows_the_route_with_alpha_as_given(chain):
    epidemic = sirnet.simulate(chain, sirnet.Parameters(travelling_share=0.01, days=1))
    assert epidemic.infected[0, 1, 1:] == pytest.approx([(0.245 - 0.09) * 0.01 * 3 * 100, 0, 0])


@given(directed_networks())
def test_people_are_conserved(drawn):
    epidemic = sirnet.simulate(
        network_of(*drawn), sirnet.Parameters(travelling_share=2e-6), [0, 45]
    )
    assert np.abs(compartments(epidemic).sum(axis=0) / drawn[0] - 1).max() < 1e-12


@given(directed_networks(), st.floats(0, 50), st.floats(0, 1), st.floats(0, 100))
def test_the_variant_stays_in_bounds_whatever_the_rates(drawn, beta, gamma, alpha):
    with warnings.catch_warnings(action="error"):
        epidemic = sirnet.simulate(
            network_of(*drawn), sirnet.Parameters(beta, gamma, alpha, 200, True)
        )
    assert compartments(epidemic).min() >= 0
    assert np.abs(compartments(epidemic).sum(axis=0) / drawn[0] - 1).max() < 1e-12


def test_a_negative_count_is_named_and_left_as_computed(chain):
    with pytest.warns(sirnet.NegativeCompartmentWarning, match=r"infected.*Spoke on day 1 at 100%"):
        epidemic = sirnet.simulate(chain, sirnet.Parameters(days=1), [0, 100])
    assert epidemic.infected[1, 1, 1] == pytest.approx(-0.09 * 1e-4 * 3 * 100)


def test_negative_susceptibles_warn_too(cities):
    city = sirnet.Network.from_tables(cities[:1].assign(infected=900_000))
    with pytest.warns(sirnet.NegativeCompartmentWarning, match="susceptible"):
        sirnet.simulate(city, sirnet.Parameters(transmission_rate=2, days=1))


def test_a_sound_run_does_not_warn():
    with warnings.catch_warnings(action="error"):
        sirnet.simulate(sirnet.bundled_network(), sirnet.Parameters(travelling_share=2e-6), [0, 45])


def test_an_overflow_is_an_error_and_not_a_table_of_nan():
    with pytest.raises(InputError, match="infinity"):
        sirnet.simulate(sirnet.bundled_network(), sirnet.Parameters(travelling_share=50))


def test_curves_label_every_value(chain):
    epidemic = sirnet.simulate(chain, sirnet.Parameters(days=20), [30, 12.5])
    curves = epidemic.curves()
    assert list(curves) == ["distancing", "day", "city", "susceptible", "infected", "recovered"]
    assert len(curves) == 2 * 21 * 4
    assert curves.iloc[0].tolist() == [30, 0, "Hub", 999_900, 100, 0]
    row = curves.set_index(["distancing", "day", "city"]).loc[12.5, 7, "Spoke"]
    assert row.tolist() == compartments(epidemic)[:, 1, 7, 1].tolist()
    assert epidemic.prevalence(12.5).loc[7, "Spoke"] == row["infected"] / 200_000
    with pytest.raises(InputError, match="15% distancing was not run"):
        epidemic.prevalence(15)


@pytest.mark.parametrize("levels", [-1, 101, np.nan, [], [15, 15.0], "15", None])
def test_bad_distancing_is_refused(chain, levels):
    with pytest.raises(InputError, match="distancing"):
        sirnet.simulate(chain, distancing=levels)


@pytest.mark.parametrize(
    ("kind", "name", "value"),
    [
        (sirnet.Parameters, "transmission_rate", -0.1),
        (sirnet.Parameters, "transmission_rate", "0.2"),
        (sirnet.Parameters, "recovery_rate", 1.1),
        (sirnet.Parameters, "travelling_share", np.inf),
        (sirnet.Parameters, "days", 0),
        (sirnet.Parameters, "days", 2.5),
        (sirnet.IntensiveCare, "admitted_share", 5),
        (sirnet.IntensiveCare, "stay_days", 0),
    ],
)
def test_bad_parameters_are_refused_by_name(kind, name, value):
    with pytest.raises(InputError, match=name):
        kind(**{name: value})


def test_importing_the_package_loads_no_drawing_library():
    heavy = "{'altair', 'geopandas', 'networkx', 'matplotlib'}"
    code = f"import sys, epibook.sirnet; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
