# %% [markdown]
# # The state, and the cases missed
#
# **How many of Colorado's infections became reported cases?** The state model implies that
# {glue:text}`early` did in March and April, which agrees with the document, and {glue:text}`later` from June
# on, well short of its "about 40%". The model's picture of 14 December matches the authors' state report closely.
#
# ## Counting infections from beds
#
# Reported cases depend on how much testing there is. Hospital beds depend on it far less. If we know what
# share of infections lead to hospital, and for how long, then the census tells us how many infections
# there must have been.
#
# The state model of the {cite:t}`colorado2020` is the one in {ref}`colorado-regions`, for all 5.8 million people
# and with clinical values of its own. We fit its transmission control (TC) to the state's census, and read
# off the new infections each day, $\sum_i E_i/\alpha$. Then
#
# $$ \text{share detected} = \frac{\text{cases in the last 7 days}}{\text{new infections in the last 7 days}}. $$
#
# Four regions with few patients need this share, to turn their cases into infections.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.ticker import PercentFormatter

from epibook import colorado, page, style
from epibook.colorado import document, inputs, study

page.begin(
    needs=[
        "colorado/hospital_census.mat",
        "colorado/state_hospital_census.csv",
        "colorado/state_cases_by_onset.csv",
        "colorado/county_cases.csv",
        "colorado/authors_state_parameters.csv",
    ]
)

# %% tags=["parameters"]
latent_days = 4.0  # 4 in the authors' code, 4.2 in the document
complete_until = "2020-09-21"  # later cases by onset are incomplete

# %% tags=["show-input"]
census = inputs.state_census()
fit = study.fit_state(census, clinical=document.clinical_values("state", latent_days))
state = fit.to_frame()

# %%
authors_model = inputs.authors_model(fit.model, "Colorado")
authors = colorado.simulate(authors_model, fit.last_day).to_frame()[document.FIRST_DAY :]
fig, (beds, control) = plt.subplots(2, sharex=True, figsize=(style.WIDTH, 5), height_ratios=[3, 2])
beds.plot(census, ".", color=style.OBSERVED, markersize=3, label="Observed")
edges = [fit.first_day, *fit.model.changes, fit.last_day]
for name, colour, line, frame, model in (
    ("Authors' TC", style.PAPER, "--", authors, authors_model),
    ("This book's fit", style.BOOK, "-", state, fit.model),
):
    beds.plot(frame["hospitalized"], line, color=colour, linewidth=1.4, label=name)
    control.step(
        edges, [*model.control, model.control[-1]], line, where="post", color=colour, linewidth=1.4
    )
beds.set(ylabel="Patients in hospital", ylim=(0, None))
beds.legend(loc="upper center")
control.set(ylabel="Transmission control", ylim=(-0.02, 1))
control.yaxis.set_major_formatter(PercentFormatter(1))
style.month_axis(control)
page.figure(
    fig,
    "colorado-state-fit",
    caption="**The state model, 2020.** The census above, and below it the transmission control that explains it.",
    alt="The hospital census peaks in April, slightly in July, and highest in early December. The fitted curve "
    "and the authors' both follow it, and their steps of transmission control nearly coincide from April on.",
)
page.glue("rmse", fit.rmse, ".0f")

# %% [markdown]
# The fit misses the census by {glue:text}`rmse` beds on a typical day (the root mean squared error). It
# never saw the authors' TC, and from mid-April on it arrives at nearly the same steps.
#
# ## The share detected

# %%
by_onset = inputs.state_cases_by_onset()[document.FIRST_DAY : complete_until]
by_report = inputs.reported_cases()[inputs.regions()].sum(axis=1)[document.FIRST_DAY :]
fig, (counts, share) = plt.subplots(2, sharex=True, figsize=(style.WIDTH, 5.4))
counts.fill_between(
    state.index,
    state["onsets"],
    color=style.ORANGE,
    alpha=0.35,
    lw=0,
    label="Infections, from the model",
)
counts.fill_between(
    by_onset.index, by_onset, color=style.VERMILION, lw=0, label="Cases, by date of onset"
)
counts.plot(
    study.weekly_mean(by_report),
    color=style.INK,
    linewidth=1.1,
    label="Cases, by date of report (7-day mean)",
)
counts.set(ylabel="People a day", ylim=(0, None))
counts.legend(loc="upper center")
share.plot(study.share_detected(by_onset, fit), color=style.VERMILION, label="By date of onset")
share.plot(
    study.share_detected(by_report, fit), color=style.INK, linewidth=1.1, label="By date of report"
)
share.hlines(
    0.4,
    pd.Timestamp("2020-06-01"),
    pd.Timestamp("2020-11-07"),
    style.GREY,
    "--",
    label="The document's 40%",
)
share.set(ylabel="Share detected, 7 days", ylim=(0, 0.55))
share.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
share.legend(loc="upper left")
style.month_axis(share)
page.figure(
    fig,
    "colorado-detected",
    caption="**Figure 3.** Estimated infections against reported cases in 2020, and the share detected. "
    "The document uses dates of onset to 7 November; the series that we found ends sooner, so we add dates of report.",
    alt="Estimated infections are several times the reported cases all year. The share detected rises from "
    "under 10% in mid-March to mostly between 20% and 35% from June, and reaches 40% only briefly.",
)


