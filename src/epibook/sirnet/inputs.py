"""The 50 Mexican cities: from the bundled extracts, and from the paper's own kind of sources."""

import numpy as np
import pandas as pd

from epibook.claims import published_claims
from epibook.data import sources
from epibook.paths import DATA
from epibook.sirnet.network import Network
from epibook.sirnet.parameters import DISTANCING, SEEDS

FOLDER = DATA / "sirnet"


def bundled_network() -> Network:
    """The paper's 50 Mexican cities and its first cases, with no need for a download.

    Populations are from GeoNames. Routes are from the Air Routes data set, and each counts as one
    flight, so results differ a little from those on the paper's own inputs.
    """
    return _network(places()["population"], pd.read_csv(FOLDER / "routes.csv"))


def paper_network(metropolitan: bool = False) -> Network:
    """OpenFlights routes, one flight for each airline on a route, and the 2010 census."""
    routes = pd.read_csv(
        sources.pinned("mexico/openflights_routes.dat"),
        usecols=[2, 4],
        names=["origin", "destination"],
    )
    return _network(_by_city(_census(), metropolitan), _between_cities(routes, "airport"))


def passenger_network(metropolitan: bool = False) -> Network:
    """The passengers of 2021 in place of flights, scaled to the same total as the paper's network."""
    sheet = pd.read_excel(
        sources.pinned("mexico/afac_city_pairs_2021.xlsx"),
        sheet_name="REG NAC",
        header=None,
        skiprows=6,
        usecols=[0, 1, 27],  # the last is the year's total of passengers
        names=["origin", "destination", "flights"],
        engine="calamine",
    )
    routes = _between_cities(sheet.replace("Los Cabos", "SAN JOSÉ DEL CABO"), "afac_name")
    paper = paper_network(metropolitan)
    routes["flights"] *= paper.flights.sum() / routes["flights"].sum()
    return _network(pd.Series(paper.population, paper.cities), routes)


def reported_peaks() -> pd.DataFrame:
    """The paper's twelve numbers: the ``day``, ``percent`` and ``count`` of each scenario's peak."""
    claims = published_claims()
    columns = {
        what: [float(claims[f"sirnet.peak_{what}_{level}"].reported) for level in DISTANCING]
        for what in ("day", "percent", "count")
    }
    return pd.DataFrame(columns, pd.Index(DISTANCING, name="distancing"))


def airports() -> pd.DataFrame:
    """Each city's airport code, and its key in each of the other sources."""
    return pd.read_csv(FOLDER / "airports.csv", index_col="city")


def places() -> pd.DataFrame:
    """Each city's ``lon`` and ``lat``, at its airport, and its GeoNames ``population``."""
    return pd.read_csv(FOLDER / "cities.csv", index_col="city")


def hospital_beds(metropolitan: bool = False) -> pd.Series:
    """Inpatient beds in each city's public hospitals."""
    table = pd.read_csv(
        sources.pinned("mexico/municipal_hospital_beds.csv"),
        usecols=["CLAVE_MUNICIPIO_RES", "total_camas_publicos"],
        index_col="CLAVE_MUNICIPIO_RES",
    )
    return _by_city(table["total_camas_publicos"], metropolitan)


def observed(what: str, metropolitan: bool = False) -> pd.DataFrame:
    """Confirmed ``"cases"`` or ``"deaths"`` so far, for each day of 2020 and each city."""
    table = pd.read_csv(sources.pinned(f"mexico/municipal_{what}.csv"), index_col="cve_ent")
    daily = _by_city(table.drop(columns=["poblacion", "nombre"]), metropolitan).T
    daily.index = pd.to_datetime(daily.index, format="%d-%m-%Y")
    return daily.cumsum().loc["2020"]


def world_cases() -> pd.DataFrame:
    """Johns Hopkins' confirmed cases so far, for each day to 31 March 2020 and each country."""
    table = pd.read_csv(sources.pinned("mexico/jhu_cases_2020-03-31.csv"), parse_dates=["Date"])
    return table.pivot_table("Confirmed", "Date", "Country/Region", aggfunc="sum")


def _network(population: pd.Series, routes: pd.DataFrame) -> Network:
    cities = pd.DataFrame({"city": population.index, "population": population.to_numpy()})
    return Network.from_tables(cities.assign(infected=cities["city"].map(SEEDS).fillna(0)), routes)


def _between_cities(routes: pd.DataFrame, key: str) -> pd.DataFrame:
    """The routes that join two of the 50 cities, with their ends renamed from a source's key."""
    city = {name: city for city, name in airports()[key].dropna().items()}
    return routes.assign(
        **{end: routes[end].map(city) for end in ("origin", "destination")}
    ).dropna()


def _census() -> pd.Series:
    table = pd.read_csv(
        sources.pinned("mexico/census_2010.csv"),
        encoding="latin-1",
        skiprows=5,
        usecols=[0, 2],
        names=["code", "people"],
        thousands=",",
    )
    table = table[table["code"].str.fullmatch(r" \d\d \d\d\d ")]  # not the states or the footer
    return pd.Series(np.asarray(table["people"]), table["code"].str.replace(" ", "").astype(int))


def _by_city(municipal: pd.Series | pd.DataFrame, metropolitan: bool) -> pd.Series | pd.DataFrame:
    """Add up municipalities. A city is its own municipality, or with ``metropolitan`` its whole
    zone where it has one. Mexico City is always its zone.
    """
    zone = pd.read_csv(
        sources.pinned("mexico/metro_zones_2015.csv"), encoding="latin-1", index_col="CVE_MUN"
    )["NOM_ZM"]
    seats = airports()["municipality"]
    city_of: dict[int, str] = {}
    for city, seat in seats.items():
        whole_zone = seat in zone.index and (metropolitan or city == "Mexico City")
        city_of |= dict.fromkeys(zone.index[zone == zone[seat]] if whole_zone else [seat], city)
    return municipal.groupby(city_of).sum().loc[seats.index]
