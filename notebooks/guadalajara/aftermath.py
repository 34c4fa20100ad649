# %% [markdown]
# # What happened next
#
# **Given the real mobility of the rest of 2020, does the model predict the real deaths?** No: it gives
# one great wave and {glue:text}`model_total` deaths, where Guadalajara had a long plateau and
# {glue:text}`confirmed_total` confirmed. Missed deaths can explain part of the total but not the
# shape, which needs transmission to have fallen in a way that mobility does not show.
#
# ## The method
#
# The paper's scenarios were warnings, not forecasts, and its reopening never took place as drawn. A
# fairer test gives the model what did happen. We run all 1,580 zones to 31 December with Google's
# real mobility, schools closed, masks on, and isolation as it was in the spring. The paper's
# $\beta_l$ and $\beta_V$ are used, with trips scaled to give its $R_0$ of 2.9, which is an input and no
# evidence.
#
# Then we ask what it would take to be right. We multiply both $\beta$ by a factor $g$ for each month,
#
# $$
# \beta_l \to g\,\beta_l, \qquad \beta_V \to g\,\beta_V,
# $$
#
# and fit the factors to the weekly deaths as in {ref}`guadalajara-calibration`. If mobility and masks
# were the whole story, every $g$ would be near 1. Confirmed deaths are an undercount, so we fit a
# second time with every week's deaths multiplied by {glue:text}`undercount`. That number is a what-if,
# not an estimate.

# %% tags=["parameters"]
r0 = 2.9  # trips are scaled to give this
masks = 0.5  # share of remote infections that masks prevent from 20 April
undercount = 3.0  # true deaths per confirmed one, in the second fit

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import pandas as pd

from epibook import page, style
from epibook.guadalajara import fit, mesh, simulate, study
from epibook.guadalajara.city import one_zone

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
measured = mesh.city(mesh.zones())
city = study.with_r0(measured, r0)
cases, confirmed = study.imported_cases(), study.confirmed_deaths()

# %% [markdown]
# ## The miss

# %% tags=["show-input"]
levels = study.activity(observed_until="2020-12-31")
year = study.history(levels, cases, masks=masks, until="2021-01-01")
run = simulate(city, year)

# %%
observed = fit.weekly(confirmed, until="2021-01-01")
model = pd.Series(fit.deaths_by_week(run), observed.index)

fig, axes = plt.subplots(1, 2, figsize=(style.WIDTH, 3.5))
for ax in axes:
    ax.axvspan(observed.index[0], pd.Timestamp(study.REOPENING), color=style.PALE, zorder=0)
    ax.plot(model, color=style.BOOK, label="Model")
    ax.plot(observed[observed > 0], "o", color=style.OBSERVED, ms=3, label="Confirmed")
    style.month_axis(ax, every=2)
axes[0].set(title="Deaths a week", ylabel="Deaths")
axes[1].set(title="The same, on a logarithmic scale", yscale="log", ylim=(0.7, None))
axes[1].yaxis.set_major_formatter("{x:,.0f}")
axes[1].legend(loc="lower right")
page.figure(
    fig,
    "guadalajara-rest-of-2020",
    caption="**The model against the rest of 2020.** Grey marks the months that the authors could see. "
    "Data: Mexico's health ministry, for six municipalities.",
    alt="Model and confirmed weekly deaths rise together until June. Confirmed deaths then stay level "
    "until a rise in December, while the model climbs to a far higher peak in September and falls.",
)
over = (model / observed).loc[study.REOPENING :]
page.glue("model_total", round(run.totals()["dead"].iloc[-1], -2), ",.0f")
page.glue("confirmed_total", confirmed.sum(), ",.0f")
page.glue("total_ratio", run.totals()["dead"].iloc[-1] / confirmed.sum(), ".1f")
page.glue("most_over", over.max(), ".0f")
page.glue("least_over", over.min(), ".1f")
page.glue("plateau", observed.loc["2020-06-15":"2020-10-31"].mean(), ".0f")

# %% [markdown]
# The model follows the rise until June, which its rates were fitted to. Then confirmed deaths level off at about
# {glue:text}`plateau` a week, although people were moving about more than in the spring.
#
# **Is it only an undercount?** The totals would agree if there were {glue:text}`total_ratio` deaths
# for each confirmed one. But week by week, from June on, the ratio would have to swing between
# {glue:text}`most_over` and {glue:text}`least_over`. A ratio below 1 cannot be an undercount. And the
# model's wave ends because it runs out of people to infect, just as the real city's deaths rose again.
#
# ## What it would take

# %%
pooled = one_zone(city)
months = [f"2020-{month:02}-01" for month in range(3, 12)]
names = {1.0: "Fitted to confirmed deaths", undercount: f"Fitted to {undercount:g} times as many"}
factors = {k: pd.Series(fit.fit_factors(pooled, year, k * observed, months)) for k in names}
refits = {k: simulate(pooled, fit.rescaled(year, factors[k].to_dict())) for k in names}


def weekly_rt(run):
    return fit.weekly(study.dated(run.rt_by_sector().sum(axis=1)), until="2021-01-01") / 7


