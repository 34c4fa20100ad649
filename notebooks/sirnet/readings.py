# %% [markdown]
# # Recovering Figure 4
#
# **Do the paper's equations, on the paper's own sources, give the twelve numbers that it reports?**
# Not as printed: the epidemic peaks {glue:text}`days_early` days early, and the heights and head counts
# are off too. With three changes that the paper does not state, all twelve come within
# {glue:text}`worst` of it, but we chose those changes with the twelve in view.
#
# ## The method
#
# For each level of distancing, {cite:t}`dattilo2020` give the day of the peak, the share infected on
# that day and a head count. Their code was not found, so we run the model of
# {ref}`sirnet-flattening` on the sources that they name: OpenFlights routes and the 2010 census,
# which gives {glue:text}`people` million people. OpenFlights has no timetable, so each airline on a route
# counts as one flight. Then we change one thing at a time.

# %%
import warnings
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from epibook import page, sirnet, style
from epibook.sirnet import figures, inputs
from epibook.sirnet.comparison import growth_rate, national_curves, peaks
from epibook.sirnet.parameters import DISTANCING

page.begin(
    needs=[
        "mexico/openflights_routes.dat",
        "mexico/census_2010.csv",
        "mexico/metro_zones_2015.csv",
        "mexico/jhu_cases_2020-03-31.csv",
    ]
)
# The printed equations take a few counts just below zero. The next chapter looks into that.
warnings.simplefilter("ignore", sirnet.NegativeCompartmentWarning)

# %% tags=["parameters"]
alpha_divisor = 50  # the book's reading divides α by this
seed_divisor = 100  # the rival reading divides the first cases by this
metropolitan = False  # True takes every city's whole metropolitan zone

# %%
network = inputs.paper_network(metropolitan)
paper = inputs.reported_peaks()
ALPHA = sirnet.Parameters().travelling_share


def run(alpha_by=1, seeds_by=1, levels=DISTANCING, on=network):
    """The model with α and the first cases divided by these."""
    rates = sirnet.Parameters(travelling_share=ALPHA / alpha_by)
    return sirnet.simulate(replace(on, infected=on.infected / seeds_by), rates, levels)


printed, inferred, rival = run(), run(alpha_by=alpha_divisor), run(seeds_by=seed_divisor)
as_printed, book = peaks(printed, "median"), peaks(inferred, "mean")
page.glue("people", network.population.sum() / 1e6, ".1f")
page.glue("capital", network.population.max() / network.population.sum(), ".0%")
page.glue("days_early", paper["day"][0] - as_printed["day"][0], ".0f")
page.glue("worst", (book[paper.columns] / paper - 1).abs().max(axis=None), ".1%")

# %% [markdown]
# ## Step 1: the timing
#
# The printed equations run a month ahead of the paper. The rates $\beta$ and $\gamma$ are unlikely to
# be the cause, since they also set the height of the peak, which is roughly right. Two inputs move
# a curve in time without changing its shape: the amount of travel, and the number of first cases.
# We scan both.

# %%
divisors = np.geomspace(1, 1000, 121)
scans = {
    "α divided": [peaks(run(alpha_by=by, levels=0))["day"][0] for by in divisors],
    "First cases divided": [peaks(run(seeds_by=by, levels=0))["day"][0] for by in divisors],
}
matching = divisors[np.abs(np.array(scans["α divided"]) - paper["day"][0]) <= 1]
page.glue("least", matching.min(), ".0f")
page.glue("most", matching.max(), ".0f")

fig, ax = plt.subplots(figsize=(style.WIDTH, 3.3))
for (label, days), colour in zip(scans.items(), [style.BOOK, style.PURPLE], strict=True):
    ax.plot(divisors, days, color=colour, label=label)
