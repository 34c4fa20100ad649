# %% [markdown]
# # Reopening and isolation
#
# **Which matters more: reopening slowly, or isolating more of the ill?** Isolation, as the paper
# says: a slow reopening delays the peak by {glue:text}`lead` days and leaves it as high, while
# isolating twice as many people from 1 June cuts it from {glue:text}`peak` to
# {glue:text}`strict_peak` infections a day. That message reproduces, but on our reading of the
# scenarios most of the numbers that the paper quotes for it do not.
#
# ## The method
#
# The model runs through the spring with the paper's own $\beta_l$ and $\beta_V$. On 1 June it branches
# into twelve futures, each on all 1,580 zones:
#
# - **Two reopenings.** The economy is back to normal by 1 August (*fast*) or by 1 September (*slow*).
#   In the fast one, schools also open in part until 17 July. Masks stay in both.
# - **Two levels of isolation.** The share $\rho_s$ of people with symptoms who are isolated rises from
#   0.1 to 0.4 or 0.8, and the wait falls from three days to two. Since 30% never have symptoms, this
#   reaches $\rho_s(1-\rho_a)$, or 28% or 56%, of all infections.
# - **Three start dates** for that campaign: 1 June, 1 July and 1 August.
#
# The paper ran these at $R_0 \approx 2.9$. To run the same experiment, **every trip rate here is
# raised by {glue:text}`raised` so that $R_0$ is 2.9**. That $R_0$ is an input and no evidence. The last
# table gives the results without this step, and with 2.9 reached by Eq 10 as printed.

# %% tags=["parameters"]
r0 = 2.9  # trips are scaled to give this
masks = 0.5  # share of remote infections that masks prevent from 20 April
schools_back = "2020-08-15"  # the day that all schools reopen

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from epibook import page, style
from epibook.guadalajara import figures, fit, mesh, simulate, study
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
zones = mesh.zones()
measured = mesh.city(zones)
levels, cases = study.activity(), study.imported_cases()
plans = {pace: study.reopening(levels, pace, schools_back) for pace in study.PACES}
june, july, august = study.CAMPAIGN_STARTS

# %% [markdown]
# ## Twelve futures

# %%
fig, axes = plt.subplots(1, 2, sharey=True, figsize=(style.WIDTH, 3))
for ax, (pace, plan) in zip(axes, plans.items(), strict=True):
    figures.activity_lines(ax, plan.loc[:"2020-10-15"])
    ax.set(title=f"Reopen {pace}", ylim=(0, 1.05))
    ax.label_outer()
fig.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=5)
page.figure(
    fig,
    "guadalajara-reopening",
    caption="**Figure S1.** The two reopenings, as the book reads them from the paper's text. Nothing "
    "changes after the months shown.",
    alt="Two panels of activity by sector. The four job sectors rise in straight lines to normal, by "
    "August on the left and September on the right. Education jumps to normal when schools reopen.",
)

# %% tags=["show-input"]
city = study.with_r0(measured, r0)
spring = simulate(city, study.history(levels, cases, masks=masks))
runs = study.run_all(city, study.twelve_scenarios(spring, levels, schools_back))

# %%
daily = study.infections(runs)
fig, axes = plt.subplots(2, 2, sharex=True, sharey=True, figsize=(style.WIDTH, 5.4))
panels = [(share, pace) for share in study.ISOLATED_SHARES for pace in study.PACES]
for ax, letter, (share, pace) in zip(axes.flat, "abcd", panels, strict=True):
    for start, colour in figures.START_COLOURS.items():
        ax.plot(daily[share, pace, start] / 1000, color=colour, label=figures.day_name(start))
    closed = plans[pace].index[plans[pace]["education"] == study.SCHOOLS_CLOSED]
    ax.axvspan(closed.min(), closed.max(), color=style.PALE, zorder=0)
    isolated = runs[share, pace, june].scenario.parameters_on(0).ever_isolated
    ax.set(title=f"{letter}  Reopen {pace}, {isolated:.0%} isolated", xmargin=0)
    style.month_axis(ax)
