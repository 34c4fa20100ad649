# %% [markdown]
# # Intensive care
#
# **How soon would each city run out of intensive-care beds?**
# In SIR-Net with no distancing, at least {glue:text}`before_100` of the 50 do so before day 100, whatever their
# beds within the range that the paper gives. Its mean of 66 days cannot be checked without the real
# beds, but it is what {glue:text}`implied` beds per 10,000 people in every city would give.
#
# ## The queue
#
# {cite:t}`dattilo2020` send 5% of cases to an intensive-care unit (ICU) for ten days. If $C_t$ is the
# number of people that a city has had infected by day $t$, its patients are the last ten days' intake:
#
# $$ P_t = 0.05 \, (C_t - C_{t-10}). $$
#
# The city is **overloaded** on the first day that $P_t$ exceeds its beds.
#
# We found no public count of ICU beds by city, and we do not invent one. The paper says that every
# city has fewer than 1.8 per 10,000 people, so we show the answer over that range.

# %%
import warnings

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from epibook import page, sirnet, style
from epibook.sirnet import inputs
from epibook.sirnet.indicators import first_day, still_staying
from epibook.sirnet.parameters import DISTANCING

page.begin(
    needs=["mexico/openflights_routes.dat", "mexico/census_2010.csv", "mexico/metro_zones_2015.csv"]
)
# One comparison uses the printed α, which takes a few counts just below zero late in the run.
warnings.simplefilter("ignore", sirnet.NegativeCompartmentWarning)
network = inputs.paper_network()

# %% tags=["parameters"]
alpha = 0.000002  # the printed 0.0001 divided by 50, which matches Figure 4
admitted_share = 0.05  # of new cases
stay_days = 10

# %% [markdown]
# ## Each city's day of overload
#
# The function takes the beds of each city. Here every city is given the paper's upper limit.

# %% tags=["show-input"]
rates = sirnet.Parameters(travelling_share=alpha)
epidemic = sirnet.simulate(network, rates, DISTANCING)
care = sirnet.IntensiveCare(admitted_share, stay_days)
limit = 1.8 * network.population / 10_000
at_limit = sirnet.summarise(epidemic, icu_beds=limit, care=care)

# %%
per_10k = 10_000 / network.population
load = sirnet.icu_patients(epidemic, care) * per_10k
shown = {0.01: style.SKY, 0.1: style.GREEN, 0.5: style.BLUE, 1.8: style.INK}
overload = pd.DataFrame({beds: first_day(load[0] > beds) for beds in shown}, network.cities)
overload = overload.sort_values([1.8, 0.5, 0.1, "city"])

fig, ax = plt.subplots(figsize=(style.WIDTH, 8.6))
ax.hlines(overload.index, overload[0.01], overload[1.8], color=style.PALE, lw=5)
for (beds, colour), marker in zip(shown.items(), "o^sD", strict=True):
    ax.scatter(overload[beds], overload.index, 18, colour, marker=marker, zorder=3, label=f"{beds}")
ax.axvline(100, color=style.PAPER, ls="--", lw=1.2)
ax.set(xlabel="Day of overload", ylim=(len(overload), -1))
ax.tick_params(axis="y", labelsize=8.5, length=0)
ax.grid(axis="x")
ax.grid(False, axis="y")
ax.legend(title="ICU beds per 10,000", loc="upper right")
page.figure(
    fig,
    "sirnet-overload",
    caption="**Figure 3.** The day of overload with no distancing, for a range of beds. The paper says that every city is overloaded before day 100, the dashed line. A city with no beds at all is overloaded by its first patient.",
    alt="One row for each of 50 cities. The three seeded cities are overloaded first, most others follow in a bunch, and only the last comes after day 100.",
)
before_100 = (at_limit.query("distancing == 0")["overload_day"] < 100).sum()
page.glue("before_100", before_100)
page.glue("latest", overload.index[-1])
page.glue("tenfold", np.nanmean(first_day(load[0] > 1.8) - first_day(load[0] > 0.18)), ".0f")

# %% [markdown]
# Beds matter little against exponential growth: ten times as many buy {glue:text}`tenfold` days. When
# the epidemic arrives matters more. The last city, {glue:text}`latest`, has no route from any of the three
# that start with cases.
#
# ## What the paper's 66 days would imply
#
# The paper admits "a fraction of infected patients". We read that as 5% of *new* cases. It could also
# mean that 5% of those now infected are in a bed, or that 5% of them are admitted afresh every day,
# which would admit the same person many times over.

# %%
infected = epidemic.infected[0] * per_10k
loads = {
    "Of new cases (the book)": load[0],
    "Of current cases": admitted_share * infected,
    "Of current cases, every day": admitted_share
    * still_staying(infected.cumsum(axis=0), stay_days),
}
capacities = np.geomspace(0.01, 1.8, 200)
rows = {}
fig, ax = plt.subplots(figsize=(style.WIDTH, 3.5))
for (name, patients), colour in zip(
    loads.items(), [style.BOOK, style.SKY, style.PURPLE], strict=True
):
    days = pd.DataFrame([first_day(patients > beds) for beds in capacities], capacities)
    mean = days.mean(axis=1)
    nearest = (mean - 66.4).abs().idxmin()
    rows[name] = [nearest, mean[nearest], days.loc[nearest].std(), (days.iloc[-1] < 100).sum()]
    ax.semilogx(mean, color=colour, label=name)
