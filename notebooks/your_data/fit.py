# %% [markdown]
# # Your hospital census
#
# **Is the epidemic in your regions growing, and how many beds will it need in four weeks?**
# `epibook fit` answers from the number of patients in hospital on each day. For a made-up census of
# {glue:text}`regions` regions it finds that, in the largest, each case infects {glue:text}`re`
# others (90% interval {glue:text}`re_low` to {glue:text}`re_high`).
#
# ## Run it
#
# ```console
# epibook fit census.csv --population pop.csv --out week1
# epibook fit census.csv --population pop.csv --out week2 \
#     --update week1/fit.json
# ```
#
# Each folder then holds `estimates.csv`, `transmission_control.csv`, `forecast.csv`, `regions.csv`,
# the saved fit `fit.json`, and `report.html`, a page with this chapter's figures drawn from your
# files. The second command is the routine update, which leaves all but the last three periods as
# they were. Every option and column is in the {ref}`reference <files-fit>`.
#
# ## The method
#
# The model is Colorado's {cite:p}`colorado2020`. People in four age groups pass from susceptible to
# exposed, infectious and recovered (SEIR), and a share of the infectious spend some days in
# hospital. The rate of infection is
#
# $$ \beta \,(1 - \mathrm{TC}), $$
#
# where $\beta$ is the rate with no precautions and TC, *transmission control*, is the share of it
# that is prevented. The command finds the TC of each fortnight, and the number infected at the
# start, that make the model's census follow yours. From the fitted epidemic it reads $R_e$, the
# number of people whom one case infects, and the number who are infectious.
#
# The series may start in the middle of a wave, be weekly or have gaps. A lone wild value is left
# out, with a note. But immunity never wanes in this model, so it cannot follow a long run of large
# waves. When that happens, the command says so.

# %% tags=["parameters"]
census = ""  # the path of your census; empty for the made-up example
population = ""  # the path of your table of populations
clinical = ""  # optional: the path of a TOML file of clinical values
immune = 0  # per cent of people who are immune when the data begin
headers = {}  # where yours differ, as in {"region": "county"}
reading = {}  # settles an ambiguous file, as in {"date_order": "dmy"}
computed = ""  # set by the command, to hand over its result

# %% tags=["report"]
from pathlib import Path

import matplotlib.dates as mdates
import matplotlib.pyplot as plt
import pandas as pd

from epibook import page, style
from epibook.data.reading import Reading
from epibook.your_data import fit, show
from epibook.your_data.census import Headers
from epibook.your_data.result import EXAMPLES


def run(**changes):
    files = (
        census or EXAMPLES / "made_up_census.csv",
        population or EXAMPLES / "made_up_population.csv",
    )
    settings = {"clinical_file": Path(clinical) if clinical else None, "immune": immune}
    return fit.run(
        *map(Path, files),
        headers=Headers(**headers),
        reading=Reading(**reading),
        **settings | changes,
    )


page.begin()
result = show.computed(computed) or run()
regions = result.regions.sort_values("population", ascending=False, kind="stable")
regions["label"] = show.labels(regions.index)
fitted = regions[regions["status"] != fit.FAILED]
misfit = fitted["status"] == fit.MISFIT
largest = misfit.idxmin()  # the largest region that the model follows, if there is one

# %% [markdown]
# ## What goes in
#
# The census has a row for each region and day, as here, or a column of dates and then a column for
# each region. The population is a total, or four age groups.

# %%
page.glue("regions", len(regions), ",")
for column in ("re", "re_low", "re_high"):
    page.glue(column, fitted.at[largest, column], ".2f")
for name in ("made_up_census.csv", "made_up_population.csv"):
    page.table(pd.read_csv(EXAMPLES / name, dtype=str).head(3), f"The first rows of {name}")

# %% [markdown]
# ## What comes out


# %% tags=["report"]
def date_axis(ax):
    ticks = mdates.AutoDateLocator(minticks=3, maxticks=6)
    ax.xaxis.set(major_locator=ticks, major_formatter=mdates.ConciseDateFormatter(ticks))


def draw_census(ax, name):
    past, ahead = result.results.regions[name].estimates, result.results.regions[name].forecast
    ax.plot(past["date"], past["observed"], ".", color=style.OBSERVED, ms=3, label="Reported")
    ax.plot(past["date"], past["hospitalized"], color=style.BOOK, lw=1.5, label="Model")
    ax.plot(ahead["date"], ahead["hospitalized"], color=style.ORANGE, lw=1.5, label="Forecast")
    band = ahead["hospitalized_low"], ahead["hospitalized_high"]
    ax.fill_between(ahead["date"], *band, color=style.ORANGE, alpha=0.25, lw=0)
    highest = max(past["observed"].max(), ahead["hospitalized"].max())
    ax.set(ylabel="Patients", ylim=(0, min(ax.get_ylim()[1], 2 * highest)))
    ax.set_title(regions.at[name, "label"] + ": the model cannot follow" * bool(misfit[name]))
    date_axis(ax)


