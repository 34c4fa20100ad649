"""The zone model against the dense reference, and the things that must always hold."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from epibook.guadalajara import (
    COMPARTMENTS,
    SECTORS,
    City,
    Parameters,
    Scenario,
    kernels,
    rt_by_sector,
    simulate,
    simulate_many,
)
from epibook.guadalajara.city import districts, merged, one_zone
from tests.reference import guadalajara as reference

ZONES = 11
STRICT = Parameters(isolated_share=0.8, days_to_isolation=2, isolated_infectiousness=0.3)


def made_up_city(across_km=40, shared_map=False):
    """Five different maps. Nobody lives in zone 3, and nobody visits zone 5."""
    random = np.random.default_rng(1)
    residents = random.uniform(500, 9000, ZONES)
    attraction = 4000 * random.uniform(size=(ZONES, 5)) ** 3
    residents[3] = attraction[5] = 0
    if shared_map:
        attraction[:, 2:] = attraction[:, [1]] * [0.5, 0.3, 2.0]
    positions = random.uniform(0, across_km, (ZONES, 2))
    return City(residents, positions, attraction, random.uniform(0.1, 0.4, (ZONES, 5)))


def eventful(days=120):
    weeks = np.random.default_rng(2).uniform(0.3, 1.1, (days, 5))
    return Scenario(
        days=days,
        exposed=20 * np.eye(ZONES)[0],
        activity=np.repeat(weeks, 7, axis=0)[:days],
        masks=0.5 * (np.arange(days) >= 30),
        imports=3.0 * (np.arange(days) % 9 == 4),
        changes={60: STRICT},
    )


def error_over_peak(people, exact):
    return (abs(people - exact).max(axis=(0, 2)) / exact.max(axis=(0, 2))).max()


@pytest.mark.parametrize(
    "city",
    [made_up_city(), made_up_city(300), made_up_city(shared_map=True)],
    ids=["compact", "scattered", "shared map"],
)
def test_every_compartment_of_every_zone_agrees_with_the_dense_reference(city):
    exact = reference.solve(city, eventful())
    assert exact[-1, 0].sum() < 0.9 * city.residents.sum()
    assert error_over_peak(simulate(city, eventful()).people, exact) < 1e-4
    assert error_over_peak(simulate(city, eventful(), steps_per_day=2).people, exact) < 1e-5


def test_a_much_faster_disease_takes_shorter_steps_by_itself():
    fast = Parameters(remote_transmission=4, latent_days=0.3, days_to_isolation=0.2)
    city, scenario = made_up_city(), replace(eventful(20), parameters=fast)
    assert error_over_peak(simulate(city, scenario).people, reference.solve(city, scenario)) < 1e-3


@pytest.mark.parametrize("printed", [False, True])
@pytest.mark.parametrize("day", [0, 45, 60, 120])
def test_rt_by_zone_and_by_sector_are_eq_3(day, printed):
    city = made_up_city()
    changes = {60: replace(STRICT, printed_eq10=printed)}
    scenario = replace(eventful(), parameters=Parameters(printed_eq10=printed), changes=changes)
    run, p = simulate(city, scenario), (changes[60] if day >= 60 else scenario.parameters)
    exact = reference.rt(city, run.people[day], scenario.activity[day], scenario.masks[day], p)
    assert_allclose(run.rt_by_zone(day), exact.sum(axis=0), rtol=1e-5)
    mean = np.average(exact, axis=1, weights=city.residents)
    assert_allclose(run.rt_by_sector().loc[day], mean, rtol=1e-5)


def test_the_city_wide_form_is_the_mean_of_eq_3_in_a_susceptible_city():
    city, levels = made_up_city(), {"education": 0.1, "commerce": 0.5}
    on_the_map = simulate(city, Scenario(days=1, activity=levels, masks=0.3)).rt_by_sector().loc[0]
    assert_allclose(rt_by_sector(city.trips_per_person, levels, 0.3), on_the_map, rtol=1e-5)


@pytest.mark.parametrize("city", [made_up_city(300), one_zone(made_up_city())], ids=["many", "one"])
def test_only_the_corrected_eq_10_gives_the_next_generation_matrix(city):
    def radius(p):
        return simulate(city, Scenario(days=1, parameters=p)).spectral_radius()

    exact = reference.next_generation_radius(city, Parameters())
    assert radius(Parameters()) == pytest.approx(exact, rel=5e-4)  # Eqs 9-10 ignore deaths in H
    assert radius(Parameters(printed_eq10=True)) > 1.1 * exact


def test_the_spectral_radius_is_zero_when_nobody_can_be_infected():
    city = made_up_city()
    nobody_left = Scenario(days=1, exposed=city.residents)
    no_spread = Scenario(days=1, masks=1, parameters=Parameters(residential_transmission=0))
    for run in simulate_many(city, [nobody_left, no_spread]):
        assert run.spectral_radius() == pytest.approx(0, abs=1e-12)


def test_visitors_are_the_column_sums_of_each_sector_matrix():
    city = made_up_city(shared_map=True)
    assert_allclose(city.visitors().T, city.residents @ reference.sector_matrices(city), rtol=1e-5)


@pytest.mark.parametrize(("rows", "zones"), [(1, 1), (3, 2), (4, 8), (9, 37)])
def test_the_blocked_product_is_the_matrix_product(rows, zones):
    random = np.random.default_rng(0)
    left, right = (random.random((n, zones), np.float32) for n in (rows, zones))
    assert_allclose(kernels.spread(left, right), left @ right.T, rtol=1e-5)


def test_scenarios_side_by_side_equal_scenarios_alone():
    city = made_up_city()
    batch = [eventful(), Scenario(days=120, exposed=5), replace(eventful(), changes={9: STRICT})]
    for run, scenario in zip(simulate_many(city, batch), batch, strict=True):
        assert error_over_peak(run.people, simulate(city, scenario).people) < 1e-5


def test_a_run_can_be_continued():
    city = made_up_city()
    whole = simulate(city, Scenario(days=80, exposed=20)).people
    rest = simulate(city, Scenario(days=40, start=whole[40])).people
    assert error_over_peak(rest, whole[40:]) < 1e-4


def test_with_equal_trip_rates_and_even_seeds_many_zones_act_as_one():
    random = np.random.default_rng(3)
    city = City(random.uniform(9, 900, 300), random.random((300, 2)), 200 * random.random((300, 5)))
    scenario = Scenario(days=100, exposed=50)
    for coarse in (one_zone(city), merged(city, np.arange(300) % 7)):
        assert_allclose(
            simulate(coarse, scenario).totals(), simulate(city, scenario).totals(), 1e-4
        )


def test_districts_hold_equal_shares_of_the_people():
    grid = np.indices((4, 4)).reshape(2, -1).T
    city = City(np.full(16, 10), grid, np.ones((16, 5)))
    coarse = merged(city, districts(city, 2))
    assert coarse.residents.tolist() == [40] * 4
    assert_allclose(coarse.positions_km, [[0.5, 0.5], [0.5, 2.5], [2.5, 0.5], [2.5, 2.5]])


def test_by_default_every_resident_makes_the_same_trips():
    city = City([100, 300], [[0, 0], [1, 1]], {"education": [80, 0], "industry": [10, 30]})
    assert_allclose(city.trip_rates, [[0.2, 0, 0, 0, 0.1]] * 2)


def test_imports_go_where_they_are_sent_and_stop_when_nobody_is_left():
    city = City([100, 50, 0], np.zeros((3, 2)), np.zeros((3, 5)))
    run = simulate(city, Scenario(days=2, imports=[80, 0], import_weights=[0, 1, 1]))
    assert run.people[-1, 0].tolist() == [100, 0, 0]
    assert run.daily_infections().tolist() == [50, 0]


@pytest.mark.parametrize(("printed", "expected"), [(False, 0.007), (True, 0.007 / 1.1)])
def test_the_share_of_infections_that_die(printed, expected):
    p = Parameters(printed_death_rate=printed)
    end = simulate(made_up_city(), Scenario(days=400, exposed=50, parameters=p)).totals().iloc[-1]
    assert end["dead"] / (end["dead"] + end["recovered"]) == pytest.approx(expected)
    assert p.realised_fatality == pytest.approx(expected)


def test_results_are_labelled():
    city = City([100, 300], [[0, 0], [1, 1]], np.ones((2, 5)), names=["north", "south"])
    run = simulate(city, Scenario(days=3, exposed=[0, 7]))
    table = run.by_zone()
    assert (table.index.names, tuple(table.columns)) == (["day", "zone"], COMPARTMENTS)
    assert table.loc[(0, "south")].tolist() == [293, 7, 0, 0, 0, 0, 0, 0, 0]
    assert_allclose(table.groupby("day").sum(), run.totals())
    assert list(run.rt_by_sector()) == ["residential", *SECTORS]
    assert list(run.rt_by_zone().index) == ["north", "south"]


shares, durations = st.floats(0, 1), st.floats(0.5, 20)
diseases = st.builds(
    Parameters,
    residential_transmission=st.floats(0, 3),
    remote_transmission=st.floats(0, 3),
    latent_days=durations,
    presymptomatic_days=durations,
    asymptomatic_share=st.floats(0, 0.8),
    isolated_share=st.floats(0.1, 1),
    days_to_isolation=durations,
    illness_days=durations,
    isolation_days=durations,
    presymptomatic_infectiousness=shares,
    symptomatic_mobility=shares,
    isolated_mobility=shares,
)


@given(diseases, st.integers(1, 6), st.integers(0, 2**32), st.sampled_from([0, 1e-6, 0.3, 1]))
def test_people_are_conserved_never_negative_and_never_nan(p, zones, seed, seeded):
    random = np.random.default_rng(seed)

    def patchy(*shape):
        return random.random(shape) * (random.random(shape) < 0.6)

    residents = 1e5 * patchy(zones) + np.eye(zones)[0]
    attraction = 0.5 * residents.mean() * patchy(zones, 5) * (random.random(5) < 0.7)
    city = City(residents, random.uniform(0, 500, (zones, 2)), attraction)
    exposed = seeded * residents * (random.random(zones) < 0.5)
    run = simulate(city, Scenario(days=25, exposed=exposed, activity=patchy(25, 5), parameters=p))
    assert_allclose(run.people.sum(axis=1), np.tile(residents, (26, 1)), rtol=1e-12, atol=0)
    assert run.people.min() >= 0
    assert np.isfinite(run.rt_by_sector().to_numpy()).all()
    assert np.isfinite(run.rt_by_zone(25)).all()
    assert np.isfinite(run.spectral_radius(25))
