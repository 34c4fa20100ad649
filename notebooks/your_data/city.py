# %% [markdown]
# # Your city
#
# **Where would transmission happen in your own city, and how much in each sector?**
# `epibook city` answers from a table or a map of zones. In a made-up town of {glue:text}`zones`
# zones each case at first infects {glue:text}`rt` others, and {glue:text}`home` of those infections
# happen in the case's own zone, where no closure reaches.
#
# ## Run it
#
# ```console
# epibook city zones.csv --out results --days 365
# epibook city zones.geojson --out results \
#     --establishments firms.csv --activity levels.csv
# ```
#
# The folder `results` then holds `rt_by_sector.csv`, `curves.csv` and `report.html`, a page with
# this chapter's figures drawn from your files. Every option and column is in the
# {ref}`reference <files-city>`.
#
# ## The method
#
# The model is that of {cite:t}`brizuela2020`. People catch the virus in the zone where they live,
# or on daily trips to school, to essential shops and work, to other shops, to services and to
# industry. A zone's *attraction* in a sector is the number of daily visitors that it draws. Trips
# go mostly to zones that are near and attractive, and visitors to the same zone mix.
#
# The reproduction number $R_t$ is the number of people whom one case infects. While everyone is
# susceptible, its mean over the city is
#
# $$
# R_t = \Theta\,\beta_l + \Lambda\,\beta_V \sum_c a_c\, d_c .
# $$
#
# Here $\beta_l$ and $\beta_V$ are the transmission rates at home and on trips, and $\Theta$ and
# $\Lambda$ the days for which a case is infectious in each setting. Sector $c$ has $d_c$ daily trips
# for each resident, and an activity level $a_c$ that is 1 in normal times. So the totals of your
# table set $R_t$, and its map sets which zones are hit first.

# %% tags=["parameters"]
zones = ""  # the path of your zones; empty for the made-up example
establishments = ""  # optional: the path of a table of workplaces and schools
activity = ""  # optional: the path of activity levels or Google's report
region = ""  # the place to take from Google's report
days = 365
masks = 0  # the cut in transmission on trips, in per cent
reading = {}  # settles an ambiguous file, as in {"decimal": "comma"}
computed = ""  # set by the command, to hand over its result

# %% tags=["report"]
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd

from epibook import page, style
from epibook.data.reading import Reading
from epibook.your_data import city, show
from epibook.your_data.result import EXAMPLES


def run(**changes):
    settings = {
        "days": days,
        "establishments_file": Path(establishments) if establishments else None,
        "activity_file": Path(activity) if activity else None,
        "region": region or None,
        "masks": masks,
        "reading": Reading(**reading),
    }
    return city.run(Path(zones or EXAMPLES / "made_up_zones.csv"), **settings | changes)


page.begin()
result = show.computed(computed) or run()
parts = result.rt.drop(columns="total")
first_rt = result.rt["total"].iloc[0]

# %% [markdown]
# ## What goes in
#
# The table has a row for each zone. The last five columns are its attraction, in daily visitors. If
# you have a register of workplaces and schools instead, the command works them out from that, using
# each one's code in the North American Industry Classification System (NAICS). A table of activity
# says how open each sector is from a given day on, where 1 is normal and 0 is shut.

# %%
page.glue("zones", len(result.zones), ",")
page.glue("rt", first_rt, ".2f")
page.glue("home", parts["residential"].iloc[0] / first_rt, ".0%")
rows = pd.read_csv(EXAMPLES / "made_up_zones.csv", dtype=str).head(3)
page.table(rows.iloc[:, :5], "The first rows of made_up_zones.csv")
page.table(rows.iloc[:, 5:], "The same rows, continued")
for name in ("made_up_establishments.csv", "made_up_activity.csv"):
    rows = pd.read_csv(EXAMPLES / name, dtype=str).head(3)
    page.table(rows, f"The first rows of {name} (optional)")

# %% [markdown]
# ## What comes out

