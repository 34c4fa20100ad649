# %% [markdown]
# # Fitting the spring of 2020
#
# **Do the deaths of spring 2020 tell us how much transmission was residential?** Only once $R_0$ has
# been chosen: the book's own fit gives {glue:text}`share_29` before lockdown at $R_0 = 2.9$ and
# {glue:text}`share_25` at 2.5, near the paper's 35% and 50%. With $R_0$ left free, the same
# {glue:text}`death_count` deaths allow anything from {glue:text}`ridge_share_low` to
# {glue:text}`ridge_share_high`.
#
# ## The method
#
# The epidemic starts from real imported cases, each on its day of arrival. Each stands for
# $1/(1-\rho_a)$ infections, to allow for travellers without symptoms. Activity follows Google's
# mobility reports for the state of Jalisco, schools close on 17 March, and masks halve $\beta_V$ from
# 20 April.
#
# That leaves two unknowns: residential transmission $\beta_l$ and remote transmission $\beta_V$. As in
# the paper, we fix $R_0$, which ties one to the other, and find the split between them that fits the
# weekly deaths best. The paper does not say how it measures fit. Deaths are small counts, so the book
# uses the *Poisson deviance* between the observed $y_w$ and the model's $\mu_w$ in each week $w$:
#
# $$
# D = 2 \sum_w \Big( y_w \ln \frac{y_w}{\mu_w} - y_w + \mu_w \Big)
# $$
#
# A perfect match has $D = 0$. Over these {glue:text}`weeks` weeks, chance alone keeps the true model's
# $D$ below about {glue:text}`limit` nineteen times in twenty. We say that anything below that *fits*.

# %% tags=["parameters"]
masks = 0.5  # share of remote infections that masks prevent from 20 April
fatality = 0.007  # share of infections that end in death
february_as_recorded = False  # True keeps a doubtful arrival date of 5 February

# %%
from dataclasses import replace
from itertools import product

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.stats import chi2

from epibook import page, style
from epibook.guadalajara import Parameters, figures, fit, mesh, rt_by_sector, study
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
city = mesh.city(mesh.zones())
levels, cases = study.activity(), study.imported_cases(february_as_recorded)
disease = Parameters(fatality=fatality)

# %% [markdown]
# ## Five fits on the 1,580 zones

# %% tags=["show-input"]
spring = study.history(levels, cases, disease, masks=masks)
deaths = fit.weekly(study.confirmed_deaths())
fits = {r0: fit.calibrate(city, spring, deaths, r0) for r0 in (2.5, 2.6, 2.8, 2.9, 3.0)}

# %%
runs = study.run_all(city, {r0: replace(spring, parameters=p) for r0, p in fits.items()})
per_100k = 1e5 / city.residents.sum()
shown = slice("2020-03-01", study.REOPENING)
colours = plt.get_cmap(style.SEQUENTIAL)(np.linspace(0.15, 1, len(runs)))

fig, (a, b, c, d) = plt.subplots(4, sharex=True, figsize=(style.WIDTH, 8.2))
figures.activity_lines(a, levels.loc[shown])
for (r0, run), colour in zip(runs.items(), colours, strict=True):
    parts = study.dated(run.rt_by_sector()).loc[shown]
    line = {"color": colour, "linewidth": 1.3}
    b.plot(parts.sum(axis=1), label=f"$R_0$ = {r0}", **line)
    c.plot(100 * parts["residential"] / parts.sum(axis=1), **line)
    d.plot(per_100k * study.dated(run.totals()["dead"]).loc[shown], **line)
mondays = deaths.index + pd.Timedelta(days=1)
d.plot(mondays, per_100k * deaths.cumsum(), "o", color=style.OBSERVED, ms=4, label="Confirmed")
for ax in (b, c, d):
    ax.axvline(pd.Timestamp(study.MASKS_FROM), color=style.GREY, linestyle=":", linewidth=1)
