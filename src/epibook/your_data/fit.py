"""``epibook fit``: Colorado's model fitted to the user's hospital census."""

import re
import tomllib
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from epibook import colorado
from epibook.data.dates import spelt
from epibook.data.decoding import decode, read_bytes
from epibook.data.names import Roster, tidy
from epibook.data.reading import Reading, Source, counted, listed, quoted
from epibook.errors import InputError
from epibook.your_data import csv_files
from epibook.your_data.census import Census, Headers, read_census
from epibook.your_data.result import Result, check_option, people, percent_doubts

ESTIMATES = [
    "region",
    "date",
    "hospitalized",
    "re",
    "re_low",
    "re_high",
    "prevalence",
    "recovered_share",
]
LATEST = [*ESTIMATES[1:-1], "prevalence_low", "prevalence_high", "recovered_share"]
FITTED, UNSURE, MISFIT, FAILED = "fitted", "uncertain", "cannot follow", "not fitted"
SPELT_OUT = 3  # the most regions that are named in a verdict, or given the same kind of warning


@dataclass(frozen=True, kw_only=True)
class FitResult(Result):
    results: colorado.Results
    regions: pd.DataFrame  # regions.csv, indexed by name
    saved: dict[str, colorado.Fit]

    def write(self, folder: Path) -> None:
        tables = {
            "estimates": self.results.estimates[ESTIMATES],
            "transmission_control": self.results.transmission_control,
            "forecast": self.results.forecast,
            "regions": self.regions.reset_index(),
        }
        for name, table in tables.items():
            csv_files.write_table(table, folder / f"{name}.csv")
        colorado.save_fits(self.saved, folder / "fit.json")


def read_clinical(path: Path, reading: Reading) -> colorado.Clinical:
    source = Source(path, reading, row_word="line")
    text = "\n".join(map(tidy, decode(read_bytes(source), source).splitlines()))
    try:
        values = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise source.error(
            f"this is not valid TOML: {error}. Write each value like latent_days = 4.2."
        ) from None
    if not values:
        raise source.error("it holds no values. Add some like latent_days = 4.2, or leave it out.")
    try:
        return colorado.Clinical.from_dict(values)
    except InputError as error:
        unquote = " Write numbers without quotes." * bool(re.search(r"[\"'][\d.]+[\"']", text))
        raise source.error(f"{error}{unquote}") from None


def run(
    census_file: Path,
    population_file: Path,
    *,
    clinical_file: Path | None = None,
    update_file: Path | None = None,
    immune: float | None = None,
    beta: float | None = None,
    keep_spikes: bool = False,
    cluster: str | None = None,
    headers: Headers | None = None,
    reading: Reading | None = None,
) -> FitResult:
    if immune is not None:
        check_option("--immune", immune, high=95)
    if beta is not None:
        check_option("--beta", beta, 0.01, 3)
    reading = reading or Reading()
    census = read_census(census_file, population_file, headers or Headers(), reading, keep_spikes)
    clinical = read_clinical(clinical_file, reading) if clinical_file else None
    previous = _read_saved(update_file, census, clinical, reading) if update_file else {}
    changed = reading.finish()

    results = colorado.fit_regions(
        census.hospitalized,
        census.population,
        cases=census.cases,
        clinical=next((fit.model.clinical for fit in previous.values()), clinical),
        beta=beta,
        immune_share=None if immune is None else immune / 100,
        previous=previous or None,
        cluster=cluster,
    )
    if not results.regions:
        name, reason = next(iter(results.failures.items()))
        raise InputError(f"{census_file}: no region can be fitted. For {quoted(name)}: {reason}")
    regions = _regions(results, census)
    return FitResult(
        inputs=list(filter(None, [census_file, population_file, clinical_file, update_file])),
        answer=_answer(regions, results),
        warnings=_warnings(results) + percent_doubts("--immune", [immune or 0]),
        assumed=_assumed(results, census, previous),
        changed=changed,
        results=results,
        regions=regions,
        saved=previous | results.fits,
    )


def _read_saved(
    path: Path, census: Census, clinical: colorado.Clinical | None, reading: Reading
) -> dict[str, colorado.Fit]:
    """The saved fits, under the census's spelling of each name."""
    source, roster = Source(path, reading), Roster(census.population.index)
    fits = {
        name if (place := roster.find(name)) is None else roster.names[place]: fit
        for name, fit in colorado.load_fits(path).items()
    }
    if not set(fits) & set(roster.names):
        raise source.error(
            f"it holds {listed(list(fits))}, none of them in the census. Fit afresh."
        )
    if clinical not in (None, next(iter(fits.values())).model.clinical):
        raise source.error("it has other clinical values. Leave out --clinical, or fit afresh.")
    if new := [name for name in roster.names if name not in fits]:
        source.note(f"it has no fit of {listed(new)}, which began afresh.")
    if absent := [name for name in fits if name not in census.population.index]:
        source.note(
            f"the census has nothing for {listed(absent)}; the saved fit was kept as it is."
        )
    return fits


