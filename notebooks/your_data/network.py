# %% [markdown]
# # Your travel network
#
# **How fast would an epidemic cross your own cities and routes, and when would intensive care
# overflow?** `epibook network` answers from two small tables. In a made-up country of
# {glue:text}`cities` cities, infections peak on day {glue:text}`first_peak` with
# {glue:text}`first_level`% distancing and on day {glue:text}`last_peak` with
# {glue:text}`last_level`%.
#
# ## Run it
#
# ```console
# epibook network cities.csv routes.csv --out results \
#     --distancing 0 --distancing 30
# ```
#
# The folder `results` then holds `curves.csv`, `cities.csv` and `report.html`, a page with this
# chapter's figures drawn from your files. Every option and column is in the
# {ref}`reference <files-network>`.
#
# ## The method
#
# The model is SIR-Net {cite:p}`dattilo2020`. City $i$ has $N_i$ people, of whom $S_i$ are
# susceptible, $I_i$ infected and $R_i$ recovered. Each of the $k_{ji}$ daily flights from city $j$
# brings a share $\alpha$ of that city's infected, so $J_i = \alpha \sum_j k_{ji} I_j$ of them visit.
# Each day,
#
# $$
# \text{new cases} = \beta\, S_i\, \frac{I_i + J_i}{N_i}, \qquad
# \text{recoveries} = \gamma\, (I_i + J_i).
# $$
#
# Here $\beta$ is the transmission rate and $\gamma$ the recovery rate. Distancing of 30% multiplies
# $\beta$ by 0.7. Nothing is fitted: the answer is a scenario, and is only as good as these rates.

# %% tags=["parameters"]
cities = ""  # the path of your table of cities; empty for the made-up example
routes = ""  # the path of your table of routes
beta = 0.245  # infections a day by one case among susceptible people
gamma = 0.09  # the share of the infected who recover each day
alpha = 1e-4  # the share of a city's infected on each flight
days = 600
distancing = [0, 15, 30, 45]  # per cent
reading = {}  # settles an ambiguous file, as in {"decimal": "comma"}
computed = ""  # set by the command, to hand over its result

# %% tags=["report"]
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection

from epibook import page, style
from epibook.data.reading import Reading
from epibook.your_data import network, show
from epibook.your_data.result import EXAMPLES

page.begin()
files = (
    Path(cities or EXAMPLES / "made_up_cities.csv"),
    Path(routes or EXAMPLES / "made_up_routes.csv"),
)
settings = {"beta": beta, "gamma": gamma, "alpha": alpha, "days": days, "distancing": distancing}
result = show.computed(computed) or network.run(*files, **settings, reading=Reading(**reading))
epidemic, levels = result.epidemic, result.epidemic.distancing
infected = epidemic.infected.sum(axis=2)
first = result.summary[result.summary["distancing"] == levels[0]].set_index("city")
largest = result.cities["population"].nlargest(20).index

# %% [markdown]
# ## What goes in
#
# The first table has a row for each city. Only its first three columns are needed. The second has
# a row for each route and direction; without a `flights` column, each row is one flight a day.

# %%
page.glue("cities", len(result.cities), ",")
for name, scenario in (("first", 0), ("last", -1)):
    page.glue(f"{name}_peak", int(infected[scenario].argmax()))
    page.glue(f"{name}_level", levels[scenario], "g")
for name in ("made_up_cities.csv", "made_up_routes.csv"):
    page.table(pd.read_csv(EXAMPLES / name, dtype=str).head(3), f"The first rows of {name}")

# %% [markdown]
# ## What comes out

# %% tags=["report"]
show.answer(result)
fig, ax = plt.subplots(figsize=(style.WIDTH, 3.6))
shades = plt.get_cmap(style.SEQUENTIAL)(np.linspace(0.25, 1, len(levels)))
usual = set(levels) <= set(style.DISTANCING)
for level, curve, shade in zip(levels, infected, shades, strict=True):
    share = 100 * curve / epidemic.network.population.sum()
    ax.plot(share, color=style.DISTANCING[level] if usual else shade, label=f"{level:g}%")