ax.axhline(paper["day"][0], color=style.PAPER, ls="--", lw=1.2, label="The paper")
ax.set(xscale="log", xlabel="Divisor (1 is as printed)", ylabel="Day of the peak")
ax.set_xticks(ticks := [1, 10, 50, 100, 1000], map(str, ticks))
ax.legend()
page.figure(
    fig,
    "sirnet-scan",
    caption="**Two ways to delay the peak.** The day on which the mean of the cities peaks, with no distancing.",
    alt="The peak day rises in a nearly straight line with the logarithm of either divisor. It meets the paper's day 126 when alpha is divided by about 50, or the first cases by a little under 100.",
)

# %% [markdown]
# Dividing $\alpha$ by anything from {glue:text}`least` to {glue:text}`most` puts the peak within a day of
# the paper's. We take 50 because it has a possible cause: code that *averages* Eq 7 over the 50
# cities, where the text sums.
#
# There is a rival. Dividing the first cases by 100, so that there are 2, 1 and 1, does nearly as well.
#
# ## Step 2: the height
#
# The caption of Figure 4 says that it shows the median city. The text speaks of a share of the whole
# population. A third choice is the mean of the cities' shares.

# %%
summaries = {"median": "Median city", "mean": "Mean of cities", "total": "All people pooled"}
fig, axes = plt.subplots(1, 3, figsize=(style.WIDTH, 3.4), sharey=True)
for ax, (summary, title) in zip(axes, summaries.items(), strict=True):
    figures.scenario_curves(ax, national_curves(inferred, summary))
    ax.set_title(title)
axes[0].set_ylabel("Infected (% of population)")
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
page.figure(
    fig,
    "sirnet-summaries",
    caption=f"**Figure 4, three ways**, on the paper's sources with α/{alpha_divisor}. Only the mean has the paper's heights.",
    alt="Three panels of four curves. The median's peaks are above the paper's rings, the mean's pass through them, and the pooled curves are far lower, with two humps.",
)

# %% [markdown]
# The pooled curve has two humps because Mexico City, with {glue:text}`capital` of the people, peaks
# weeks before most other cities. The paper describes a single peak.

# %%
readings = {
    "The paper": paper,
    "As printed, median": as_printed,
    "As printed, mean": peaks(printed),
    f"α/{alpha_divisor}, median": peaks(inferred, "median"),
    f"α/{alpha_divisor}, pooled": peaks(inferred, "total"),
    f"α/{alpha_divisor}, mean (the book)": book,
    f"First cases/{seed_divisor}, mean (the rival)": peaks(rival),
}
cells = {
    name: {f"{level}%": f"{row.day:.0f}, {row.percent:.1f}%" for level, row in table.iterrows()}
    for name, table in readings.items()
}
page.table(
    pd.DataFrame(cells).T.rename_axis("Reading"),
    "Day and height of the peak at each level of distancing",
)
for name, table in [("book", book), ("rival", peaks(rival))]:
    page.glue(f"{name}_error", (table / paper - 1)[["day", "percent"]].abs().mean(axis=None), ".1%")

# %% [markdown]
# Over these eight numbers our reading is off by {glue:text}`book_error` on average, and the rival by
# {glue:text}`rival_error`. That favours ours, but by too little to rule the rival out when the list of
# cities is itself a guess.
#
# ## Step 3: the head counts
#
# The paper puts 13,099,464 people beside its peak of 22.9%. No one population turns all four of its
# shares into its counts: that would take from {glue:text}`implied_least` to {glue:text}`implied_most`
# million. The counts make sense as the sum of each city's *own* peak, on whatever day that falls.
# That sum is from {glue:text}`ratio_least` to {glue:text}`ratio_most` times the paper's count, a steady
# ratio that a slightly smaller population would explain. The number infected on any one day is far lower.

# %%
counts = pd.DataFrame(
    {
        "The paper": paper["count"],
        "Sum of each city's peak": book["count"],
        "Most at once": book["at_once"],
        "Most at once, α as printed": as_printed["at_once"],
    }
)
page.table((counts / 1e6).rename_axis("Distancing (%)"), "People infected at the peak, in millions")
implied, ratio = paper["count"] / paper["percent"] / 1e4, book["count"] / paper["count"]
for name, values, spec in [("implied", implied, ".0f"), ("ratio", ratio, ".3f")]:
    page.glue(f"{name}_least", values.min(), spec)
    page.glue(f"{name}_most", values.max(), spec)
