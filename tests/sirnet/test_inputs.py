import numpy as np
import pytest

from epibook import sirnet
from epibook.sirnet import comparison, inputs
from epibook.sirnet.parameters import DISTANCING

PAPER_SOURCES = (
    "mexico/openflights_routes.dat",
    "mexico/census_2010.csv",
    "mexico/metro_zones_2015.csv",
)
INFERRED = sirnet.Parameters(travelling_share=1e-4 / 50)


def test_the_bundled_cities_are_numbered_and_seeded_as_in_the_paper():
    network = sirnet.bundled_network()
    assert len(network.cities) == 50
    assert {n + 1: network.infected[n] for n in np.flatnonzero(network.infected)} == {
        15: 100,
        22: 200,
        26: 100,
    }
    assert network.cities.equals(inputs.airports().index)
    assert inputs.airports()["airport"].is_monotonic_increasing
    assert (network.closeness() > 0).all()


@pytest.mark.pinned(*PAPER_SOURCES)
def test_the_paper_network_has_the_census_people_and_the_airline_routes():
    network = inputs.paper_network()
    assert network.population.sum() == 49_460_385
    assert (network.flights.sum(), network.flights.nnz) == (549, 306)
    assert inputs.paper_network(metropolitan=True).population.sum() == 63_236_987


@pytest.mark.pinned(*PAPER_SOURCES)
def test_the_inferred_reading_is_within_five_per_cent_of_all_twelve_numbers():
    paper = inputs.reported_peaks()
    assert paper.loc[0].tolist() == [126, 22.9, 13_099_464]
    ours = comparison.peaks(sirnet.simulate(inputs.paper_network(), INFERRED, DISTANCING))
    np.testing.assert_allclose(ours[paper.columns], paper, rtol=0.05)


@pytest.mark.pinned(*PAPER_SOURCES)
def test_the_printed_equations_peak_a_month_early_and_go_negative():
    with pytest.warns(sirnet.NegativeCompartmentWarning, match=r"-2\.92 in Monterrey.*45%"):
        epidemic = sirnet.simulate(inputs.paper_network(), distancing=DISTANCING)
    assert comparison.peaks(epidemic, "median")["day"].tolist() == [98, 124, 171, 288]


@pytest.mark.pinned(*PAPER_SOURCES, "mexico/afac_city_pairs_2021.xlsx")
def test_passengers_reach_every_city_that_the_statistics_name():
    network = inputs.passenger_network()
    assert network.flights.sum() == pytest.approx(549)
    assert (network.closeness() > 0).equals(inputs.airports()["afac_name"].notna())
    busiest = np.unravel_index(network.flights.argmax(), network.flights.shape)
    assert set(network.cities[list(busiest)]) == {"Mexico City", "Cancún"}


@pytest.mark.pinned(
    "mexico/metro_zones_2015.csv",
    "mexico/municipal_cases.csv",
    "mexico/municipal_hospital_beds.csv",
)
def test_municipal_counts_add_up_to_the_cities():
    cases = inputs.observed("cases")
    assert cases.columns.equals(inputs.airports().index)
    assert (len(cases), cases.iloc[-1].sum()) == (366, 1_003_964)
    beds = inputs.hospital_beds()
    assert (beds > 0).all()
    assert (inputs.hospital_beds(metropolitan=True) >= beds).all()


@pytest.mark.pinned("mexico/jhu_cases_2020-03-31.csv")
def test_growth_matches_the_paper_only_without_china():
    cases = inputs.world_cases().loc["2020-02-01":]
    assert comparison.growth_rate(cases.sum(axis=1)) == pytest.approx(0.054, abs=1e-3)
    assert comparison.growth_rate(cases.drop(columns="China").sum(axis=1)) == pytest.approx(
        0.158, abs=1e-3
    )
