# %% [markdown]
# # Can it forecast?
#
# **Would the model have predicted the census better than a rule of thumb?** Two weeks ahead its error is
# {glue:text}`document_14` beds on average, against {glue:text}`no_change_14` for "no change"; four weeks ahead it is
# {glue:text}`document_28` against {glue:text}`no_change_28`, which is clearly worse, and in small regions it seldom wins at either. Its account of the present holds
# up better, although it counts more past infections than blood tests found.
#
# ## A fair test
#
# A model with a free value for every fortnight can follow almost any past, so a good fit proves little.
# The {cite:t}`colorado2020` claim only to describe the present, but a forecast is the natural test of that description.
#
# On every second Monday from June to December 2020 we hide all later data, and forecast each unit's census in four ways.
#
# - **Document's fit:** kept up by its routine update, and run on with its last transmission control (TC).
# - **Fit to counts:** the method of {ref}`the last chapter <colorado-uncertainty>`, also with its last TC.
# - **No change:** the census stays as it is today.
# - **Trend:** a straight line through the logarithm of the last 14 days, carried on.
#
# The score is the mean absolute error, in beds. The state model, which scales the small regions' cases, is also
# fitted afresh on each date, and so is the share detected. No later day's data are used, but the fixed
# settings were chosen with hindsight; the end of the chapter lists them.

# %%
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.ticker import LogLocator, PercentFormatter

from epibook import page, style
from epibook.colorado import inputs, validation

page.begin(
    needs=[
        "colorado/hospital_census.mat",
        "colorado/state_hospital_census.csv",
        "colorado/county_cases.csv",
        "colorado/independent_estimates.csv",
        "colorado/seroprevalence.csv",
    ]
)

# %% tags=["parameters"]
first_origin = "2020-06-01"  # then every 14 days to 14 December
shown_unit = "Metro"

# %% tags=["show-input"]
census = inputs.hospital_census(until=None)
forecasts = validation.backtest(
    census,
    dict(inputs.table("table_a1").iterrows()),
    pd.date_range(first_origin, "2020-12-14", freq="14D"),
    state_census=inputs.state_census(),
    cases=inputs.reported_cases(),
)

# %%
names = {
    "document": "Document's fit",
    "book": "Fit to counts",
    "no change": "No change",
    "trend": "Trend",
}
colours = {
    "document": style.PAPER,
    "book": style.BOOK,
    "no change": style.GREY,
    "trend": style.GREEN,
}
errors = forecasts[list(names)].sub(forecasts["observed"], axis=0).abs()

fig, axes = plt.subplots(2, sharex=True, sharey=True, figsize=(style.WIDTH, 5.4))
for ax, (horizon, rows) in zip(
    axes, forecasts.query("unit == @shown_unit").groupby("horizon"), strict=True
):
    target = rows["origin"] + pd.Timedelta(days=horizon)
    ax.plot(
        census[shown_unit][first_origin:"2021-01-15"],
        color=style.OBSERVED,
        linewidth=1.2,
        label="Observed",
    )
    ax.vlines(
        target,
        rows["low"],
        rows["high"],
        style.SKY,
        linewidth=4,
        alpha=0.5,
        label="Its 90% interval",
    )
    for method, marker, nudge in (("book", "o", 0), ("document", "D", -2.5), ("trend", "x", 2.5)):
        beside = target + pd.Timedelta(days=nudge)
        ax.plot(
            beside, rows[method], marker, color=colours[method], markersize=4.5, label=names[method]
        )
    ax.set(title=f"{horizon} days ahead", yscale="log", ylabel="Patients (log scale)")
    ax.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
    ax.yaxis.set_major_formatter("{x:,.0f}")
    ax.yaxis.set_minor_formatter("")
style.month_axis(ax)
handles, labels = ax.get_legend_handles_labels()
fig.legend(
    [handles[i] for i in (0, 3, 2, 1, 4)],
    [labels[i] for i in (0, 3, 2, 1, 4)],
    loc="outside lower center",
    ncols=5,
)
page.figure(
    fig,
    "colorado-forecasts",
    caption=f"**Forecasts for {shown_unit},** each drawn at the day that it was for, June 2020 to January 2021.",
    alt="The forecasts track the census while it rises steadily in autumn, and overshoot after the peaks of July "
    "and December, far more at 28 days than at 14.",
)