# %% tags=["report"]
show.answer(result)
fig, (left, right) = plt.subplots(1, 2, figsize=(style.WIDTH, 3.2), width_ratios=[2, 3])
colours = [style.SECTORS[name] for name in parts]
bars = left.barh(parts.columns.str.capitalize(), parts.iloc[0], color=colours)
left.bar_label(bars, fmt="%.2f", padding=3)
left.set(title="On day 0", xlabel="Infections by one case")
left.invert_yaxis()
left.margins(x=0.25)
left.grid(visible=False)
right.stackplot(parts.index, parts.T, colors=colours, linewidth=0)
right.axhline(1, color=style.VERMILION, linestyle="--", linewidth=1.2)
right.set(title="Over time", xlabel="Day", ylabel="Rt", xlim=(0, parts.index[-1]))
show.figure(
    result,
    fig,
    "city-rt",
    caption="**Where transmission happens.** The parts of Rt, the number of people whom one case "
    "infects. The epidemic grows while their sum is above the dashed line.",
    alt="Bars of Rt at home and in five sectors on day 0, beside the same parts stacked over time.",
)
show.warnings(result)

# %% [markdown] tags=["report-detail"]
# ## The epidemic, and the zones

# %% tags=["report-detail"]
fig, (left, right) = plt.subplots(1, 2, figsize=(style.WIDTH, 2.9))
left.plot(result.totals[city.WITH_SYMPTOMS].sum(axis="columns"), color=style.BOOK)
right.plot(result.totals["dead"], color=style.INK)
for ax, title in ((left, "With symptoms"), (right, "Dead so far")):
    ax.set(title=title, xlabel="Day", ylabel="People", xlim=(0, parts.index[-1]), ylim=(0, None))
    ax.yaxis.set_major_formatter("{x:,.10g}")
show.figure(
    result,
    fig,
    "city-curves",
    caption="**The whole city.** People with symptoms on each day, isolated or not, and deaths.",
    alt="The number of people with symptoms, and the number who have died, against time.",
)
sectors = pd.DataFrame(
    {
        "Daily trips for each resident": result.trips_per_person,
        "Activity on day 0": result.activity.iloc[0],
        "Part of Rt on day 0": parts.iloc[0],
    },
    parts.columns,
)
page.table(sectors.rename(str.capitalize).rename_axis("Where"), "The parts of Rt")

# %% tags=["report-detail"]
if len(result.zones) > 1:
    fig, axes = plt.subplots(1, 2, figsize=(style.WIDTH, 3.6))
    so_far = (
        1 - result.people[:, 0] / result.zones["population"].replace(0, float("nan")).to_numpy()
    )
    # Differences between zones are largest early on, so show the day when 1% have been infected.
    infected = 1 - result.totals["susceptible"] / result.zones["population"].sum()
    early = (infected >= min(0.01, infected.max())).idxmax()
    maps = {
        "Residents": result.zones["population"],
        f"Infected by day {early} (%)": 100 * so_far[early],
    }
    for ax, (title, values) in zip(axes, maps.items(), strict=True):
        show.zone_map(ax, result.zones[["x_km", "y_km"]].to_numpy(), result.outlines, values)
        ax.set(title=title, xlabel="East (km)")
    axes[0].set_ylabel("North (km)")
    show.figure(
        result,
        fig,
        "city-maps",
        caption="**The zones.** Where people live, and the share of each zone's residents infected "
        "early in the epidemic.",
        alt="Two maps of the zones, coloured by residents and by the share infected early on.",
    )

# %% [markdown]
# ## Paper against book
#
# This chapter tests no claim. It adds a way to run the paper's model on any city.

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
# **1.** The made-up table of activity levels shuts most of the town on day 40 and reopens it in
# part on day 120. Use it. How do the peak and the deaths change?

# %% tags=["solution"]
lockdown = run(activity_file=EXAMPLES / "made_up_activity.csv", region=None)
for name, outcome in (("As it is", result), ("With the lockdown", lockdown)):
    ill = outcome.totals[city.WITH_SYMPTOMS].sum(axis="columns")
    deaths = outcome.totals["dead"].iloc[-1]
    print(
        f"{name}: {round(ill.max(), -2):,.0f} ill on day {ill.idxmax()}; {round(deaths, -1):,.0f} deaths"
    )

# %% [markdown]
# **2.** Could masks alone stop the epidemic? Make them perfect, and read $R_t$ on day 0.

# %% tags=["solution"]
perfect = run(masks=100, days=1).rt["total"].iloc[0]
verdict = "still grows" if perfect > 1 else "stops"
print(f"Rt is {perfect:.2f}, all of it in the home zone, so the epidemic {verdict}.")
