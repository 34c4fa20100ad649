# %% [markdown]
# # Three slips, and what they change
#
# **The paper disagrees with itself in three places. Does it matter?** Eq 10 as printed overstates
# $R_0$ by {glue:text}`overstated`, the printed death rate kills {glue:text}`printed_ifr` of the
# infected in place of 0.7%, and the text's weaker isolation raises the strict campaign's peak by
# {glue:text}`peak_rise`. None of them overturns the paper's conclusion.
#
# ## The three slips
#
# **Eq 10** adds up the days for which a case is infectious, each weighted by infectiousness $q$ and
# by mobility $c$. The symbols are those of {ref}`guadalajara-city`.
#
# $$
# \begin{aligned}
# \Lambda = {} & \frac{q_E}{\kappa_2} + \rho_a \frac{q_A}{\gamma_1} \\
# & + (1-\rho_a)\,\rho_s \Big( \frac{c_H q_H}{\gamma_2} + \frac{c_I}{\alpha} \Big) \\
# & + (1-\rho_a)(1-\rho_s)\,\frac{\boxed{c_I}}{\gamma_1}
# \end{aligned}
# $$
#
# The boxed factor is missing in print. Without it, people who are ill but never isolated travel as
# much as the healthy, although Eq 7 cuts their trips to 70%.
#
# **The death rate.** Only isolated patients can die in this model, and they are a share
# $h = \rho_s(1-\rho_a)$ of infections. A share $\delta/(\gamma_2+\delta)$ of them dies. To get a chosen
# infection fatality rate (IFR), we need
#
# $$
# \delta = \frac{\gamma_2\,\text{IFR}}{h - \boxed{\text{IFR}}}
# $$
#
# Table S1 leaves out the boxed term. The paper also does not say whether $\delta$ is worked out
# again when a campaign raises $h$.
#
# **The strength of isolation.** Table S1 and Figure 4 leave an isolated patient 10% of their
# residential and 2% of their remote transmission. The text says 30% and 3%.
#
# We run each version in one scenario of {ref}`guadalajara-scenarios`, with its trips scaled to give a
# corrected $R_0$ of 2.9. That value is an input and no evidence.

# %% tags=["parameters"]
pace = "slow"  # of reopening: "slow" or "fast"
isolated_share = 0.8  # of people with symptoms, once the campaign begins
campaign_start = "2020-06-01"  # 1 June or later

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.integrate import simpson

from epibook import page, style
from epibook.guadalajara import City, Parameters, Scenario, mesh, rt_by_sector, simulate, study
from epibook.guadalajara.parameters import infectiousness, mobility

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
    ]
)
city = study.with_r0(mesh.city(mesh.zones()), 2.9)
levels, cases = study.activity(), study.imported_cases()
plan = study.reopening(levels, pace)

# %% [markdown]
# ## Which Eq 10 is right?

# %% tags=["show-input"]
corrected = Parameters()
printed_eq10 = Parameters(printed_eq10=True)
printed_deaths = Parameters(printed_death_rate=True)

# %%
no_spread = replace(corrected, residential_transmission=0, remote_transmission=0)
alone = City([1], [[0, 0]], np.zeros((1, 5)))
one_case = simulate(alone, Scenario(days=200, exposed=1, parameters=no_spread), steps_per_day=4)
days_in = simpson(one_case.totals(), axis=0)
page.glue("counted", days_in @ (infectiousness(corrected) * mobility(corrected)), ".2f")
page.glue("corrected", corrected.remote_days, ".2f")
page.glue("printed", printed_eq10.remote_days, ".2f")
printed_r0 = rt_by_sector(city.trips_per_person, parameters=printed_eq10).sum()
page.glue("overstated", printed_r0 / rt_by_sector(city.trips_per_person).sum() - 1, ".0%")