# %% [markdown]
# The model does well while a trend lasts, and badly when it turns. It assumes that TC holds, but people and
# governments react to a rising census, so the largest misses are overshoots just after a peak.
#
# ## The scores

# %%
regional = forecasts["unit"].isin(inputs.regions())
overall = errors[regional].groupby(forecasts["horizon"]).mean()
inside = forecasts["observed"].between(forecasts["low"], forecasts["high"])
by_unit = errors.groupby([forecasts["horizon"], forecasts["unit"]], sort=False).mean()
for horizon, row in overall.iterrows():
    for method, value in row.items():
        page.glue(f"{method.replace(' ', '_')}_{horizon}", value, ".1f")
    scores = by_unit.loc[horizon]
    page.glue(
        f"beats_no_change_{horizon}",
        int((scores["document"] < scores["no change"]).sum()) or "none",
    )
    page.glue(f"beats_trend_{horizon}", int((scores["document"] < scores["trend"]).sum()))
    page.glue(f"inside_{horizon}", inside[forecasts["horizon"] == horizon].mean(), ".0%")
page.table(
    overall.rename(columns=names).rename_axis("Days ahead"),
    "Mean absolute error in beds, over the 11 regions and all dates.",
    ".1f",
)

order = census.loc["2020-06-01":"2020-12-14"].mean().sort_values().index
fig, axes = plt.subplots(1, 2, sharey=True, sharex=True, figsize=(style.WIDTH, 5.4))
for ax, horizon in zip(axes, overall.index, strict=True):
    scores = by_unit.loc[horizon].loc[order]
    ax.axvline(1, color=style.INK, linewidth=0.9)
    for method, marker in (("document", "D"), ("book", "o"), ("trend", "x")):
        ax.plot(
            scores[method] / scores["no change"],
            order,
            marker,
            color=colours[method],
            markersize=5,
            label=names[method],
        )
    ax.set(title=f"{horizon} days ahead", xscale="log", xlabel='Error over that of "no change"')
    ax.set_xticks([0.5, 1, 2, 4, 8, 16], ["½", "1", "2", "4", "8", "16"])
    ax.minorticks_off()
    ax.tick_params(axis="y", labelsize=9)
fig.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=3)
page.figure(
    fig,
    "colorado-skill",
    caption='**Each method against "no change",** from the most patients (top) to the fewest. Left of the line is better.',
    alt="At 14 days the models are left of the line in most large units and right of it in most small ones. At 28 days nearly every point is right of it.",
)

# %% [markdown]
# At 14 days the document's fit beats "no change" in {glue:text}`beats_no_change_14` of the 19 units, mostly the
# large ones, and beats the trend in {glue:text}`beats_trend_14`. At 28 days it beats "no change" in
# {glue:text}`beats_no_change_28` and the trend in {glue:text}`beats_trend_28`. The fit to counts is no cure, but it
# knows how little it knows: its 90% interval held the census {glue:text}`inside_14` of the time at 14 days and
# {glue:text}`inside_28` at 28.
#
# ## Two outside checks
#
# The census cannot check the parts of the model that it does not see. Two other sources can. Youyang Gu's
# covid19-projections.com estimated $R_e$ and infections from reported cases and tests. The US Centers for Disease
# Control and Prevention (CDC) tested leftover blood samples for antibodies.

# %%
state, other, blood = (
    inputs.stored_state_fit().to_frame(),
    inputs.independent_estimates(),
    inputs.seroprevalence(),
)
fig, (left, right) = plt.subplots(1, 2, figsize=(style.WIDTH, 3.6))
left.axhline(1, color=style.INK, linewidth=0.7)
for ax, column in ((left, "re"), (right, "infected_share")):
    ax.plot(state[column]["2020-04-01":], color=style.BOOK, label="State model")
    ax.plot(other[column]["2020-04-01":], color=style.ORANGE, label="covid19-projections.com")
    style.month_axis(ax, every=2)