b.text(pd.Timestamp(study.MASKS_FROM), 2.9, " masks", color=style.GREY, fontsize=9)
a.set(title="a  Activity", ylabel="1 is normal")
b.set(title="b  Reproduction number", ylabel="$R_t$", ylim=(0.9, 3.3))
c.set(title="c  Residential share of transmission", ylabel="%", ylim=(20, 100))
d.set(title="d  Cumulative deaths", ylabel="Per 100,000 people")
for ax in (a, b, d):
    ax.legend(loc="center left", bbox_to_anchor=(1, 0.5))
page.figure(
    fig,
    "guadalajara-spring",
    caption="**Figure 3.** The spring of 2020 under five values of $R_0$. All five follow the deaths "
    "(d), running high in April and May, while disagreeing on where people were infected (c). The "
    "ripples are weekends. Data: Google and Mexico's health ministry.",
    alt="Four panels from March to June. Activity falls in late March. Rt falls in two steps, with "
    "lockdown and with masks, to about one and a half. The residential share rises in the same two "
    "steps. Five curves of deaths lie close together, along the confirmed points.",
)


# %%
def summary(run):
    parts, p = run.rt_by_sector(), run.scenario.parameters
    start, may = parts.iloc[0], study.dated(parts).loc["2020-05"].mean()
    return {
        "βl": p.residential_transmission,
        "βV": p.remote_transmission,
        "Deviance": fit.deviance(deaths, fit.deaths_by_week(run)),
        "Residential at first": start["residential"] / start.sum(),
        "Residential in May": may["residential"] / may.sum(),
        "Rt in May": may.sum(),
        "Infected by 1 June": 1 - run.people[-1, 0].sum() / city.residents.sum(),
    }


table = pd.DataFrame({r0: summary(run) for r0, run in runs.items()}).T.rename_axis("R0")
formats = dict(
    zip(["R0", *table], [".1f", ".3f", ".3f", ".1f", ".0%", ".0%", ".2f", ".2%"], strict=True)
)
page.table(table, "The five fits", formats)
limit = chi2.ppf(0.95, len(deaths))
page.glue("weeks", len(deaths))
page.glue("limit", limit, ".0f")
page.glue("death_count", deaths.sum(), ".0f")
page.glue("share_29", table.loc[2.9, "Residential at first"], ".0%")
page.glue("share_25", table.loc[2.5, "Residential at first"], ".0%")
page.glue("beta_l", table.loc[2.9, "βl"], ".3f")
page.glue("beta_v", table.loc[2.9, "βV"], ".3f")

# %% [markdown]
# At $R_0 = 2.9$ the fit finds a $\beta_l$ of {glue:text}`beta_l`, where the paper has 0.172. That is
# less striking than it looks, because one arrival date was changed after the paper's rates gave too
# many deaths (see the assumptions below). The fitted $\beta_V$ is {glue:text}`beta_v` against
# 0.318, but only $\beta_V$ times the number of trips can be fitted, and the paper's number of trips is
# unknown. All five fits put $R_t$ in May somewhat above the paper's 1.4.
#
# ## The ridge
#
# Why do five different epidemics fit? The deaths mostly record growth *after* lockdown. A fast start
# with a large remote part, which lockdown removes, ends at nearly the same growth as a slow start with
# a small one. So good fits lie along a ridge.

# %%
pooled = one_zone(city)
residential, remote = np.linspace(0.05, 0.35, 76), np.linspace(0, 0.6, 61)
grid = [
    replace(disease, residential_transmission=home, remote_transmission=away)
    for away, home in product(remote, residential)
]
expected = fit.weekly_deaths(pooled, [replace(spring, parameters=p) for p in grid])
misfit = fit.deviance(deaths, expected).reshape(len(remote), -1)
home_part, away_part = np.meshgrid(
    residential * disease.residential_days,
    remote * disease.remote_days * city.trips_per_person.sum(),
)
r0_grid = home_part + away_part