def _regions(results: colorado.Results, census: Census) -> pd.DataFrame:
    """Each region on its last day of data, with how far to trust it."""
    rows: dict[str, dict[str, object]]
    rows = {name: {"status": FAILED, "message": why} for name, why in results.failures.items()}
    for name, result in results.regions.items():
        status = UNSURE if any(d.kind == "small" for d in result.diagnoses) else FITTED
        rows[name] = {
            "status": MISFIT if any(d.cannot_follow for d in result.diagnoses) else status,
            **result.estimates.iloc[-1][LATEST],
            "rmse": result.fit.rmse,
            "message": " ".join(diagnosis.message for diagnosis in result.diagnoses),
        }
    table = pd.DataFrame.from_dict(rows, orient="index").loc[census.population.index]
    table["population"] = census.population.sum(axis="columns")
    return table[["status", "population", *LATEST, "rmse", "message"]].rename_axis("region")


def _answer(regions: pd.DataFrame, results: colorado.Results) -> str:
    fitted = regions[regions["status"] != FAILED]
    followed = fitted[fitted["status"] != MISFIT]
    if followed.empty:
        where = f"of {fitted.index[0]}" if len(fitted) == 1 else "of any region"
        return f"The model cannot follow the census {where}, so do not rely on its estimates."
    name = followed["population"].idxmax()
    largest, ahead = followed.loc[name], results.regions[name].forecast.iloc[-1]
    detail = (
        f"Re (people infected by one case) is {largest['re']:.2f} on "
        f"{spelt(largest['date'])}, with a 90% interval of {largest['re_low']:.2f} to "
        f"{largest['re_high']:.2f}. If transmission holds, {people(largest['hospitalized'])} "
        f"patients in hospital become {people(ahead['hospitalized'])} by {spelt(ahead['date'])} "
        f"({people(ahead['hospitalized_low'])} to {people(ahead['hospitalized_high'])}, "
        "allowing for a change)."
    )
    if len(regions) == 1:
        return f"In {name}, {detail}"
    growing, shrinking = followed["re_low"] > 1, followed["re_high"] < 1
    groups = {
        "is growing in": followed[growing],
        "is shrinking in": followed[shrinking],
        "could be growing or shrinking in": followed[~growing & ~shrinking],
        "is more than the model can follow in": regions[regions["status"] == MISFIT],
        "could not be fitted in": regions[regions["status"] == FAILED],
    }
    *parts, last = (
        f"{words} {len(group):,}" + f" ({', '.join(group.index)})" * (len(group) <= SPELT_OUT)
        for words, group in groups.items()
        if len(group)
    )
    overall = f"{', '.join(parts)} and {last}" if parts else last
    return f"Of {len(regions):,} regions, the epidemic {overall}. In {name}, {detail}"


def _warnings(results: colorado.Results) -> list[str]:
    """The gravest kinds first. Two hundred regions must not give two hundred warnings."""
    kinds: dict[str, dict[str, str]] = defaultdict(dict, exhausted={}, misfit={})
    kinds[FAILED] = {name: f"Not fitted. {why}" for name, why in results.failures.items()}
    for name, result in results.regions.items():
        for rank, diagnosis in enumerate(result.diagnoses):
            if diagnosis.kind == "input":
                kinds[diagnosis.message][name] = diagnosis.message
            elif rank == 0 or not result.diagnoses[0].cannot_follow:  # the rest follows from that
                kinds[diagnosis.kind][name] = diagnosis.message
    warnings = []
    for kind, messages in kinds.items():
        lines = [f"{name}: {message}" for name, message in messages.items()]
        if len(lines) > (SPELT_OUT if kind in ("exhausted", "misfit", FAILED) else 1):
            lines = [f"{lines[0]} Likewise {listed(list(messages)[1:], 10)}; see regions.csv."]
        warnings += lines
    return warnings


def _assumed(
    results: colorado.Results, census: Census, previous: dict[str, colorado.Fit]
) -> list[str]:
    models = [fit.model for fit in results.fits.values()]
    clinical = models[0].clinical
    origin = "Colorado's of late 2020" if clinical == colorado.Clinical() else "yours where given"
    immune = dict.fromkeys(f"{model.start.recovered / model.size:.0%}" for model in models)
    beta = dict.fromkeys(f"{model.beta:g}" for model in models)
    assumed = [
        "The model is the four-age SEIR model of the Colorado COVID-19 Modeling Group (2020). "
        "Regions are fitted apart. Immunity lasts, and nobody is vaccinated.",
        f"Clinical values are {origin}: {clinical.latent_days:g} days latent, "
        f"{clinical.infectious_days:g} days infectious, and shares admitted and stays by age. The "
        "numbers infectious and recovered depend on them far more than Re does, and no interval "
        "allows for their being wrong.",
        f"{' or '.join(immune)} of people are immune when the data begin (--immune), and the share "
        "recovered counts on from there. The number already infected then is fitted.",
        f"Transmission is constant within each fortnight. Transmission control is its cut from "
        f"{' or '.join(beta)} a day (--beta). The last two weeks' infections have barely reached "
        "hospital, so the latest Re reflects the weeks before.",
    ]
    if census.population.shape[1] == 1:
        assumed.append("No ages were given, so each region has Colorado's mix of ages.")
    if census.cases is not None and len(census.cases.columns):
        assumed.append(
            f"Cases are new cases by date of report, for {counted(census.cases.shape[1], 'region')}. "
            "Only their change from week to week is used."
        )
    if previous:
        assumed.append(
            "This is an update: only the last three periods, or all the new ones if more, were "
            "estimated again. A region that could not be updated keeps its saved fit in fit.json."
        )
    return assumed
