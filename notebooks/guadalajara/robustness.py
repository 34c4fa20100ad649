# %% [markdown]
# # How firm are the results?
#
# **Does the map matter, and how sure is "70% of transmission is residential"?** For the city's
# totals the map hardly matters: one well-mixed zone gives the peak of all 1,580 to within
# {glue:text}`peak_gap`. Among parameter sets that fit the deaths at the paper's $R_0$, the
# residential share runs from {glue:text}`low` to {glue:text}`high`, a little above the paper's 55 to
# 85%, and with $R_0$ left free from {glue:text}`free_low` to {glue:text}`free_high`.
#
# ## The method
#
# **Geography.** We merge the triangles into a few dozen districts of equal population, and then into
# one zone, keeping the same people and trips. Each city runs the scenario of Figure 4b with isolation
# from 1 June ({ref}`guadalajara-scenarios`). As there, trips are scaled to give $R_0 = 2.9$, which is
# an input and no evidence. We seed in two ways: evenly, and with every imported case in one
# western district.
#
# **Global sensitivity.** Changing one parameter at a time misses the ways in which they make up for
# each other. So we vary all of them at once, drawing {glue:text}`samples` sets spread evenly over the
# ranges below. We run the spring for each, and keep those that fit the weekly deaths by the rule of
# {ref}`guadalajara-calibration`. For each set that is kept we compute the residential share under
# lockdown with masks, as in {ref}`guadalajara-sectors`.
#
# | Parameter | Range |
# |---|---|
# | $\beta_l$ and $\beta_V$ | 0 to 0.4, and 0 to 0.8 |
# | Each duration, share and weight of Table S1 | within {glue:text}`spread` of its value |
# | Infection fatality rate | 0.4% to 1.2% |
# | Trips per person | within 25% of the measured number |
# | Remote infections that masks prevent | 20% to 80% |

# %% tags=["parameters"]
strips = 6  # the coarse city has strips x strips districts
samples = 20000  # parameter sets to try
spread = 0.3  # how far Table S1's values may move, as a share of each

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.stats import chi2

from epibook import page, style
from epibook.guadalajara import Gravity, Parameters, figures, fit, mesh, simulate, study
from epibook.guadalajara.city import districts, merged, one_zone

page.begin(
    needs=[
        "guadalajara/mesh.mat",
        "guadalajara/city.mat",
        "guadalajara/schools_basic.csv",
        "guadalajara/schools_upper_secondary.csv",
        "guadalajara/schools_university.csv",
        "guadalajara/ageb_centroids.csv",
        "guadalajara/ageb_economic.dbf",
        "guadalajara/ageb_households.dbf",
        "guadalajara/google_mobility_mx_2020.csv",
        "guadalajara/confirmed_cases_2020-04-05.csv",
        "mexico/municipal_deaths.csv",
    ]
)
zones = mesh.zones()
measured = mesh.city(zones)
city = study.with_r0(measured, 2.9)
levels = study.activity()
history = study.history(levels, study.imported_cases())

# %% [markdown]
# ## Does the geography matter?


# %%
def figure_4b(city, import_weights=None):
    """The spring, and the slow reopening that follows it."""
    spring = simulate(city, replace(history, import_weights=import_weights))
    scenario = study.twelve_scenarios(spring, levels)[0.4, "slow", study.REOPENING]
    return spring, simulate(city, scenario)


def infected(run, day):
    return 100 * (1 - run.people[day, 0] / run.city.residents)


