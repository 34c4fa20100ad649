# %% [markdown]
# # The two-stage fit
#
# **Can the document's fit be repeated from its description?** Yes, given the constants in its code: our rates of infection are within
# {glue:text}`median_error` of its Table A2 at the median, and with its rates our curves follow the census at
# least as well as the authors' own in {glue:text}`no_worse` of the 15 units that are fitted to the census alone.
# The random search that opens the fit changes the answer in {glue:text}`changed` of the 19 units.
#
# ## Least squares, twice over
#
# The fit chooses parameters to minimise the sum of squared differences between the model's census $m_t$
# and the observed one $y_t$,
#
# $$ \sum_t (m_t - y_t)^2 . $$
#
# The {cite:t}`colorado2020` do this in two steps. First the rate of infection $\beta$ is fitted to 1–26 March,
# before the stay-at-home order, with no control. Then, with $\beta$ fixed, transmission control (TC) is fitted
# for each of 21 periods, between 0 and 0.99.
#
# Each step has two stages. **Price's controlled random search** scatters a crowd of guesses over the whole
# range, and keeps replacing the worst with a reflection of some through the others. It needs no first guess.
# **Levenberg–Marquardt** then starts from the best of the crowd, treats the model as locally linear, and
# walks downhill to the exact minimum.
#
# Four small regions have too few patients, so their cases count too. We divide the cases by the
# {ref}`share detected <colorado-state>` to get infections, and add their squared differences to the sum.

# %%
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from epibook import colorado, page, style
from epibook.colorado import document, figures, inputs, study
from epibook.colorado.fit import rmse

page.begin(
    needs=[
        "colorado/hospital_census.mat",
        "colorado/county_cases.csv",
        "colorado/authors_regional_parameters.csv",
    ]
)

# %% tags=["parameters"]
seed = 0  # of the random search
latent_days = 4.0  # 4 in the authors' code, 4.2 in the document
updated_unit = "Metro"  # the unit that shows the routine update

# %% tags=["show-input"]
census = inputs.hospital_census()
cases, state = inputs.reported_cases(), inputs.stored_state_fit()
infections = study.scaled_cases(cases, state)
clinical = document.clinical_values(latent_days=latent_days)
fits = study.fit_units(census, infections, clinical=clinical, seed=seed)

# %%
fig, axes = figures.panels(fits, "Patients in hospital", sharey=False)
for unit, ax in axes.items():
    colour, label = (
        (style.GREEN, "Fit with cases too")
        if unit in infections
        else (style.BOOK, "Fit to the census")
    )
    ax.plot(census[unit], ".", color=style.OBSERVED, markersize=1.5)
    ax.plot(fits[unit].to_frame()["hospitalized"], color=colour, linewidth=1.3)
    ax.set_ylim(bottom=0)
ax.plot([], ".", color=style.OBSERVED, label="Observed")
ax.plot([], color=style.BOOK, label="Fit to the census")
ax.plot([], color=style.GREEN, label="Fit with cases too")
figures.corner_legend(fig, ax)
page.figure(
    fig,
    "colorado-fits",
    caption="**The fit in all 19 units, 2020.** Each panel has its own scale.",
    alt="Nineteen small charts of the observed and fitted census. The fits follow the data closely, except in "
    "three of the four regions that are also fitted to cases, where the curve runs above the census.",
)

# %% [markdown]
# Where only the census is fitted, the curve follows it closely. In three of the four small regions it runs
# well above the census at times: their cases imply more infections than their beds do, and the fit splits the difference.
#
# ## Dating the cases
#
# The document counts each case on the day its symptoms began. For counties we found only the day of report,
# so we date every report seven days earlier; {ref}`the state's two series <colorado-state>` suggest a
# little more in summer. Left where they are, the reports put the November peak inside the last period of TC,
# which raises December's $R_e$.

# %%
refit = partial(study.fit_units, census, units=infections, clinical=clinical, seed=None)
by_delay = pd.DataFrame(
    {
        f"{days} days": study.last_day(refit(study.scaled_cases(cases, state, days)))["re"]
        for days in (0, 4, 7, 10)
    }
)
page.table(
    by_delay.rename_axis("Region"),
    "Re on 14 December, by the assumed delay from onset to report. The book uses 7 days.",
    ".2f",
)

# %% [markdown]
# The longer the delay, the lower the last $R_e$. In San Luis Valley and West Central Partnership the choice
# decides on which side of 1 it falls, so the direction of their epidemics is not known.
#
# ## The rate of infection

# %%
table = inputs.table("table_a2")
by_census = table.index[table["data"] == "census"]
beta = pd.Series({unit: fit.model.beta for unit, fit in fits.items()})
population = inputs.table("table_1")["population"]
error = (beta / table["beta"] - 1).abs()