def draw_re(ax, name):
    past = result.results.regions[name].estimates
    ax.plot(past["date"], past["re"], color=style.BOOK, lw=1.5)
    ax.fill_between(
        past["date"], past["re_low"], past["re_high"], color=style.BOOK, alpha=0.2, lw=0
    )
    ax.axhline(1, color=style.GREY, linestyle="--", lw=1)
    # The first weeks of an epidemic would flatten all the rest, unless they are all there is.
    top = max(min(past["re_high"].max(), 4), past["re"].iloc[-1], 1.8)
    ax.set(ylabel="Re", ylim=(0, 1.05 * top))
    date_axis(ax)


def draw_latest_re(ax):
    ranked, rank = fitted.sort_values("re", kind="stable"), range(1, len(fitted) + 1)
    colours = [style.VERMILION if misfit[name] else style.BOOK for name in ranked.index]
    ax.hlines(rank, ranked["re_low"], ranked["re_high"], colours, lw=2 if named else 0.6, alpha=0.6)
    ax.scatter(ranked["re"], rank, 25 if named else 4, colours, zorder=3)
    ax.axvline(1, color=style.GREY, linestyle="--", lw=1)
    if named:
        ax.set_yticks(rank, ranked["label"], fontsize=9)
    else:
        ax.set_ylabel("Regions, in order of Re")
    ax.set(title="Latest Re", xlabel="Infections by one case", ylim=(0.4, len(fitted) + 0.6))
    ax.set_xlim(right=min(ax.get_xlim()[1], ranked["re"].max() + 1.5))


# %% tags=["report"]
show.answer(result)
named = len(fitted) <= 25
height = max(3.4, 1.1 + 0.18 * len(fitted) * named)
fig, (left, right) = plt.subplots(1, 2, figsize=(style.WIDTH, height), width_ratios=[3, 2])
draw_census(left, largest)
fig.legend(loc="outside lower left", ncols=3)
if len(fitted) > 1:
    draw_latest_re(right)
    which = "on each region's last day" + ", red if the model cannot follow it" * bool(misfit.any())
else:
    draw_re(right, largest)
    which = "over time"
show.figure(
    result,
    fig,
    "fit-latest",
    caption="**Where things stand.** Left: one region's census, fit and 28-day forecast. "
    f"Right: Re {which}. Bands and bars are 90% intervals, and may run off the chart.",
    alt=f"A hospital census with its fitted curve and forecast, beside Re {which}.",
)
show.warnings(result)

# %% [markdown] tags=["report-detail"]
# ## Region by region
#
# Look at the fit before trusting its Re: the line should run through the dots.

# %% tags=["report-detail"]
table = pd.DataFrame(
    {
        "Status": regions["status"],
        "Re": regions["re"],
        "90% interval": fitted.apply(
            lambda row: f"{row['re_low']:.2f}–{row['re_high']:.2f}", axis=1
        ),
        "Infectious": regions["prevalence"] / regions["population"],
        "Recovered": regions["recovered_share"],
    },
    regions.index.rename("Region"),
).head(250)
which = "Each region" if len(table) == len(regions) else f"The {len(table)} largest regions"
caption = f"{which} on its last day of data, largest first. regions.csv gives any cautions in full."
page.table(table, caption, {"Infectious": ".2%", "Recovered": ".0%"})

# %% tags=["report-detail"]
shown = list(dict.fromkeys([*fitted.index[misfit][:3], *fitted.index]))[:8]
if len(shown) > 1:
    fig, axes = plt.subplots(len(shown), 2, figsize=(style.WIDTH, 0.5 + 1.7 * len(shown)))
    for name, (left, right) in zip(shown, axes, strict=True):
        draw_census(left, name)
        draw_re(right, name)
    some = "" if len(shown) == len(fitted) else f" of {len(shown)} regions in {len(fitted):,}"
    show.figure(
        result,
        fig,
        "fit-regions",
        caption=f"**The fits{some}.** Left: the census (dots), the model (blue) and the forecast "
        "(orange). Right: Re, with its 90% interval. Above the dashed line, the epidemic grows.",
        alt="A row for each region, with its census and fit on the left and Re on the right.",
    )

# %% [markdown]
# ## Paper against book
#
# This chapter tests no claim. It adds a way to fit the document's model to any place and year. The
# example was simulated from the model itself, so a real census will fit less well.

# %% [markdown] tags=["report"]
# ## What had to be assumed

# %% tags=["report"]
show.assumed(result)

# %% [markdown] tags=["report"]
# ## What was changed in the input

# %% tags=["report"]
show.changed(result)

# %% [markdown]
# ## Exercises
#
# **1.** The made-up file of clinical values sends about half as many cases to hospital. Fit with it.
# Which moves more, $R_e$ or the share infectious? Why?


# %% tags=["solution"]
def compare(label, other):
    for name, outcome in (("As it is", result), (label, other)):
        row = outcome.regions.loc[largest]
        infectious, recovered = row["prevalence"] / row["population"], row["recovered_share"]
        print(f"{name}: Re {row['re']:.2f}, {infectious:.2%} infectious, {recovered:.0%} recovered")


compare("Half as many admitted", run(clinical_file=EXAMPLES / "made_up_clinical.toml"))
print(
    "Re comes from the census's shape. Its height fixes infections only through the share admitted."
)

# %% [markdown]
# **2.** Suppose that 30% of people were already immune when the census began. Can the census tell?

# %% tags=["solution"]
compare("30% immune", run(immune=30))
print(
    "Hardly: less transmission control makes up for fewer susceptible people, and gives much the same Re."
)