ax.axhline(66.4, color=style.PAPER, ls="--", lw=1.2, label="The paper's mean")
ax.set(xlabel="ICU beds per 10,000 people, in every city", ylabel="Mean day of overload")
ax.set_xticks(list(shown), map(str, shown))
ax.legend()
page.figure(
    fig,
    "sirnet-implied-beds",
    caption="**The mean day of overload against capacity**, for three readings of who is admitted.",
    alt="Three parallel lines rise with the logarithm of beds. Each crosses the paper's 66 days inside the range of 0.01 to 1.8 beds per 10,000.",
)
columns = ["Beds per 10,000", "Mean day", "SD (days)", "Cities before day 100, at 1.8"]
implied = pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis(
    "Share admitted"
)
page.table(
    implied, "The capacity that gives the paper's mean day", {"Mean day": ".1f", "SD (days)": ".1f"}
)
page.glue("implied", implied["Beds per 10,000"].iloc[0], ".2f")
page.glue("gap", np.ptp([np.nanmean(first_day(p > 1.8)) for p in loads.values()]), ".0f")
page.glue("sd", implied["SD (days)"].iloc[0], ".0f")

# %% [markdown]
# Each reading reaches 66 days within the paper's range of beds, so the figure is plausible. Our
# standard deviation (SD) between cities is {glue:text}`sd` days against the paper's 25.7. Real beds differ
# from city to city, which could account for the rest.
#
# ## Would distancing avoid overload?
#
# The paper says that 45% distancing would not overburden the health system. Its own numbers say
# otherwise: 5% of a peak of 5.1% is about 25 patients per 10,000 people. In our run the typical city
# peaks at {glue:text}`peak_45` per 10,000, which is {glue:text}`times` times the paper's upper limit on beds.

# %%
fig, ax = plt.subplots(figsize=(style.WIDTH, 3.3))
capital = network.cities.get_loc("Mexico City")
for patients, (level, colour) in zip(load, style.DISTANCING.items(), strict=True):
    ax.plot(patients[:, capital], color=colour, label=f"{level}% distancing")
ax.axhline(1.8, color=style.INK, ls="--", lw=1.2, label="1.8 beds per 10,000")
ax.set(xlabel="Day", ylabel="ICU patients per 10,000", xlim=(0, 600))
ax.legend()
page.figure(
    fig,
    "sirnet-icu-load",
    caption="**The need for intensive care in Mexico City.** Distancing delays overload, but does not avoid it.",
    alt="Four curves, each lower and later than the last. Even the lowest rises far above the line of available beds, which lies along the axis.",
)
peak_45 = np.median(load[-1].max(axis=0))
page.glue("peak_45", peak_45, ".0f")
page.glue("times", peak_45 / 1.8, ".0f")

# %% [markdown]
# ## Paper against book
#
# The count of cities overloaded before day 100 can be tested without the real beds. No city has more
# than the paper's limit, and fewer beds can only bring the day forward. The count is near enough for
# the book's rule, but the paper's "all cities" is not quite met: {glue:text}`latest` holds out longer.

# %%
as_printed = first_day(sirnet.icu_patients(sirnet.simulate(network), care)[0] * per_10k > 1.8)
missing = "Needs intensive-care beds by city, for which no public file was found."
page.claim(
    "sirnet.overload_mean",
    None,
    "as printed",
    f"{missing} Equal capacity of {implied['Beds per 10,000'].iloc[0]:.2f} per 10,000 would give it.",
)
page.claim("sirnet.overload_sd", None, "as printed", missing)
page.claim(
    "sirnet.overloaded_by_day_100",
    before_100,
    "inferred",
    f"A lower bound, with α/50 and the paper's upper limit of 1.8 beds per 10,000 in every city. With α as printed: {(as_printed < 100).sum()}.",
)
page.claims_table()

# %% [markdown]
# ## What had to be assumed
#
# - **Who is admitted.** At the upper limit of beds, the three readings put the mean day of overload
#   within {glue:text}`gap` days of each other.
# - **No delay.** Patients enter on the day of infection, as the paper implies. A real delay would move
#   every overload later by the same time.
# - **Empty wards.** Every bed is free on day 0, and no patient is turned away or moved to another city.
#
# ## Exercises
#
# **1.** How much distancing would keep every city under 1.8 patients per 10,000? Run for ten years, so
# that a late peak is not missed.

# %% tags=["solution"]
long_run = sirnet.Parameters(travelling_share=alpha, days=3650)
for level in range(45, 101):
    worst = (sirnet.icu_patients(sirnet.simulate(network, long_run, level), care) * per_10k).max()
    if worst < 1.8:
        print(f"{level}% distancing holds the worst city at {worst:.1f} patients per 10,000.")
        break

# %% [markdown]
# **2.** The model counts every infection, however mild, so 5% may be far too many. If only
# 0.5% of infections need intensive care, does any scenario escape overload?

# %% tags=["solution"]
milder = sirnet.summarise(epidemic, limit, sirnet.IntensiveCare(0.005, stay_days))
for level, days in milder.groupby("distancing")["overload_day"]:
    print(
        f"{level:2}% distancing: {days.count()} cities overloaded, on day {days.astype(float).mean():.0f} on average"
    )