fig, (left, right) = plt.subplots(1, 2, figsize=(style.WIDTH, 3.6))
figures.against(left, table["beta"], beta, infections, 0.45)
left.set(
    xlabel=r"$\beta$ in Table A2, per day",
    ylabel=r"$\beta$ fitted here, per day",
    xlim=(0.1, 0.45),
    ylim=(0.1, 0.45),
)
left.legend(loc="upper left")
right.scatter(population, table["beta"], 22, style.PAPER)
right.set(
    xscale="log", xlabel="Population", ylabel=r"$\beta$ in Table A2, per day", ylim=(0.1, 0.45)
)
page.figure(
    fig,
    "colorado-beta",
    caption="**Table A2, drawn.** Our rates of infection against the document's, and the document's against population.",
    alt="Left: the fitted rates lie close to the line of equality, with more scatter at low values. "
    "Right: the published rate rises steadily with the logarithm of population.",
)
page.glue("median_error", error.median(), ".1%")
page.glue("size_correlation", np.corrcoef(np.log(population), table["beta"])[0, 1], ".2f")

# %% [markdown]
# The document reads differences in $\beta$ as differences in how people mix. But $\beta$ has a correlation of
# {glue:text}`size_correlation` with the logarithm of population, and the model alone would produce that.
# Every unit starts from one case on the same day, so a larger unit must grow faster to reach its larger
# census by March (exercise 1). TC is measured against $\beta$, so TC should not be compared between units. $R_e$ can be.
#
# ## Against the authors' own TC
#
# The authors published their TC with their code. It never starts or guides our fit. To compare like with
# like, we fit again with their $\beta$, and score both sets of TC by the root mean squared error (RMSE).

# %%
same_beta = study.fit_units(
    census, infections, units=by_census, beta=table["beta"], clinical=clinical, seed=None
)
constant_stays = document.clinical_values("constant stays", latent_days)
rows = {}
for unit, fit in same_beta.items():
    theirs = inputs.authors_model(fit.model, unit)
    rows[unit] = {
        "RMSE, our TC": fit.rmse,
        "RMSE, their TC": rmse(theirs, census[unit]),
        "RMSE, their TC and constant stays": rmse(
            replace(theirs, clinical=constant_stays), census[unit]
        ),
        "Mean gap in TC": np.abs(np.subtract(fit.model.control, theirs.control)).mean(),
    }
scores = pd.DataFrame(rows).T.rename_axis("Unit")
page.table(
    scores,
    "Errors in beds with Table A2's beta, and the mean absolute difference in TC.",
    dict.fromkeys(scores, ".1f") | {"Mean gap in TC": ".3f"},
)
ours, theirs, constant = (scores.iloc[:, column] for column in range(3))
page.glue("no_worse", int((ours <= theirs).sum()))
page.glue("shorter_better", int((theirs < constant).sum()))
page.glue("metro_constant", constant["Metro"], ".0f")
page.glue("metro_shorter", theirs["Metro"], ".0f")

# %% [markdown]
# Our errors ought to be the smaller, since we fit the very census that is scored. That checks the search, and
# does not make ours the better estimate. In Metro and Denver the two sets of TC are nearly the same. In small units they are far apart and yet fit
# within a bed or two of each other, which is a first sign that those data cannot pin TC down.
#
# The third column is why we shorten hospital stays from 1 May. The published regional script keeps them
# constant, and then the authors' own TC misses Metro's census by {glue:text}`metro_constant` beds. With their
# state model's shorter stays it misses by {glue:text}`metro_shorter`, and does better in
# {glue:text}`shorter_better` of the 15 units. The document does say that its clinical values change over time.
#
# ## Does the random search matter?
#
# We repeat every fit without it, from a plain first guess: no control until 22 March, and then just enough
# to hold $R_e$ at 1.

# %%
plain = study.fit_units(census, infections, clinical=clinical, seed=None)
shift = pd.Series(
    {
        unit: np.abs(np.subtract(plain[unit].model.control, fits[unit].model.control)).max()
        for unit in fits
    }
)
moved = (shift > 0.005) | pd.Series(
    {unit: abs(plain[unit].model.beta - beta[unit]) > 1e-4 for unit in fits}
)
page.glue("changed", int(moved.sum()) or "none")

# %% [markdown]
# Counting a change of 0.005 in any TC or 0.0001 in $\beta$, the answer changes in {glue:text}`changed` of the
# units. On these data the descent finds the same minimum by itself, with a small part of the work. The later
# chapters, which fit hundreds of times, leave the search out.
#
# ## The routine update
#
# As new days arrived, the authors added periods and re-estimated only the last three. Here we fit up to
# 1 June, save the fit to a file, and update it every fortnight.

# %% tags=["show-input"]
known, extra = census[updated_unit], infections.get(updated_unit)
people = inputs.table("table_a1").loc[updated_unit]
fit = colorado.fit_as_documented(known[:"2020-06-01"], people, infections=extra, clinical=clinical)