fig, ax = plt.subplots(figsize=(style.WIDTH, 4.6))
shades = [style.BLUE, style.SKY, style.PALE]
bands = ax.contourf(residential, remote, misfit, [0, limit / 2, limit, 100], colors=shades)
fig.colorbar(bands, label="Deviance (lower is better)", format="%.0f")
lines = ax.contour(
    residential, remote, r0_grid, [1.5, 2, 2.5, 3, 3.5], colors=style.GREY, linewidths=0.7
)
spots = [(0.09, 0.18), (0.09, 0.28), (0.33, 0.09), (0.32, 0.2), (0.32, 0.3)]
ax.clabel(lines, fmt="$R_0$ = %g", fontsize=9, colors=style.INK, manual=spots, inline=False)
for label in lines.labelTexts:
    label.set_verticalalignment("bottom")
ax.plot(table["βl"], table["βV"], "o", color="white", mec=style.INK, label="The five fits")
ax.plot(0.172, 0.318, "D", color=style.PAPER, mec="white", ms=8, label="The paper's pair")
ax.set(
    xlabel=r"Residential transmission $\beta_l$ (per day)",
    ylabel=r"Remote transmission $\beta_V$ (per trip)",
)
ax.grid(False)
ax.legend(loc="upper right", frameon=True)
page.figure(
    fig,
    "guadalajara-ridge",
    caption="**The deaths cannot separate the two routes.** Every pair in the two blue bands fits. "
    "The ridge is narrow, but it cuts across the grey lines of equal $R_0$. The paper's pair is drawn "
    "at the book's number of trips.",
    alt="A contour plot of misfit against residential and remote transmission. Good fits form a long, "
    "thin diagonal band, from mostly remote to wholly residential. The five fits lie along it.",
)
fitting = misfit < limit
page.glue("ridge_r0_low", r0_grid[fitting].min(), ".1f")
page.glue("ridge_r0_high", r0_grid[fitting].max(), ".1f")
page.glue("ridge_share_low", (home_part / r0_grid)[fitting].min(), ".0%")
page.glue("ridge_share_high", (home_part / r0_grid)[fitting].max(), ".0%")

# %% [markdown]
# Pairs that fit have an $R_0$ from {glue:text}`ridge_r0_low` to {glue:text}`ridge_r0_high`. The deaths
# lean towards the lower and more residential part of the ridge, and do not rule out an epidemic with
# no remote transmission at all. The paper notes this trade-off itself. Its range of 2.5 to 3.0 is
# what narrows the answer. (The grid runs on the city merged into one zone, which
# {ref}`guadalajara-robustness` shows to be safe.)
#
# ## Paper against book


# %%
def refit(scenario):
    """The residential share, in percent, and the deviance, at each of the paper's two R0."""
    found = {}
    for r0 in (2.5, 2.9):
        p = fit.calibrate(pooled, scenario, deaths, r0)
        model = fit.weekly_deaths(pooled, [replace(scenario, parameters=p)])[0]
        found[f"Share at {r0}"] = 100 * p.residential_transmission * p.residential_days / r0
        found[f"Deviance at {r0}"] = fit.deviance(deaths, model)
    return found


recorded = study.imported_cases(as_recorded=True)
printed = replace(disease, printed_eq10=True, printed_death_rate=True)
variants = {
    "This book": spring,
    "February arrival as recorded": study.history(levels, recorded, disease, masks=masks),
    "Eq 10 and death rate as printed": replace(spring, parameters=printed),
    "All three as found": study.history(levels, recorded, printed, masks=masks),
}
refits = pd.DataFrame({name: refit(scenario) for name, scenario in variants.items()}).T