ax.set_ylim(bottom=0)
ax.legend(title="Isolation begins", loc="upper right")
fig.supylabel("New infections a day (thousands)", fontsize=10)
page.figure(
    fig,
    "guadalajara-twelve-scenarios",
    caption=f"**Figure 4.** Daily infections in the twelve scenarios, with trips scaled to give $R_0$ = "
    f"{r0}. Grey marks the weeks when all schools are closed.",
    alt="Four panels of three curves each. With 28% isolated, every curve peaks at much the same "
    "height between August and October. With 56% isolated, the curves stay far lower unless "
    "isolation waits until August.",
)
stated = study.stated_results(runs)
page.glue("raised", city.trips_per_person.sum() / measured.trips_per_person.sum() - 1, ".0%")
page.glue("lead", stated["lead"], ".0f")
page.glue("peak", round(stated["peak"], -2), ",.0f")
page.glue("strict_peak", round(daily[0.8, "slow", june].max(), -2), ",.0f")
page.glue("strict_rt", stated["rt"], ".2f")
page.glue("delay_factor", stated["delay_factor"], ".1f")

# %% [markdown]
# In the top row, the pace of reopening and the start date move the wave and hardly shrink it. In the
# bottom row, strict isolation from 1 June holds $R_t$ at about {glue:text}`strict_rt` while schools
# stay closed (panel d). Holding $R_t$ near 1 freezes the epidemic at whatever size it has reached, so delay is
# costly: starting a month later multiplies the infections of June to August by
# {glue:text}`delay_factor`.
#
# ## On the map

# %%
september = study.day("2020-09-01") - study.day(study.REOPENING)
infected = pd.DataFrame(
    {
        start: 100 * (1 - runs[0.8, "slow", start].people[september, 0] / city.residents)
        for start in study.CAMPAIGN_STARTS
    }
)
fig, axes = plt.subplots(1, 3, figsize=(style.WIDTH, 3.7))
for ax, (start, percent) in zip(axes, infected.items(), strict=True):
    shapes = figures.zone_map(ax, zones, percent)
    figures.key_below(shapes, "Infected (%)", aspect=14)
    overall = np.average(percent, weights=city.residents)
    ax.set_title(f"Isolation from {figures.day_name(start)}\n{overall:.1f}% of the city")
page.figure(
    fig,
    "guadalajara-exposure-maps",
    caption="**Figure 5.** The share ever infected by 1 September, with a slow reopening and 56% "
    "isolated. **Each map has its own scale.**",
    alt="Three maps with nearly the same patchy pattern, on scales that rise sharply as isolation "
    "starts later.",
)
work_trips = city.trip_rates[:, 1:].sum(axis=1)
page.glue("correlation", np.corrcoef(infected[july], work_trips)[0, 1], ".2f")

# %% [markdown]
# The date matters far more than the address. The pattern within each map follows the share of
# residents who go out to work (a correlation of {glue:text}`correlation`). The same holds for $R_t$
# under lockdown. Before it, with schools open, the zones with most children stand out too.

# %%
dates = {"Before any measures": "2020-03-01", "Lockdown and masks": "2020-05-20"}
fig, axes = plt.subplots(1, 2, figsize=(style.WIDTH, 4.7))
for ax, (name, date) in zip(axes, dates.items(), strict=True):
    shapes = figures.zone_map(ax, zones, spring.rt_by_zone(study.day(date)))
    figures.key_below(shapes, "$R_t$")
    ax.set_title(f"{name}, {figures.day_name(date)}")
page.figure(
    fig,
    "guadalajara-rt-map",
    caption="**$R_t$ by zone (Eq 3).** The infections caused by one case who lives in each zone. The "
    f"two scales differ. The left map's average was set to {r0}.",
    alt="Two maps of Rt by zone. Each varies only modestly about its average, and no zone is below 1 "
    "in either.",
)

# %% [markdown]
# ## Paper against book


# %%
def on_one_zone(city, history, schools_back=schools_back, **isolation):
    pooled = one_zone(city)
    scenarios = study.twelve_scenarios(simulate(pooled, history), levels, schools_back)
    for key, scenario in scenarios.items():
        changes = {day: replace(p, **isolation) for day, p in scenario.changes.items()}
        scenarios[key] = replace(scenario, changes=changes)
    return study.stated_results(study.run_all(pooled, scenarios))