fall = 100 * (1 - counts.loc[45] / counts.loc[0])
page.glue("fall_paper", fall["The paper"], ".1f")
page.glue("fall_least", fall.iloc[1:].min(), ".0f")
page.glue("fall_most", fall.iloc[1:].max(), ".0f")

# %% [markdown]
# The headline survives all of this. The paper gives the fall at 45% distancing both as 77% and as
# 78.7%, and its own counts give {glue:text}`fall_paper`%. Our three columns give
# {glue:text}`fall_least`% to {glue:text}`fall_most`%.
#
# ## Where β comes from
#
# Early in an SIR epidemic, cases grow at the rate $\beta - \gamma$, which is 0.155 a day in the paper.
# It says that the rates were calibrated on the Johns Hopkins case counts of 1 February to 31 March
# 2020, "standardized for 242 countries", but not how. The usual way is to fit a straight line to the logarithm of the count.

# %%
world = inputs.world_cases().loc["2020-02-01":]
groups = {
    "All countries": world.sum(axis=1),
    "All but China": world.drop(columns="China").sum(axis=1),
    "Mexico": world["Mexico"][world["Mexico"] > 0],
}
growth = {name: growth_rate(cases) for name, cases in groups.items()}
each_country = world.loc[:, world.iloc[-1] >= 100].apply(growth_rate)

fig, (left, right) = plt.subplots(1, 2, figsize=(style.WIDTH, 3.5))
for (name, cases), colour in zip(groups.items(), [style.INK, style.BOOK, style.GREEN], strict=True):
    left.semilogy(cases, color=colour, label=f"{name}: {growth[name]:.3f} a day")
left.set(ylabel="Confirmed cases so far", title="Pooled", ylim=(0.7, 1e9))
left.set_xticks(
    pd.to_datetime(["2020-02-01", "2020-03-01", "2020-03-31"]), ["1 Feb", "1 Mar", "31 Mar"]
)
left.legend(loc="upper left")
right.hist(each_country, np.arange(0, 0.56, 0.025), color=style.GREY, edgecolor="white")
right.axvline(0.155, color=style.PAPER, ls="--", lw=1.2, label="The paper")
right.set(xlabel="Growth rate (per day)", ylabel="Countries", title="One country at a time")
right.locator_params(axis="y", integer=True)
right.legend()
page.figure(
    fig,
    "sirnet-growth",
    caption=f"**The growth rate depends on who is counted.** On the right are the {len(each_country)} countries with 100 cases by 31 March, each from its first case or 1 February.",
    alt="Left: on a log scale the world's cases are nearly flat in February, while cases outside China climb in a straight line. Right: single countries' growth rates spread from near zero to 0.5 a day.",
)
page.glue("world", growth["All countries"], ".3f")
page.glue("outside", growth["All but China"], ".3f")
page.glue("daily", np.expm1(growth["All but China"]), ".3f")
page.glue("median_country", each_country.median(), ".2f")

# %% [markdown]
# All countries together give {glue:text}`world`, because China's large and nearly finished outbreak
# dominates February. Without China the slope is {glue:text}`outside`, which matches. The median country
# gives {glue:text}`median_country`. So the paper's value is plausible, but it is one choice from a wide
# range. And a growth rate fixes only the difference of the two rates: $\gamma$ must come from
# elsewhere.
#
# ## Paper against book
#
# The divisor of $\alpha$ was chosen to match the peak day with no distancing, so that number is
# **calibrated** and is no evidence. The other eleven are **inferred**: no value was fitted to them, but
# they need our reading, which we chose with them in view. They are not eleven separate successes.
# The three later days test only how distancing stretches the first. The heights and counts hardly
# depend on $\alpha$; they test $\beta$, $\gamma$, the populations and the choice of summary.
#
# The growth rate is **calibrated** too: we left China out because that matches.