page.claim(
    "gdl.imported_cases", cases.sum(), "as printed", "Counted in the national table of 5 April."
)
for r0, claim, basis in [
    (2.9, "gdl.residential_share_r0_2_9", "calibrated"),
    (2.5, "gdl.residential_share_r0_2_5", "inferred"),
]:
    shares = refits[f"Share at {r0}"]
    page.claim(
        claim,
        100 * table.loc[r0, "Residential at first"],
        basis,
        "Fitted to deaths, with Eq 10 and the death rate corrected, and one arrival date changed "
        "after the paper's rates at R0 = 2.9 gave too many deaths. "
        f"With the date as recorded: {shares['February arrival as recorded']:.0f}; "
        f"with all three as found: {shares['All three as found']:.0f}.",
    )
stricter = rt_by_sector(city.trips_per_person, study.LOCKDOWN, masks).sum()
page.claim(
    "gdl.rt_lockdown_masks",
    table.loc[2.9, "Rt in May"],
    "inferred",
    "The mean for May in the fit at R0 = 2.9, with real activity. The paper's rates under "
    f"Figure 6's stricter lockdown give {stricter:.2f}.",
)
page.claim(
    "gdl.exposed_june_1",
    100 * table.loc[2.9, "Infected by 1 June"],
    "inferred",
    "From the same fit at R0 = 2.9. It follows largely from the deaths and the assumed fatality rate.",
)
page.claims_table()

# %% [markdown]
# ## What had to be assumed
#
# - **One arrival date was changed.** A traveller is recorded as arriving on 5 February, a month before
#   any symptoms. The book reads this as 5 March. That is a likely slip, but it was changed only after
#   the paper's rates, at $R_0 = 2.9$, gave too many deaths with the recorded date. A fit that then
#   returns to those rates is no evidence for them, so that claim counts as *calibrated*. One case
#   with no arrival date enters on the day that symptoms began.
# - **Where the imported cases lived** is not given. All of Jalisco's are put in the city, spread in
#   proportion to its people.
# - **The deaths are a later edition** than the authors had, who knew of 100 by 2 June. They are those
#   of six municipalities, which cover rather more than the mesh.
# - **The rule for what fits is generous.** It asks whether a pair could have given these deaths, not
#   whether it does nearly as well as the best pair. A stricter rule would shorten the ridge at its
#   remote end, but the dark blue band of best fits still reaches a wholly residential epidemic.
# - **Closed schools** have an activity of 0.1, as in Figure 6. After 21 May, where the paper's data
#   end, activity stays at the mean of the last week.
#
# These choices matter. The share at $R_0 = 2.9$ runs from {glue:text}`refit_low` to
# {glue:text}`refit_high` over the readings below, so the close match to the paper's 35% says little.
# With the date and both formulas left as found, the model fits the deaths as well as ours does.

# %%
page.glue("refit_low", refits["Share at 2.9"].min() / 100, ".0%")
page.glue("refit_high", refits["Share at 2.9"].max() / 100, ".0%")
page.table(
    refits.rename_axis("Reading"),
    "Residential share before lockdown (%) and deviance, refitted on one zone at two values of R0",
    ".1f",
)

# %% [markdown]
# ## Exercises
#
# **1.** The paper assumes that masks halve remote transmission. Refit at $R_0 = 2.9$ with a weaker and
# a stronger effect. Does the fit notice?

# %% tags=["solution"]
for effect in (0.0, 0.25, 0.5, 0.75):
    found = refit(study.history(levels, cases, disease, masks=effect))
    share, score = found["Share at 2.9"], found["Deviance at 2.9"]
    print(f"Masks prevent {effect:4.0%}: residential share {share:.0f}%, deviance {score:.1f}")

# %% [markdown]
# **2.** Suppose that only half of the imported cases were found. What happens to the fitted share?

# %% tags=["solution"]
found = refit(study.history(levels, 2 * cases, disease, masks=masks))
for r0 in (2.5, 2.9):
    print(
        f"R0 = {r0}: share {found[f'Share at {r0}']:.0f}%, deviance {found[f'Deviance at {r0}']:.1f}"
    )
print("More seeds need slower growth under lockdown, and so less residential transmission.")