ax.set(xlabel="Day", ylabel="Infected (% of all people)", xlim=(0, len(share) - 1))
ax.legend(title="Distancing", ncols=1 + len(levels) // 10)
show.figure(
    result,
    fig,
    "network-curves",
    caption="**All cities together.** The share of people who are infected on each day.",
    alt="The share infected against time, with one curve for each level of distancing.",
)
show.warnings(result)

# %% [markdown] tags=["report-detail"]
# ## City by city
#
# Vulnerability is the paper's index, from 0 to 1. It rises with a city's mean share infected, the
# mean daily change in that share, and its size. It depends on when the run ends, so read it
# beside the peak day. Closeness runs from 0, out of reach, to 1, a direct flight from every other
# city. Overload is the first day with more intensive-care patients than beds; a dash means never,
# or that the beds are unknown. All cities share the same rates, so their peaks tend to differ far
# more in day than in height.

# %% tags=["report-detail"]
shown = first.loc[largest].sort_values("peak_day", kind="stable")
labels = show.labels(shown.index)
which = "Each city" if len(shown) == len(first) else f"The {len(shown)} largest cities"
fig, ax = plt.subplots(figsize=(style.WIDTH, 1.3 + 0.24 * len(shown)))
for column, label, marker, colour in (
    ("overload_day", "Intensive care overflows", "x", style.VERMILION),
    ("peak_day", "Infections peak", "o", style.BLUE),
):
    if shown[column].notna().any():
        ax.plot(shown[column].astype(float), range(len(shown)), marker, color=colour, label=label)
ax.set_yticks(range(len(shown)), labels)
ax.set(xlabel="Day", ylim=(len(shown) - 0.5, -0.5), xlim=(0, None))
if ax.lines:
    fig.legend(loc="outside upper right", ncols=2)
show.figure(
    result,
    fig,
    "network-days",
    caption=f"**When the wave arrives.** {which}, with {levels[0]:g}% distancing.",
    alt="One row for each city, with marks at the day of its peak and of any overload.",
)
headings = {
    "peak_day": "Peak day",
    "peak_share": "Peak",
    "overload_day": "Overload day",
    "vulnerability": "Vulnerability",
    "closeness": "Closeness",
}
page.table(
    shown[list(headings)].rename(columns=headings).rename_axis("City"),
    f"{which}, with {levels[0]:g}% distancing. cities.csv has every city and scenario.",
    {"Peak": ".1%"},
)

# %% tags=["report-detail"]
spots = result.cities[["lon", "lat"]].to_numpy(copy=True)
placed = ~np.isnan(spots).any(axis=1)
if placed.sum() > 1:
    if np.ptp(spots[placed, 0] % 360) < 180 < np.ptp(spots[placed, 0]):
        spots[:, 0] %= 360  # keeps a network that crosses the date line in one piece
    wide, tall = np.ptp(spots[placed], axis=0) + 0.1
    fig, ax = plt.subplots(figsize=(style.WIDTH, np.clip(1 + 6 * tall / wide, 2.8, 5)))
    flights = epidemic.network.flights.tocoo()
    busiest = np.argsort(-flights.data, kind="stable")[:1500]
    lines = np.stack([spots[flights.row[busiest]], spots[flights.col[busiest]]], axis=1)
    ax.add_collection(LineCollection(lines, colors=style.PALE, linewidths=0.8, zorder=1))
    size = (result.cities["population"] / result.cities["population"].max()).to_numpy()[placed]
    dots = ax.scatter(
        *spots[placed].T,
        s=(20 + 400 * size) * min(1, (50 / placed.sum()) ** 0.5),
        c=first["vulnerability"][placed],
        edgecolors=style.GREY,
        linewidths=0.3,
    )
    ax.set_aspect(1 / max(np.cos(np.radians(spots[placed, 1].mean())), 0.2), "datalim")
    ax.set(xlabel="Longitude (degrees)", ylabel="Latitude (degrees)")
    ax.grid(visible=False)
    fig.colorbar(dots, label="Vulnerability (0 to 1)")
    some = "" if flights.nnz == len(busiest) else f"{len(busiest):,} busiest "
    show.figure(
        result,
        fig,
        "network-map",
        caption=f"**The network.** Larger dots are larger cities, and lines are the {some}routes.",
        alt="The cities at their longitude and latitude, joined by routes and coloured by vulnerability.",
    )

# %% [markdown]
# ## Paper against book
#
# This chapter tests no claim. It adds a way to run the paper's equations on any network.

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
# **1.** Airlines cut nine flights in ten, which is the same as dividing $\alpha$ by ten. How much
# later does the whole network peak? Compare that with 15% distancing.


# %% tags=["solution"]
def peak_day(**changes):
    other = network.run(*files, **settings | changes, reading=Reading(**reading))
    return other.epidemic.infected[0].sum(axis=1).argmax()


print(f"As it is: day {peak_day(distancing=[0])}")
print(f"A tenth of the flights: day {peak_day(distancing=[0], alpha=alpha / 10)}")
print(f"15% distancing: day {peak_day(distancing=[15])}")

# %% [markdown]
# **2.** An epidemic grows only while $\beta$ exceeds $\gamma$. Work out the distancing that stops
# it, then check with a run two points on either side.

# %% tags=["solution"]
enough = 100 * max(1 - gamma / beta, 0)
print(f"The threshold is {enough:.0f}%.")
for level in (max(round(enough) - 2, 0), min(round(enough) + 2, 100)):
    print(f"With {level}% distancing, the peak is on day {peak_day(distancing=[level])}.")