# %%
def detected(cases, first, last, frame=state):
    days = cases[first:last].index
    return cases[days].sum() / frame["onsets"][days].sum()


early, later = (
    detected(by_onset, "2020-03-01", "2020-04-30"),
    detected(by_onset, "2020-06-01", None),
)
with_authors_tc = detected(by_onset, "2020-06-01", None, authors)
# The delay in reporting is the shift that makes the two series of cases most nearly proportional.
ratios = {
    days: study.weekly_mean(by_report).shift(-days) / study.weekly_mean(by_onset)
    for days in range(15)
}
delay = min(ratios, key=lambda days: np.log(ratios[days]["2020-06-01":]).std())
reported_later = detected(by_report.shift(-delay), "2020-06-01", "2020-11-07")
page.glue("delay", delay)
page.glue("early", early, ".0%")
page.glue("later", later, ".0%")
page.glue("with_authors_tc", with_authors_tc, ".0%")
page.glue("reported_later", reported_later, ".0%")

# %% [markdown]
# Detection does rise in the summer, but it averages {glue:text}`later`. Our fit is not the cause, since the authors' own TC
# gives {glue:text}`with_authors_tc`. Nor is the shorter series. From June, reports trail onsets by about
# {glue:text}`delay` days, which is why the black line swings so much; dated back by that, they give
# {glue:text}`reported_later` up to 7 November. We could not find the source of the 40%. The document's figure
# stops six weeks before its date, so it may come from an earlier version of the model.
#
# ## Paper against book
#
# The last four rows are from the group's state report of 16 December 2020.

# %%
last = state.iloc[-1]
from_code = "Beta and the clinical values are from the authors' code; TC is fitted here."
page.claim("colorado.detected_early", 100 * early, "inferred", from_code)
page.claim(
    "colorado.detected_from_june",
    100 * later,
    "inferred",
    f"Cases by onset from 1 June to {by_onset.index[-1]:%d %B}, with the clinical values of the authors' code. "
    f"Their own TC gives {with_authors_tc:.0%}.",
)
page.claim(
    "colorado.state_re",
    last["re"],
    "inferred",
    f"Re by the document's formula, with the code's values. Its wording gives {fit.to_frame('text')['re'].iloc[-1]:.2f}.",
)
page.claim("colorado.state_infectious", round(last["prevalence"], -1), "inferred", from_code)
page.claim(
    "colorado.state_infected_to_date",
    100 * last["recovered_share"],
    "inferred",
    "Read as the share recovered, which the document defines, and for which the authors' own TC gives "
    f"{authors['recovered_share'].iloc[-1]:.1%}. Counting everyone ever infected gives {last['infected_share']:.1%}.",
)
page.claim("colorado.state_tc", 100 * fit.model.control[-1], "inferred", from_code)
page.claims_table()

# %% [markdown]
# ## What had to be assumed
#
# - **The state's $\beta$** is the 0.4793 a day of the authors' code. After March the census fixes only the
#   product $\beta(1 - \mathrm{TC})$, so $\beta$ sets the scale of TC and hardly touches the rest (exercise 1).
# - **The census** is the sum over regions until 7 April, and the hospitals' own daily count from 8 April,
#   when the authors changed to it. The second runs lower than the first, which makes the small step in April.
# - **The share who go to hospital** is taken as known. Every count of infections rests on it (exercise 2).
#
# ## Exercises
#
# **1.** Fit $\beta$ to the days before 27 March, as the regions do. What happens to the last TC and to $R_e$?

# %% tags=["solution"]
own = study.fit_state(census, clinical=fit.model.clinical, beta=None, seed=None)
for each in (fit, own):
    print(
        f"beta {each.model.beta:.3f}: TC {each.model.control[-1]:.1%}, Re {each.to_frame()['re'].iloc[-1]:.2f}"
    )

# %% [markdown]
# **2.** The regional models send more of the infected to hospital than the state model does. What share
# detected would their clinical values give?

# %% tags=["solution"]
regional = study.fit_state(census, clinical=document.clinical_values(), seed=None).to_frame()
print(
    f"From June: {detected(by_onset, '2020-06-01', None, regional):.0%}, against {later:.0%} with the state's values."
)
