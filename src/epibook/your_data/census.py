"""A hospital census and its regions' populations, from the user's files."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from epibook.data import numbers
from epibook.data.dates import spelt
from epibook.data.layout import Column
from epibook.data.names import TOTAL, Roster
from epibook.data.numbers import Quantity
from epibook.data.reading import Reading, counted, listed, quoted
from epibook.data.table import Table, read_table
from epibook.errors import InputError
from epibook.your_data import places
from epibook.your_data.population import AGES, read_population
from epibook.your_data.spikes import spikes

MAX_REGIONS = 5_000
MAX_SPAN_DAYS = 7_500
MAX_REGION_DAYS = 5_000_000
LIKELY_SHARE = (
    0.02  # of a population in hospital at once; Colorado's peak was under a fiftieth of it
)
IF_LONG = (
    " If the file has a row for each region and day, "
    "name its columns with --region-column and --hospitalized-column."
)


@dataclass(frozen=True)
class Headers:
    """The headers that the user has named, where they are not the usual ones."""

    date: str | None = None
    region: str | None = None
    hospitalized: str | None = None
    cases: str | None = None
    population_region: str | None = None
    population: str | None = None
    ages: Sequence[str] = ()

    def of_census(self) -> list[Column]:
        def optional(name: str, given: str | None, *also: str) -> Column:
            return Column(name, also, required=False, option=f"--{name}-column", given=given)

        also = ("day", "week", "week ending", "report date", "fecha", "datum", "data")
        return [
            Column("date", also, option="--date-column", given=self.date, or_first_dates=True),
            optional("region", self.region),
            optional("hospitalized", self.hospitalized, "hospitalised", "hospitalizados"),
            optional("cases", self.cases, "new cases"),
        ]

    def of_population(self) -> list[Column]:
        if len(self.ages) not in (0, len(AGES)):
            raise InputError(f"Give --age-columns four headers, for the ages {', '.join(AGES)}.")
        region = Column("region", ("name",), option="--population-region-column")
        total = replace(places.POPULATION, required=False, option="--population-column")
        return [
            replace(region, given=self.population_region, likely=self.region),
            replace(total, given=self.population),
            *(
                Column(a, option="--age-columns", given=h)
                for a, h in zip(AGES, self.ages, strict=False)
            ),
        ]


@dataclass(frozen=True)
class Census:
    hospitalized: pd.DataFrame  # by date, with a column for each region and NaN where unknown
    cases: pd.DataFrame | None
    population: pd.DataFrame  # by region: one total, or four age groups


def read_census(
    path: Path, population_path: Path, headers: Headers, reading: Reading, keep_spikes: bool = False
) -> Census:
    table = read_table(path, headers.of_census(), reading)
    people = read_table(population_path, headers.of_population(), reading)
    roster = people.roster("region")
    table.drop_totals("date")
    read = _long if "region" in table or "hospitalized" in table else _wide
    records, spellings, columns = read(
        table, roster, f"has no population in {population_path.name}"
    )
    table.refuse_over(MAX_REGIONS, len(spellings), "regions")
    _check_span(table, records, len(spellings))

    # The two files may differ in letter case. Neither NORTH nor north is likely to be the name.
    names = {
        place: min(roster.names[place], spellings[place], key=lambda n: n.isupper() or n.islower())
        for place in sorted(spellings)
    }
    if unused := [name for place, name in enumerate(roster.names) if place not in names]:
        people.source.note(f"the census has nothing for {listed(unused)}.")
    people.keep(place in names for place in range(len(people)))
    population = read_population(people).set_axis(list(names.values()))

    likely = LIKELY_SHARE * population.sum(axis="columns").max()
    count = Quantity("count", may_be_empty=True, likely_high=likely)
    values = table.numbers({column: count for some in columns.values() for column in some})
    for name, some in columns.items():
        records[name] = np.concatenate([values[column] for column in some])
    table.note_unused()
    records = _without_repeats(table, records, names)
    series = {
        column: records.pivot(index="date", columns="place", values=column).rename(columns=names)
        for column in columns
    }
    _note_gaps(table, series["hospitalized"], records)
    if not keep_spikes:
        _drop_spikes(table, series["hospitalized"], records, names)
    cases = series["cases"].dropna(axis="columns", how="all") if "cases" in series else None
    return Census(series["hospitalized"], cases, population)


# The row, date and place of each value; the census's spelling of each place; and the table's
# columns that, end to end, hold the values of hospitalized and of cases.
Records = tuple[pd.DataFrame, dict[int, str], dict[str, list[int]]]


def _long(table: Table, roster: Roster, unknown: str) -> Records:
    for name in ("hospitalized", "region")[: 1 + (len(roster.names) > 1)]:
        if name not in table:
            raise table.source.error(
                f"no column is called {quoted(name)}. This row has "
                f"{listed(table.header.texts, 12)}. Name the column with --{name}-column.",
                table.header.row,
            )
    if "region" in table:
        if not any(map(TOTAL.fullmatch, roster.names)):
            table.drop_totals("region")
        names = table.names("region")
    else:
        names = roster.names * len(table)
        table.source.note(f"with no region column, every row was taken as {quoted(names[0])}.")
    found = table.look_up(table.first_rows(names), roster, unknown)
    records = {
        "row": [number for number, _ in table.rows],
        "date": pd.DatetimeIndex(table.dates("date")),
        "place": [found[name] for name in names],
    }
    columns = {name: [table.places[name]] for name in ("hospitalized", "cases") if name in table}
    return pd.DataFrame(records), {place: name for name, place in reversed(found.items())}, columns


def _wide(table: Table, roster: Roster, unknown: str) -> Records:
    def is_region(column: int) -> bool:
        name, cells = table.header.texts[column], (row[column:][:1] for _, row in table.rows)
        has_numbers = any(numbers.readings(cell) for some in cells for cell in some)
        return roster.find(name) is not None or (has_numbers and not TOTAL.fullmatch(name))

    columns = {column: table.header.texts[column] for column in table.others() if is_region(column)}
    if not columns:
        raise table.source.error(f"no column holds a region's counts.{IF_LONG}", table.header.row)
    table.refuse_over(MAX_REGIONS, len(columns), "regions")
    if "cases" in table:
        table.source.note("did not use the cases, which need a row for each region and day.")
    try:
        found = table.look_up(dict.fromkeys(columns.values(), table.header.row), roster, unknown)
    except InputError as error:
        all_unknown = all(roster.find(name) is None for name in columns.values())
        raise InputError(f"{error}{IF_LONG * all_unknown}") from None
    where = pd.Series({column: found[name] for column, name in columns.items()})
    for column, place in where[where.duplicated()].items():
        raise table.source.error(
            f"columns {(where == place).idxmax() + 1} and {column + 1} are both "
            f"{quoted(columns[column])}. Delete or rename one.",
            table.header.row,
        )
    records = {
        "row": np.tile([number for number, _ in table.rows], len(columns)),
        "date": np.tile(pd.DatetimeIndex(table.dates("date")), len(columns)),
        "place": where.to_numpy().repeat(len(table)),
    }
    spellings = {place: name for name, place in found.items()}
    return pd.DataFrame(records), spellings, {"hospitalized": list(columns)}


def _check_span(table: Table, records: pd.DataFrame, regions: int) -> None:
    dates = records["date"]
    days = (dates.max() - dates.min()).days + 1
    if days > MAX_SPAN_DAYS:
        odd = records.loc[(dates - dates.median()).abs().idxmax()]
        raise table.source.error(
            f"with {spelt(odd['date'])} the census spans {days:,} days, over the limit of "
            f"{MAX_SPAN_DAYS:,}. Correct the year, or keep a shorter stretch.",
            odd["row"],
        )
    table.refuse_over(MAX_REGION_DAYS, days * regions, "days of all regions together")


def _without_repeats(table: Table, records: pd.DataFrame, names: dict[int, str]) -> pd.DataFrame:
    days = records.groupby(["place", "date"])
    for column in records.columns.intersection(["hospitalized", "cases"]):
        first = days[column].transform("first")
        for clash in records[(records[column] - first).abs() > 0].itertuples():
            earlier = days.get_group((clash.place, clash.date)).dropna(subset=column).iloc[0]
            raise table.source.error(
                f"{quoted(names[clash.place])} has two values of {column} for {spelt(clash.date)}: "
                f"{getattr(clash, column):.15g} here and {earlier[column]:.15g} in row "
                f"{earlier['row']}. Keep one, or add them up if they are parts of the region.",
                clash.row,
            )
    if len(repeats := records["row"][records.duplicated(["place", "date"])].unique()):
        what = counted(len(repeats), "row")
        table.source.note(f"skipped {what} that only repeated an earlier row's day.", repeats[0])
    return days.first().reset_index()


def _note_gaps(table: Table, census: pd.DataFrame, records: pd.DataFrame) -> None:
    steps = pd.Series(census.index).diff().dt.days.dropna()
    if steps.empty:
        return
    step = int(steps.median())
    if step > 1:
        table.source.note(
            f"values are mostly {step} days apart. Each was taken as that day's census."
        )
    expected = (census.index[-1] - census.index[0]).days // step + 1
    if (missing := (expected - census.count()).clip(lower=0)).any():
        table.source.note(
            f"{counted(missing.sum(), 'value is', 'values are')} empty or absent, for "
            f"{listed(list(missing.index[missing > 0]))}. A gap is left out, never taken as zero."
        )
    if steps.max() > max(4 * step, 28):
        before, after = census.index[[steps.idxmax() - 1, steps.idxmax()]]
        stray = after if steps.idxmax() > len(census) / 2 else before
        table.source.note(
            f"nothing lies between {spelt(before)} and {spelt(after)}. Check this row's date.",
            records["row"][records["date"] == stray].min(),
        )


def _drop_spikes(
    table: Table, census: pd.DataFrame, records: pd.DataFrame, names: dict[int, str]
) -> None:
    found = [
        (day, place, usual)
        for place, name in names.items()
        for day, usual in spikes(census[name].dropna()).items()
    ]
    if not found:
        return
    rows = records.set_index(["date", "place"])["row"]
    examples = "; ".join(
        f"{census.at[day, names[place]]:,.15g} for {quoted(names[place])} in row "
        f"{rows[day, place]}, among values near {usual:,.0f}"
        for day, place, usual in sorted(found, reverse=True)[:3]  # the latest matter most
    )
    table.source.note(
        f"left out {counted(len(found), 'value')} too far from the days around to be true"
        f"{', most recently' * (len(found) > 3)}: {examples}. To fit every value, use --keep-spikes."
    )
    for day, place, _ in found:
        census.at[day, names[place]] = np.nan