fig, (top, bottom) = plt.subplots(2, sharex=True, figsize=(style.WIDTH, 5.2))
top.plot(observed, "o", color=style.OBSERVED, ms=3, label="Confirmed")
bottom.plot(weekly_rt(run), color=style.BOOK, label="Mobility and masks alone")
for (k, name), colour, dashes in zip(
    names.items(), [style.GREEN, style.ORANGE], ["-", "--"], strict=False
):
    top.plot(observed.index, fit.deaths_by_week(refits[k]) / k, dashes, color=colour)
    bottom.plot(weekly_rt(refits[k]), dashes, color=colour, label=name)
bottom.axhline(1, color=style.INK, linestyle=":", linewidth=1)
top.set(title="Confirmed deaths a week", ylabel="Deaths")
bottom.set(title="Reproduction number, weekly mean", ylabel="$R_t$")
top.legend(loc="upper left")
bottom.legend(loc="upper right")
style.month_axis(bottom)
page.figure(
    fig,
    "guadalajara-refit",
    caption="**A plateau means $R_t$ near 1,** whatever share of deaths was confirmed. The second fit "
    "is divided by its undercount in the upper panel. These lines are fitted, not predicted.",
    alt="Both fitted curves follow the confirmed deaths. Their Rt drops to about 1 in June and stays "
    "there until November, while the Rt from mobility alone stays near one and a half into July.",
)
summer = slice("2020-06-01", "2020-09-01")
parts = study.dated(run.rt_by_sector()).loc["2020-06":"2020-07"].mean()
page.glue("cut", 1 - factors[1.0][summer].mean(), ".0%")
page.glue("cut_undercounted", 1 - factors[undercount][summer].mean(), ".0%")
page.glue("undercount", undercount, "g")
page.glue("model_rt", parts.sum(), ".2f")
page.glue("model_residential", parts["residential"], ".2f")
fitted = study.dated(refits[1.0].rt_by_sector()).loc["2020-06":"2020-07"].mean()
page.glue("fitted_rt", fitted.sum(), ".2f")
page.glue("april_may", factors[1.0][["2020-04-01", "2020-05-01"]].mean() - 1, ".0%")

# %% [markdown]
# In June and July the model has an $R_t$ of {glue:text}`model_rt`, and the deaths ask for
# {glue:text}`fitted_rt`. From June to September, transmission must have been {glue:text}`cut` below
# the model's, or {glue:text}`cut_undercounted` if true deaths were {glue:text}`undercount` times those
# confirmed. In April and May, by contrast, the fit wants {glue:text}`april_may` more, to reach the
# jump in deaths at the start of June. That jump is so sudden that it may owe something to testing.
#
# This bears on the paper's main claim. Its residential part alone is {glue:text}`model_residential` in
# those two months, so a plateau leaves almost no room for infections on trips. Yet most trips were
# being made. If the deaths are a fair guide, residential transmission was by then weaker than the
# paper's value.
#
# Deaths alone cannot say why. People may have taken more care as deaths rose, at home as well as
# outside, which is what the paper urged. Isolation may have improved (the first exercise). Treatment may
# have improved too, lowering the fatality rate. And a real household soon runs out of people to
# infect, which a well-mixed neighbourhood of thousands does not.
#
# ## Paper against book
#
# The paper's numbers for these months belong to scenarios that did not happen. This chapter adds a
# test on data that it could not see.
#
# ## What had to be assumed
#
# - **Schools stay closed** all year, at an activity of 0.1, and masks keep their effect.
# - **Google's series** is for all of Jalisco, and counts visits rather than close contacts.
# - **The undercount is constant** in the second fit. If testing improved over the year, it was not.
# - **The fits run on one zone** ({ref}`guadalajara-robustness`). November's factor also covers
#   December, whose infections mostly end after the year does.
# - **The scaled trips** are not the cause of the miss. With trips as measured, the model gives
#   {glue:text}`measured_total` deaths.

# %%
page.glue(
    "measured_total",
    round(simulate(one_zone(measured), year).totals()["dead"].iloc[-1], -2),
    ",.0f",
)

# %% [markdown]
# ## Exercises
#
# **1.** Could the paper's own remedy explain the plateau? Start an isolation campaign on 1 June, and
# compare the year's deaths with those confirmed.

# %% tags=["solution"]
for share in (0.4, 0.6, 0.7, 0.8):
    campaign = {study.day(study.REOPENING): study.campaign(year.parameters, share)}
    dead = simulate(pooled, replace(year, changes=campaign)).totals()["dead"].iloc[-1]
    print(f"{share:.0%} of people with symptoms isolated: {round(dead, -2):6,.0f} deaths")
print(f"Confirmed: {confirmed.sum():,.0f}")

# %% [markdown]
# **2.** The runs disagree most on something that a survey of antibodies could measure. What share of
# the city has been infected by the end of the year in each?

# %% tags=["solution"]
results = {"Mobility and masks alone": run} | {names[k]: refits[k] for k in names}
for name, result in results.items():
    susceptible = result.totals()["susceptible"]
    print(f"{name}: {1 - susceptible.iloc[-1] / susceptible.iloc[0]:.0%}")