# %% [markdown]
# We can ask the model. Follow a single infection through the compartments, and add up its weight in
# Eq 7 day by day. The sum is {glue:text}`counted` days. The corrected Eq 10 gives
# {glue:text}`corrected`, and the printed one {glue:text}`printed`.
#
# A second question is whether the average of Eq 3 is a reproduction number at all. With many zones,
# the proper one comes from the *next-generation matrix*. Its entry $G_{ij}$ is the number of
# residents of zone $i$ infected by one case who lives in zone $j$:
#
# $$
# G_{ij} = \Theta \beta_l \frac{S_j}{n_j}\,[i = j] + \Lambda \beta_V\, S_i \sum_k \frac{P_{ik} P_{jk}}{v_k}
# $$
#
# where $[i=j]$ is 1 on the diagonal and 0 elsewhere. Multiplying by $G$ turns one generation of cases
# into the next, so in the end cases grow by its largest eigenvalue, the *spectral radius*. Eq 3 is the
# sum of a column of $G$, which need not be the same.


# %%
def whole_year(before, during=None):
    """The spring, then the campaign, as one scenario."""
    during = during or study.campaign(before, isolated_share)
    activity = pd.concat([levels.iloc[: study.day(study.REOPENING)], plan])
    year = study.history(activity, cases, before, until="2021-01-01")
    return replace(year, changes={study.day(campaign_start): during})


strict = study.campaign(corrected, isolated_share)
# With the spring's death rate, the same share of a larger number of isolated patients dies.
raised_fatality = corrected.fatality * strict.ever_isolated / corrected.ever_isolated
versions = {
    "This book": whole_year(corrected),
    "Eq 10 as printed": whole_year(printed_eq10),
    "Death rate as printed": whole_year(printed_deaths),
    "Death rate not worked out again": whole_year(
        corrected, replace(strict, fatality=raised_fatality)
    ),
    "Isolation as in the text": whole_year(corrected, replace(strict, **study.ISOLATION_IN_TEXT)),
}
runs = study.run_all(city, versions)
rt = study.dated(pd.DataFrame({name: run.rt_by_sector().sum(axis=1) for name, run in runs.items()}))
checked = study.CALENDAR[::14]
radius = pd.Series(
    [runs["This book"].spectral_radius(day) for day in range(0, len(rt), 14)], checked
)

fig, ax = plt.subplots(figsize=(style.WIDTH, 3.6))
ax.plot(rt["Eq 10 as printed"], color=style.PAPER, lw=1.3, label="Mean of Eq 3, Eq 10 as printed")
ax.plot(rt["This book"], color=style.BOOK, lw=1.3, label="Mean of Eq 3, Eq 10 corrected")
ax.plot(radius, "o", color=style.INK, mfc="none", ms=5, label="Spectral radius")
ax.axhline(1, color=style.INK, linestyle=":", linewidth=1)
ax.set_ylabel("$R_t$ (infections per case)")
ax.legend()
style.month_axis(ax)
page.figure(
    fig,
    "guadalajara-next-generation",
    caption="**Eq 3 against the next-generation matrix,** on all 1,580 zones through 2020. The "
    "epidemic is the same under both lines; only the reported $R_t$ differs.",
    alt="Two lines of Rt through 2020. Circles for the spectral radius sit on the corrected line. The "
    "printed line lies above both, furthest before lockdown.",
)
page.glue("gap", (radius / rt.loc[checked, "This book"] - 1).abs().max(), ".1%")

# %% [markdown]
# Once corrected, the mean of Eq 3 stays within {glue:text}`gap` of the spectral radius. It is a good
# measure in this city, where the zones are much alike. The second exercise builds a city where it is not.
#
# With the rates given, Eq 10 changes only the reported $R_t$. But the paper fits its rates to a chosen
# $R_0$, and there the slip does move the answer ({ref}`guadalajara-calibration`).
#
# ## What each slip changes

# %%
daily = study.dated(pd.DataFrame({name: run.daily_infections() for name, run in runs.items()}))
dead = study.dated(pd.DataFrame({name: run.totals()["dead"] for name, run in runs.items()}))
effects = pd.DataFrame(
    {
        "R0": rt.iloc[0],
        "Rt in July": rt.loc["2020-07"].mean(),
        "Peak infections a day": daily.max().round(-2),
        "Deaths by 1 June": dead.loc["2020-06-01"],
        "Deaths in 2020": dead.iloc[-1].round(-1),
    }
)
page.table(
    effects.rename_axis("Version"),
    "One change at a time",
    dict(zip(effects, [".2f", ".2f", ",.0f", ",.0f", ",.0f"], strict=True)),
)
peaks = daily.max()
page.glue("peak_rise", peaks["Isolation as in the text"] / peaks["This book"] - 1, ".0%")
page.glue("printed_ifr", printed_deaths.realised_fatality, ".2%")
page.glue("unchanged_ifr", raised_fatality, ".1%")