history = spring.scenario
own_fit = fit.calibrate(one_zone(measured), history, fit.weekly(study.confirmed_deaths()), r0)
recorded = study.history(levels, study.imported_cases(as_recorded=True), masks=masks)
printed = replace(history.parameters, printed_eq10=True)
readings = pd.DataFrame(
    {
        "This chapter": stated,
        "Trips as measured": on_one_zone(measured, history),
        "Trips scaled by Eq 10 as printed": on_one_zone(
            study.with_r0(one_zone(measured), r0, printed), replace(history, parameters=printed)
        ),
        "The book's own fit": on_one_zone(measured, replace(history, parameters=own_fit)),
        "February arrival as recorded": on_one_zone(city, recorded),
        "Schools back on 1 September": on_one_zone(city, history, "2020-09-01"),
        "Isolation as in the text": on_one_zone(city, history, **study.ISOLATION_IN_TEXT),
    }
).T

for claim, (result, spec) in {
    "gdl.days_above_30000": ("days_above", ".0f"),
    "gdl.fast_lead_days": ("lead", ".0f"),
    "gdl.rt_strict_isolation": ("rt", ".2f"),
    "gdl.delay_factor": ("delay_factor", ".1f"),
}.items():
    unscaled, as_printed = readings.loc[
        ["Trips as measured", "Trips scaled by Eq 10 as printed"], result
    ]
    note = (
        f"Trips scaled to give R0 = {r0} with Eq 10 corrected, reopening read from the text, and one "
        f"arrival date changed. With trips as measured: {unscaled:{spec}}; scaled by Eq 10 as "
        f"printed: {as_printed:{spec}}."
    )
    page.claim(claim, stated[result], "inferred", note)
page.claims_table()

# %% [markdown]
# The count of days is fragile, because the peak is only a little above the line of 30,000. The lead of
# the fast reopening depends on curves that the paper draws but does not tabulate. And the paper's
# "two-fold increase" is in demand for health care, which it does not define; the book counts
# infections. The second exercise tries another measure.
#
# ## What had to be assumed
#
# - **The number of trips** was set to give the paper's $R_0$, as explained above.
# - **The reopening curves** come from the paper's words, and were not traced from its Figure S1, so a
#   miss may be ours. They are straight lines. "Mid-August" is 15 August, and in the fast scenario
#   schools close again from 18 July until then.
# - **The spring** is that of {ref}`guadalajara-calibration`, with its one changed arrival date.
# - **Isolation** leaves 10% of residential and 2% of remote transmission, as in Table S1. The text
#   gives other values ({ref}`guadalajara-corrections`).
#
# No reading that was tried reaches the paper's 40 days, three weeks or factor of two. The text's
# weaker isolation comes nearest on the days and the factor, but is furthest on the lead. Scaling by
# Eq 10 as printed keeps the peak far below 30,000, which hints that the slip was not in the authors' code.

# %%
readings["peak"] = readings["peak"].round(-2)
readings.loc["The paper"] = [np.nan, 40, 21, 1, 2]
readings.columns = ["Peak a day", "Days above 30,000", "Lead (days)", "Strict Rt", "Delay factor"]
page.table(
    readings.rename_axis("Reading"),
    "The quoted results under other readings, which run on one zone",
    dict(zip(readings, [",.0f", ".0f", ".0f", ".2f", ".1f"], strict=True)),
)

# %% [markdown]
# ## Exercises
#
# **1.** Panel d rises again when schools reopen. With a slow reopening, what share of people with
# symptoms must be isolated from 1 June to keep infections below 5,000 a day all year?

# %% tags=["solution"]
pooled = one_zone(city)
before = simulate(pooled, history)
trials = {
    share: study.future(before, plans["slow"], study.campaign(history.parameters, share), june)
    for share in (0.7, 0.8, 0.85, 0.9, 1.0)
}
for share, peak in study.infections(study.run_all(pooled, trials)).max().items():
    print(f"{share:4.0%} isolated: at most {round(peak, -2):6,.0f} a day")

# %% [markdown]
# **2.** Measure the cost of a month's delay in days spent ill with symptoms, and in deaths, from June
# to August. Is either nearer the paper's factor of two?

# %% tags=["solution"]
early, late = (runs[0.8, "slow", start].totals().loc[:september] for start in (june, july))
ill = ["symptomatic", "awaiting_isolation", "isolated"]
print(f"Days ill: {late[ill].sum().sum() / early[ill].sum().sum():.1f} times as many")
print(f"Deaths:   {np.ptp(late['dead']) / np.ptp(early['dead']):.1f} times as many")