# %%
for level in DISTANCING:
    before = as_printed.loc[level]
    if level == 0:
        basis, reason = "calibrated", f"α was divided by {alpha_divisor} to match this day."
    else:
        basis, reason = "inferred", f"With α/{alpha_divisor}, set on the 0% scenario alone."
    page.claim(
        f"sirnet.peak_day_{level}",
        book["day"][level],
        basis,
        f"{reason} As printed: day {before.day:.0f}.",
    )
    page.claim(
        f"sirnet.peak_percent_{level}",
        book["percent"][level],
        "inferred",
        f"The mean of the cities, with α/{alpha_divisor}. The median, as printed: {before.percent:.1f}%.",
    )
    page.claim(
        f"sirnet.peak_count_{level}",
        book["count"][level],
        "inferred",
        f"The sum of each city's own peak, with our city limits. Most at once, as printed: {before.at_once / 1e6:.1f} million.",
    )
page.claim(
    "sirnet.peak_reduction",
    fall["Most at once, α as printed"],
    "as printed",
    f"The fall in the most people infected at once. The sum of each city's own peak falls by {fall.iloc[1]:.1f}%.",
)
page.claim(
    "sirnet.growth_rate",
    growth["All but China"],
    "calibrated",
    f"The slope of log cases, with China left out to match; the paper does not mention that. With all countries: {growth['All countries']:.3f}.",
)
page.claims_table()

# %% [markdown]
# ## What had to be assumed
#
# - **Which cities.** OpenFlights has 56 Mexican airports with domestic routes. We leave out Cozumel,
#   Huatulco, Ixtapa-Zihuatanejo, Palenque, Piedras Negras and Puerto Escondido. In order of airport
#   code, that puts the three seeded cities where the paper numbers them. Other lists would too; ours is model-labelled.
# - **What a city is.** We take the municipality that each airport serves, and the whole metropolitan
#   zone for Mexico City. The paper does not say. Whole zones everywhere would leave the days and
#   heights alone, but put the four head counts too high to reproduce (Exercise 1).
# - **The direction of a route.** The paper defines $k_{ji}$ as flights from $i$ to $j$, yet uses it to
#   carry infection from $j$ to $i$. We follow the infection. Exercise 2 shows that it hardly matters.
# - **Slope as rate.** In daily steps, cases strictly grow by the *factor* $1 + \beta - \gamma$. Read so, the
#   slope outside China would mean $\beta - \gamma$ of {glue:text}`daily`, and a verdict of close.
#
# ## Exercises
#
# **1.** Give every city its whole metropolitan zone. Which of the three kinds of number changes?

# %% tags=["solution"]
zones = peaks(run(alpha_by=alpha_divisor, on=inputs.paper_network(metropolitan=True)))
change = (zones / book - 1)[["day", "percent", "count"]].rename(columns=str.capitalize)
page.table(
    change.rename_axis("Distancing (%)"), "Change in the peak with metropolitan zones", "+.1%"
)

# %% [markdown]
# **2.** Reverse every route, as the paper's definition of $k_{ji}$ would have it. Do the peak days move?

# %% tags=["solution"]
backwards = peaks(run(alpha_by=alpha_divisor, on=replace(network, flights=network.flights.T)))
print("Forwards: ", *book["day"])
print("Backwards:", *backwards["day"])

# %% [markdown]
# **3.** Keep $\beta - \gamma = 0.155$, but let people be infectious for 5 days, or for 14. The case counts
# of March cannot tell these apart. Can the peak?

# %% tags=["solution"]
for days in (5, 1 / 0.09, 14):
    rates = sirnet.Parameters(0.155 + 1 / days, 1 / days, ALPHA / alpha_divisor)
    top = peaks(sirnet.simulate(network, rates)).loc[0]
    print(f"Infectious for {days:4.1f} days: {top.percent:.1f}% infected on day {top.day:.0f}")