fig, (left, right) = plt.subplots(1, 2, figsize=(style.WIDTH, 3.6))
colours = dict(zip(runs, [style.BOOK, None, style.GREEN, style.PURPLE, style.ORANGE], strict=True))
for name in ("This book", "Isolation as in the text"):
    left.plot(daily.loc["2020-05":, name] / 1000, color=colours[name])
for name in dead.columns.drop("Eq 10 as printed"):
    dashes = "--" if name == "Death rate as printed" else "-"
    right.plot(dead.loc["2020-05":, name] / 1000, dashes, color=colours[name], label=name)
left.set(title="New infections a day", ylabel="Thousands")
right.set(title="Cumulative deaths", ylabel="Thousands")
for ax in (left, right):
    style.month_axis(ax, every=2)
fig.legend(loc="outside lower center", ncols=2)
page.figure(
    fig,
    "guadalajara-slips",
    caption="**The slips that reach the epidemic.** The death rate barely moves infections, so the "
    "left panel has only two lines. On the right, the dashed line nearly hides the book's.",
    alt="On the left, the text's weaker isolation gives a higher and earlier wave. On the right, "
    "deaths are many times higher if the death rate is not worked out again.",
)

# %% [markdown]
# The printed death rate is a small matter. Leaving it unchanged in a campaign is not: isolation would
# then raise the fatality rate to {glue:text}`unchanged_ifr`. The paper shows no deaths for its
# scenarios, so this is a trap for anyone who reuses the model, not an error in its figures. The
# strength of isolation matters because the campaign leaves $R_t$ so near 1, where a small change
# decides between a level epidemic and a growing one.
#
# ## Paper against book

# %%
page.claim("gdl.ifr", 100 * printed_deaths.realised_fatality, "as printed")
page.claims_table()

# %% [markdown]
# ## What had to be assumed
#
# - The authors' code for this paper was not available to the book. A slip in print may never have
#   been in their program.
# - The book takes the isolation strengths of Table S1, since Figure 4 and the appendix agree with it.
#   The text's values are applied here only once the campaign has begun.
# - Eqs 9 and 10 ignore that deaths shorten the stay in isolation. The book leaves that alone. It
#   changes $\Theta$ by {glue:text}`theta_gap`.

# %%
stay = 1 / (1 / corrected.isolation_days + corrected.death_rate)
shorter = replace(corrected, isolation_days=stay).residential_days
page.glue("theta_gap", 1 - shorter / corrected.residential_days, ".2%")

# %% [markdown]
# ## Exercises
#
# **1.** The printed death rate is a good approximation when $h$ is much larger than the IFR. What
# fatality rate does it give as $\rho_s$ goes from 0.02 to 0.8?

# %% tags=["solution"]
for share in (0.02, 0.1, 0.4, 0.8):
    fatality = replace(printed_deaths, isolated_share=share).realised_fatality
    print(f"rho_s = {share:.2f}: {fatality:.3%}")

# %% [markdown]
# **2.** Make up a city of two zones, in which a tenth of the people make 2.5 trips a day and the rest
# make almost none. Halve $\beta_l$. Compare the mean of Eq 3 with the spectral radius. Which one says
# correctly whether an outbreak grows?

# %% tags=["solution"]
uneven = City(
    residents=[100_000, 900_000],
    positions_km=[[0, 0], [5, 0]],
    attraction={"industry": [1, 1]},
    trip_rates={"industry": [2.5, 0.01]},
)
halved = Parameters(residential_transmission=0.172 / 2)
outbreak = simulate(uneven, Scenario(days=60, exposed=10, parameters=halved))
new = outbreak.daily_infections()
print(f"Mean of Eq 3:    {outbreak.rt_by_sector().loc[0].sum():.2f}")
print(f"Spectral radius: {outbreak.spectral_radius():.2f}")
print(f"Daily infections on days 10 and 40: {new[10]:.0f} and {new[40]:.0f}")