history = []
with tempfile.TemporaryDirectory() as folder:
    saved = Path(folder, "fit.json")
    for today in pd.date_range("2020-06-15", "2020-12-14", freq="14D"):
        colorado.save_fits({updated_unit: fit}, saved)
        fit = colorado.load_fits(saved)[updated_unit]
        fit = colorado.update_as_documented(fit, known[:today], infections=extra, seed=None)
        history.append(fit)

# %%
hindsight = fits[updated_unit].to_frame()["re"]
at_the_time = pd.concat([each.to_frame()["re"].iloc[-1:] for each in history])
fig, ax = plt.subplots(figsize=(style.WIDTH, 3.4))
ax.axhline(1, color=style.INK, linewidth=0.7)
ax.plot(hindsight["2020-05-15":], color=style.BOOK, label="One fit to the whole year")
for each in history:
    ax.plot(each.to_frame()["re"].iloc[-28:], color=style.ORANGE, linewidth=1)
ax.plot(
    at_the_time, "o", color=style.ORANGE, label="Each update's last day, and its last four weeks"
)
ax.set(ylabel=f"$R_e$ in {updated_unit}", ylim=(0, None))
ax.legend(loc="lower center")
style.month_axis(ax)
page.figure(
    fig,
    "colorado-updates",
    caption="**What was known at the time.** Fortnightly updates against hindsight, 2020.",
    alt="A line of Re in hindsight, with a dot for each fortnightly update. The dots follow the line with a delay.",
)
page.glue("revision", (at_the_time - hindsight).abs().mean(), ".2f")
page.glue("update_re", at_the_time.iloc[-1], ".2f")
page.glue("whole_re", hindsight.iloc[-1], ".2f")

# %% [markdown]
# The chain of updates ends at an $R_e$ of {glue:text}`update_re`, and one fit to the whole year at
# {glue:text}`whole_re`, so freezing the old periods costs little. Hindsight matters more: each day's fresh
# estimate was later revised by {glue:text}`revision` on average, since the census shows a turn only weeks after it happens.
#
# ## Paper against book

# %%
as_written = study.fit_units(
    census[:"2020-04-30"], infections, clinical=document.clinical_values(latent_days=4.2), seed=None
)
written_error = np.median(
    [abs(fit.model.beta / table["beta"][unit] - 1) for unit, fit in as_written.items()]
)
for unit, value in beta.items():
    note = (
        f"Clinical values and the latent period of {latent_days:g} days are from the authors' code. The median error "
        f"over the 19 units is {error.median():.1%}; with the document's 4.2 days it is {written_error:.1%}."
    )
    if unit in infections:
        note = "Census and cases together, by weights that the document does not give. Cases are dated seven days before their report, for want of dates of onset."
    page.claim(f"colorado.beta_{unit.lower().replace(' ', '_')}", value, "inferred", note)
page.claims_table()

# %% [markdown]
# ## What had to be assumed
#
# - **The periods.** The document says fortnights from 1 March. The code changes TC on 15, 22 and 29 March and
#   then fortnightly, and we follow it. A new period opens once it has 14 days of data.
# - **Weights.** The document gives none, so every day counts equally. In the four small regions, an error of
#   one infection a day counts as 0.2 beds, about the number that it keeps filled. This choice matters: without
#   its cases, San Luis Valley ends above 1 (exercise 2).
# - **The delay in reporting** is the same all year and in every region. We added it after a fit without it had
#   missed the authors' report, so the agreement in these four regions is no blind test.
# - **The share detected** is the state's, in every region. It comes from the state model, so the four regions
#   borrow part of that model's rise and fall. Here it is found once, with hindsight, even for the updates.
# - **San Luis Valley had no patient before 27 March.** Its $\beta$ rests on a few reported cases, pulled down by
#   its empty beds, and means little. With neither patients nor cases, the fit stops and asks for a $\beta$.
# - **The search** is NLopt's version of Price's method, with 250 trials for each parameter. The authors used R.
#
# ## Exercises
#
# **1.** Make up regions that differ only in size: give each Metro's census per head. What $\beta$ does each get?

# %% tags=["solution"]
for scale in (1, 0.1, 0.01):
    size = scale * population["Metro"]
    scaled = colorado.fit_as_documented(scale * census["Metro"][:"2020-04-30"], size, seed=None)
    print(f"{size:>9,.0f} people: beta {scaled.model.beta:.3f}")

# %% [markdown]
# **2.** Fit the four small regions to their census alone, with the same $\beta$. How much do the cases move
# their last $R_e$? Compare both with the authors' report.

# %% tags=["solution"]
alone = study.fit_units(
    census, pd.DataFrame(), units=infections, beta=beta, clinical=clinical, seed=None
)
report, together = inputs.table("report_14_december")["re"], study.last_day(fits)["re"]
for unit, value in study.last_day(alone)["re"].items():
    print(f"{unit}: {value:.2f} alone, {together[unit]:.2f} with cases, {report[unit]} reported")