district = districts(city, strips)
coarse = merged(city, district)
west = city.residents * (district == strips // 2)
runs = {
    "1,580 zones": figure_4b(city),
    f"{len(coarse.residents)} districts": figure_4b(coarse),
    "One zone": figure_4b(one_zone(city)),
    "1,580 zones, seeds in the west": figure_4b(city, west),
    f"{len(coarse.residents)} districts, seeds in the west": figure_4b(
        coarse, np.bincount(district, west)
    ),
}
daily = study.infections({name: later for name, (_, later) in runs.items()})
september = study.day("2020-09-01") - study.day(study.REOPENING)

fig = plt.figure(figsize=(style.WIDTH, 6.6))
top, bottom = fig.subfigures(2, height_ratios=[1, 1.2], hspace=0.04)
ax = top.subplots()
looks = [
    (style.SKY, "-", 5),
    (style.ORANGE, "-", 2),
    (style.INK, ":", 1.5),
    (style.PURPLE, "--", 1.5),
]
for name, (colour, dashes, width) in zip(daily, looks, strict=False):
    ax.plot(daily[name] / 1000, dashes, color=colour, linewidth=width, label=name)
ax.set(ylabel="Thousands", title="New infections a day")
ax.legend(loc="upper left")
style.month_axis(ax)
fine, rough, _, western, _ = (infected(later, september) for _, later in runs.values())
maps = dict(zip(daily.columns[[0, 1, 3]], [fine, rough[district], western], strict=True))
axes = bottom.subplots(1, 3)
for ax, (name, percent) in zip(axes, maps.items(), strict=True):
    shapes = figures.zone_map(ax, zones, percent, clim=np.percentile([fine, western], [0.5, 99.5]))
    ax.set_title(name, fontsize=9.5)
figures.key_below(shapes, "Ever infected by 1 September (%)", ax=axes, aspect=40, extend="both")
page.figure(
    fig,
    "guadalajara-geography",
    caption="**One epidemic at three resolutions.** The city's curve is the same with any number of "
    "zones. Only the map needs them.",
    alt="Four curves of daily infections lie on top of one another. Below, the fine map shows patches "
    "that the coarse map smooths away, and seeding in the west leaves a darker area there.",
)


# %%
def outcome(spring, later):
    new, percent = study.infections({0: later})[0], infected(later, september)
    return {
        "Deaths by 1 June": spring.totals()["dead"].iloc[-1],
        "Peak a day": round(new.max(), -1),
        "Peak date": f"{new.idxmax().day} {new.idxmax():%b}",
        "Least infected zone (%)": percent.min(),
        "Most infected zone (%)": percent.max(),
    }


outcomes = pd.DataFrame([outcome(*pair) for pair in runs.values()], pd.Index(runs, name="City"))
formats = dict(zip(outcomes, [".0f", ",.0f", "", ".1f", ".1f"], strict=True))
page.table(
    outcomes, "What changes with the map. The last two columns are for 1 September.", formats
)
page.glue("peak_gap", (daily.max()["One zone"] / daily.max().iloc[[0, 3]] - 1).abs().max(), ".1%")

# %% [markdown]
# The gravity model sends people all over the city, so a local outbreak does not stay local. And
# residential transmission has the same strength in every zone, however crowded. Together these make
# the city behave like one population. Much of that is built in: with even seeds and equal trip rates
# the match would be exact. The western seeds are the real test.
#
# So Figures 3, 4 and 6, and every claim drawn from them, need no mesh. Figure 5 and the map of $R_t$
# do. That is a finding about this model and not about real cities, where crowding and the means to
# isolate vary from street to street. The paper itself warns of such inequality.
#
# ## How firm is the residential share?

# %%
ranges = {
    "residential_transmission": (0, 0.4),
    "remote_transmission": (0, 0.8),
    "fatality": (0.004, 0.012),
    "trips": (0.75, 1.25),
    "masks": (0.2, 0.8),
}
for name, value in vars(Parameters()).items():
    if name not in ranges and not isinstance(value, bool):
        high = value * (1 + spread)
        ranges[name] = (value * (1 - spread), high if "days" in name else min(high, 1))

sets = fit.sample(one_zone(measured), ranges, samples)
fitting = sets[sets["deviance"] < chi2.ppf(0.95, len(fit.weekly(study.confirmed_deaths())))]
like_paper = fitting[fitting["r0"].between(2.5, 3.0)]

fig, (left, right) = plt.subplots(1, 2, sharey=True, width_ratios=[3, 1], figsize=(style.WIDTH, 4))
for group, colour, label in [
    (fitting, style.GREY, "Fits the deaths"),
    (like_paper, style.BOOK, "and has $R_0$ of 2.5 to 3.0"),
]:
    percent = 100 * group["residential_share"]
    left.scatter(group["r0"], percent, 9, colour, linewidths=0, label=label)
    right.hist(percent, np.arange(0, 101, 4), orientation="horizontal", color=colour)
for ax, label in ((left, "The paper's 70 ± 15%"), (right, None)):
    ax.axhspan(55, 85, color=style.PAPER, alpha=0.13, linewidth=0, zorder=0, label=label)
left.set(xlabel="$R_0$", ylabel="Residential share under lockdown (%)", ylim=(0, 101))
left.legend(loc="lower left", markerscale=2)
right.set_xlabel("Parameter sets")
page.figure(
    fig,
    "guadalajara-sensitivity",
    caption=f"**The residential share, with masks, in the {len(fitting):,} parameter sets that fit.** "
    "The higher $R_0$ was, the more lockdown must have removed, and the less is residential.",
    alt="A scatter plot in which the residential share falls from nearly 100% at low R0 to under half "
    "at high R0, with a histogram that leans towards high shares.",
)


# %%
def describe(group):
    low, middle, high = group["residential_share"].quantile([0.05, 0.5, 0.95])
    return {
        "Sets": len(group),
        "5th percentile": low,
        "Median": middle,
        "95th percentile": high,
        "Mostly residential": (group["residential_share"] > 0.5).mean(),
        "Residential Rt above 1": (group["residential_rt"] > 1).mean(),
    }


rows = pd.Index(["Any R0", "R0 of 2.5 to 3.0"], name="Sets that fit")
summary = pd.DataFrame([describe(fitting), describe(like_paper)], rows)
page.table(summary, "The residential share under lockdown with masks", ".0%")
links = like_paper[list(ranges)].corrwith(like_paper["residential_share"], method="spearman")
page.glue("samples", samples, ",")
page.glue("spread", spread, ".0%")
page.glue("low", summary["5th percentile"].iloc[1], ".0%")
page.glue("high", summary["95th percentile"].iloc[1], ".0%")
page.glue("free_low", summary["5th percentile"].iloc[0], ".0%")
page.glue("free_high", summary["95th percentile"].iloc[0], ".0%")
page.glue("above_half", summary["Mostly residential"].iloc[1], ".0%")
page.glue("below_one", 1 - summary["Residential Rt above 1"].iloc[1], ".0%")
page.glue("mask_link", links["masks"], ".2f")

# %% [markdown]
# The ranges at the top of this page hold the middle 90% of each group. In {glue:text}`above_half` of
# the blue sets, most transmission under lockdown is residential, so that message is firm. The stronger one,
# that residential transmission could keep the epidemic going by itself, fails in
# {glue:text}`below_one`.
#
# Among the blue sets, the share follows the effect of masks closely (a rank correlation of
# {glue:text}`mask_link`). The paper assumes that effect and does not measure it.
#
# ## Paper against book
#
# This chapter checks no published number. It adds two tests that the paper does not make.
#
# ## What had to be assumed
#
# - **The ranges are the book's choice.** The percentiles describe the sets that were tried. They are
#   not a confidence interval, and other ranges would move them.
# - **The structure is never varied.** Every set keeps $\beta_l$ the same through lockdown, and trusts
#   the counts of imported cases and deaths. {ref}`guadalajara-aftermath` puts that to the test.
# - **The sample runs on one zone,** which the first half of this chapter justifies.
# - **The four job sectors share a map.** Separate maps might make the geography matter a little more.
#
# ## Exercises
#
# **1.** Rank the parameters by their correlation with the residential share among the blue sets.

# %% tags=["solution"]
for name in links.abs().nlargest(6).index:
    print(f"{name:<30} {links[name]:+.2f}")

# %% [markdown]
# **2.** Make the geography matter. Keep the seeds in the west, and shorten everyone's trips by cutting
# the reach $L$ from 80 km. How short must they be before the peak moves?

# %% tags=["solution"]
for reach in (80, 5, 2, 1.5):
    local = study.with_r0(mesh.city(zones, Gravity(reach_km=reach)), 2.9)
    found = outcome(*figure_4b(merged(local, district), np.bincount(district, west)))
    peak, date = round(found["Peak a day"], -2), found["Peak date"]
    print(f"L = {reach:>3} km: peak of {peak:,.0f} on {date}")