right.errorbar(
    blood.index,
    blood["share"],
    [blood["share"] - blood["low"], blood["high"] - blood["share"]],
    fmt="o",
    color=style.OBSERVED,
    markersize=3.5,
    linewidth=1,
    label="Antibodies (CDC)",
)
left.set(ylabel="$R_e$", ylim=(0, None))
right.set(ylabel="Share ever infected", ylim=(0, None))
right.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
right.legend(loc="upper left")
page.figure(
    fig,
    "colorado-outside-checks",
    caption="**The state model against independent evidence, 2020.** The bars are the survey's confidence intervals.",
    alt="Left: the two estimates of Re rise and fall together, and the state model's swings more. Right: the state "
    "model's share infected is above the other model's and about twice the share with antibodies.",
)
pair = pd.concat([state["re"], other["re"]], axis=1, keys=["ours", "other"])["2020-04-01":].dropna()
lagged = state["infected_share"].shift(14).reindex(blood.index)
page.glue("re_correlation", pair["ours"].corr(pair["other"]), ".2f")
page.glue("same_side", ((pair["ours"] > 1) == (pair["other"] > 1)).mean(), ".0%")
page.glue("model_infected", lagged.iloc[-1], ".1%")
page.glue("antibodies", blood["share"].iloc[-1], ".1%")
page.glue("blood_ratio", (lagged / blood["share"]).median(), ".1f")

# %% [markdown]
# From April on, the two estimates of $R_e$ have a correlation of {glue:text}`re_correlation`, and lie on the same
# side of 1 on {glue:text}`same_side` of days. Ours swings further, perhaps because the model's nine infectious days
# make a long generation, which needs a larger $R_e$ for the same growth.
#
# Antibodies take about two weeks to appear, so we compare each survey with the model two weeks earlier. In
# mid-December {glue:text}`antibodies` of samples had them, where the model has {glue:text}`model_infected` infected.
# Over all rounds the model is {glue:text}`blood_ratio` times the survey at the median. Antibodies fade and
# tests miss some, so the survey is probably low. But the gap also suggests that the model assumes too many
# infections for each bed, which would explain its {ref}`low share detected <colorado-detected>` as well.
#
# ## Paper against book
#
# The document makes no forecast and no outside check, so this chapter has no claims. It adds both.
#
# ## What had to be assumed
#
# - **The data are the later edition.** We hide later *days*, but cannot undo later *corrections*. Real forecasts
#   would have started from a less complete census, and probably done worse.
# - **The clinical values** and the state's $\beta$ are from the authors' code of December 2020 or later. A forecaster in June
#   would not have known them, nor that stays had shortened in May.
# - **Our own settings,** the delay in reporting and the strength with which the fit to counts smooths TC, are the same
#   on every date. The smoothing was tuned on made-up epidemics modelled on the whole year. The two rules of
#   thumb have no such help.
# - **The forecast's interval** lets log transmission move by about 0.3 in each coming fortnight. That figure is
#   itself taken from Colorado in 2020, so its coverage here is not a fully independent test.
# - **The overall score** leaves out the eight counties, which would count the same patients twice. It is in beds,
#   so large regions and the autumn wave weigh most. By relative error, the document's fit loses to "no change"
#   at 14 days too (exercise 1).
#
# ## Exercises
#
# **1.** Score by relative error instead, as the mean of $|\ln(1 + \text{forecast}) - \ln(1 + \text{observed})|$.
# Does the ranking change?

# %% tags=["solution"]
relative = np.log1p(forecasts[list(names)]).sub(np.log1p(forecasts["observed"]), axis=0).abs()
page.table(
    relative[regional]
    .groupby(forecasts["horizon"])
    .mean()
    .rename(columns=names)
    .rename_axis("Days ahead"),
    "Mean absolute error of the logarithm.",
)

# %% [markdown]
# **2.** Averaging different forecasts often beats each of them. Try the geometric mean of the fit to counts and "no change".

# %% tags=["solution"]
blend = (np.sqrt(forecasts["book"] * forecasts["no change"]) - forecasts["observed"]).abs()
for horizon, value in blend[regional].groupby(forecasts["horizon"]).mean().items():
    print(
        f"{horizon} days: {value:.1f} beds, against {overall.loc[horizon].min():.1f} for the best single method"
    )
