# %% [markdown]
# # Prevalence, immunity and choices
#
# **How many people were infectious, and how many had recovered, by 14 December 2020?** In Metro, one in
# {glue:text}`metro_one_in` was infectious and {glue:text}`metro_recovered` had recovered; across the units our
# prevalence is {glue:text}`prevalence_excess` above the authors' at the median. Of the choices that the document leaves
# open, the clinical values move these counts most, by about {glue:text}`most_moved`, and the dates of the periods move $R_e$ most.
#
# ## Three numbers from one fit
#
# Once a unit's model follows its census, the {cite:t}`colorado2020` read three things from it.
#
# - **Prevalence** is the number of people infectious on the day, $\sum_i (I_i + A_i)$.
# - **The share recovered** is the number whose infection is over, divided by the population. The model has no
#   deaths and no loss of immunity, so this is also the share immune.
# - **$R_e$** is new cases over the infections that were ending a few days earlier; see {ref}`colorado-regions`.
#
# $R_e$ depends on the *shape* of the census: how fast it grows. The other two depend on its *level*, and so on
# the assumed number of infections behind each bed.

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.colors import CenteredNorm, Normalize

from epibook import page, style
from epibook.colorado import document, figures, inputs, study

page.begin(
    needs=[
        "colorado/hospital_census.mat",
        "colorado/county_cases.csv",
        "colorado/authors_regional_parameters.csv",
    ]
)

# %% tags=["parameters"]
latent_days = 4.0  # 4 in the authors' code, 4.2 in the document
boundaries = "code"  # of the periods: "code", "text" or "shifted"
clinical = "shorter stays"  # or "constant stays", or "state"
reading = "formula"  # of Re: "formula", "text" or "instantaneous"

# %%
census = inputs.hospital_census()
infections = study.scaled_cases(inputs.reported_cases(), inputs.stored_state_fit())


def fit_all(latent_days=latent_days, boundaries=boundaries, clinical=clinical):
    values = document.clinical_values(clinical, latent_days)
    return study.fit_units(census, infections, clinical=values, boundaries=boundaries, seed=None)


fits = fit_all()
frames = {unit: fit.to_frame(reading) for unit, fit in fits.items()}
last = study.last_day(fits, reading)
report = inputs.table("report_14_december")

# %% [markdown]
# ## Through the year

# %%
fig, axes = figures.panels(fits, "Share of the population infectious, %")
for unit, ax in axes.items():
    ax.fill_between(
        frames[unit].index,
        100 * frames[unit]["prevalence"] / fits[unit].model.size,
        color=style.BOOK,
        lw=0,
        label="This book",
    )
    ax.plot(
        document.LAST_DAY,
        report["infectious_per_100k"][unit] / 1000,
        "D",
        color=style.PAPER,
        markersize=4,
        label="Authors' report",
    )
figures.corner_legend(fig, ax)
page.figure(
    fig,
    "colorado-prevalence",
    caption="**Prevalence in the 19 units, 2020.** The diamond is the authors' value for 14 December.",
    alt="Nineteen small area charts. Most show a spring wave and a larger one in November. The autumn wave is "
    "highest in East Central, South Central and Southeast.",
)

# %%
fig, axes = figures.panels(fits, "Share of the population recovered, %")
for unit, ax in axes.items():
    ax.plot(100 * frames[unit]["recovered_share"], color=style.BOOK, label="This book")
    ax.plot(
        document.LAST_DAY,
        report["infected_percent"][unit],
        "D",
        color=style.PAPER,
        markersize=4,
        label="Authors' report",
    )
figures.corner_legend(fig, ax)
page.figure(
    fig,
    "colorado-recovered",
    caption='**The share recovered in the 19 units, 2020.** The diamond is the authors\' "infected to date", '
    "which in {ref}`their state model <colorado-state>` matches the share recovered.",
    alt="Nineteen rising curves. East Central, Adams, Southeast and Denver end highest; most others end between 5% and 25%.",
)

# %%
fig, axes = figures.panels([unit for unit in fits if unit not in inputs.regions()], "$R_e$")
for unit, ax in axes.items():
    ax.axhline(1, color=style.INK, linewidth=0.7)
    ax.plot(frames[unit]["re"], color=style.BOOK, linewidth=1.4)
    ax.plot(document.LAST_DAY, report["re"][unit], "D", color=style.PAPER, markersize=4)
    ax.set(ylim=(0, 4), yticks=range(5))
page.figure(
    fig,
    "colorado-re-by-county",
    caption="**Re in the eight counties, 2020,** with the authors' last value as a diamond. "
    "{ref}`The first chapter <colorado-re-by-region>` has the 11 regions.",
    alt="Eight small line charts of Re. All are above 1 in October and below 1 on 14 December.",
)

# %% [markdown]
# ## On the last day

# %%
fig, axes = plt.subplots(1, 3, figsize=(style.WIDTH, 2.7))
figures.region_map(
    axes[0], last["re"], "$R_e$", ".1f", CenteredNorm(1, 0.8), style.DIVERGING, names=False
)
figures.region_map(
    axes[1],
    last["infectious_per_100k"] / 1000,
    "Infectious, %",
    ".1f",
    Normalize(0, 8),
    style.SEQUENTIAL,
    names=False,
)
figures.region_map(
    axes[2],
    last["recovered_percent"],
    "Recovered, %",
    ".0f",
    Normalize(0, 50),
    style.SEQUENTIAL,
    names=False,
)
page.figure(
    fig,
    "colorado-last-day-maps",
    caption="**The regions on 14 December 2020.** {ref}`The large map <colorado-re-map>` names them.",
    alt="Three maps of Colorado. Re is below 1 everywhere; prevalence and the share recovered are highest "
    "on the eastern and southern plains.",
)
both = {
    "Re": last["re"],
    "Re, report": report["re"],
    "Infectious per 100,000": last["infectious_per_100k"].round(-1),
    "Infectious, report": report["infectious_per_100k"],
    "Recovered, %": last["recovered_percent"],
    "Infected to date, report, %": report["infected_percent"],
}
formats = dict(zip(both, [".2f", ".1f", ",.0f", ",.0f", ".1f", ".1f"], strict=True))
page.table(
    pd.DataFrame(both, last.index).rename_axis("Unit"),
    "14 December 2020: this book, and the authors' regional report.",
    formats,
)
page.glue("metro_one_in", 1e5 / last["infectious_per_100k"]["Metro"], ".0f")
page.glue("metro_recovered", last["recovered_percent"]["Metro"] / 100, ".0%")

# %% [markdown]
# East Central stands out, with a larger share recovered than Denver. That is hard to believe of four thinly
# settled counties. Patients are assigned to regions by postcode, and in so small a region a few placed wrongly would count for much.
#
# ## Paper against book
#
# The claims about $R_e$ are scored in {ref}`colorado-regions`. This chapter adds the report's other two
# columns, and the authors' TC.

# %%
fig, axes = plt.subplots(1, 3, figsize=(style.WIDTH, 3.4))
figures.against(axes[0], report["re"], last["re"], infections, 1.4)
figures.against(
    axes[1],
    report["infectious_per_100k"] / 1000,
    last["infectious_per_100k"] / 1000,
    infections,
    6.5,
)
figures.against(axes[2], report["infected_percent"], last["recovered_percent"], infections, 45)
for ax, title in zip(axes, ["$R_e$", "Infectious, %", "Recovered, %"], strict=True):
    ax.set(title=title, xlabel="Authors' report")
axes[0].set_ylabel("This book")
fig.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=2)
page.figure(
    fig,
    "colorado-against-report",
    caption="**The 19 units on 14 December 2020,** against the authors' report. Points on the line agree.",
    alt="Three scatter plots. Re scatters about the line of equality; prevalence and the share recovered lie mostly above it.",
)
ratio = last["infectious_per_100k"] / report["infectious_per_100k"]
page.glue("prevalence_excess", ratio.median() - 1, ".0%")
page.glue(
    "recovered_excess", (last["recovered_percent"] / report["infected_percent"]).median() - 1, ".0%"
)

stored = inputs.stored_fits()
published = {
    unit: replace(fit, model=inputs.authors_model(fit.model, unit)) for unit, fit in stored.items()
}
their_ratio = study.last_day(published)["infectious_per_100k"] / report["infectious_per_100k"]
page.glue("their_excess", their_ratio.median() - 1, ".0%")

# %% [markdown]
# Our prevalence is {glue:text}`prevalence_excess` higher at the median, and our share recovered
# {glue:text}`recovered_excess`. The likely cause is the data: our census is the edition of March 2021, after
# late reports had come in. The authors' own TC of early 2021 also gives a prevalence
# {glue:text}`their_excess` above their December report. The report has an oddity of its own, too: it puts more
# infections in El Paso than in Central, which contains it (exercise 2).

# %%
fig, axes = figures.panels(
    ["Metro", "Denver", "Northeast", "Northwest", "Broomfield", "Southwest"],
    r"Transmission, $\beta\,(1 - \mathrm{TC})$, per day",
    columns=3,
)
for unit, ax in axes.items():
    for name, colour, line, fit in (
        ("Authors", style.PAPER, "--", published[unit]),
        ("This book", style.BOOK, "-", fits[unit]),
    ):
        steps = [fit.model.beta * (1 - tc) for tc in (*fit.model.control, fit.model.control[-1])]
        ax.step(
            [fit.first_day, *fit.model.changes, fit.last_day],
            steps,
            line,
            where="post",
            color=colour,
            linewidth=1.2,
            label=name,
        )
axes["Metro"].legend(loc="upper right", fontsize=8)
page.figure(
    fig,
    "colorado-against-tc",
    caption="**Our TC against the authors', 2020,** in three large units (top) and three small ones. Each side's TC "
    "is relative to its own $\\beta$, so we draw the transmission that it leaves.",
    alt="Six step charts. In Metro, Denver and Northeast the two sets of steps nearly coincide. In the three small units they differ widely.",
)

# %% [markdown]
# ## What had to be assumed
#
# Four things are ambiguous in the document, or differ between it and its code. We change one at a time, fit all
# 19 units again, and see how far the last day's results move.
#
# - **Latent period:** the code's 4 days, or the document's 4.2.
# - **Periods:** the code's, the text's (no control before 1 March, then plain fortnights), or the code's a week earlier.
# - **Clinical values:** stays that shorten on 1 May, the regional script's constant stays, or the state model's values.
# - **Reading of $R_e$:** the formula (a lag of $\alpha + 1$ days), the text (a lag of 3 days and a 4-day mean), or
#   the model's instantaneous value.

# %%
variants = {
    "Latent period 4.2 days": study.last_day(fit_all(latent_days=4.2), reading),
    "Periods as in the text": study.last_day(fit_all(boundaries="text"), reading),
    "Periods a week earlier": study.last_day(fit_all(boundaries="shifted"), reading),
    "Constant stays": study.last_day(fit_all(clinical="constant stays"), reading),
    "State's clinical values": study.last_day(fit_all(clinical="state"), reading),
    "Re as in the text": study.last_day(fits, "text"),
    "Instantaneous Re": study.last_day(fits, "instantaneous"),
}
moves = pd.concat({name: 100 * (variant / last - 1) for name, variant in variants.items()})
large = census.iloc[-1] > 100

fig, axes = plt.subplots(1, 3, sharey=True, figsize=(style.WIDTH, 4))
for ax, column, title in zip(axes, last, ["$R_e$", "Prevalence", "Share recovered"], strict=True):
    ax.axvline(0, color=style.INK, linewidth=0.7)
    for row, name in enumerate(variants):
        move = moves.loc[name, column].round(1)
        ax.scatter(move[large], [row - 0.14] * large.sum(), 16, style.BOOK, alpha=0.7, lw=0)
        ax.scatter(move[~large], [row + 0.14] * (~large).sum(), 16, style.ORANGE, alpha=0.7, lw=0)
    ax.set(title=title, xlabel="Change, %")
axes[0].set_yticks(range(len(variants)), variants, fontsize=9)
axes[0].invert_yaxis()
fig.legend(
    axes[0].collections[:2],
    ["Units with over 100 patients", "Smaller units"],
    loc="outside lower center",
    ncols=2,
)
page.figure(
    fig,
    "colorado-options",
    caption="**How much each choice moves the results** for 14 December 2020. Each dot is a unit.",
    alt="Dot plots for seven alternative choices. The latent period changes almost nothing. Shifting the periods "
    "moves Re most, and the clinical values move prevalence and the share recovered most.",
)
typical = (
    moves[large[moves.index.get_level_values(1)].to_numpy()].abs().groupby(level=0).median() / 100
)
page.glue("most_moved", typical.loc["Constant stays", "infectious_per_100k"], ".0%")
page.glue("state_move", typical.loc["State's clinical values", "infectious_per_100k"], ".0%")
page.glue("latent_move", typical.loc["Latent period 4.2 days"].max(), ".1%")
page.glue("shift_move", typical.loc["Periods a week earlier", "re"], ".0%")
page.glue("text_move", typical.loc["Re as in the text", "re"], ".0%")

# %% [markdown]
# Take the median of the large units. The latent period moves nothing by more than {glue:text}`latent_move`. The
# text's reading moves $R_e$ by {glue:text}`text_move`, and starting the fortnights a week earlier moves it by
# {glue:text}`shift_move`, although that choice is quite arbitrary: a shorter last
# period sees only the latest turn of the census. The clinical values move prevalence by
# {glue:text}`most_moved` for constant stays and {glue:text}`state_move` for the state's values.
#
# ## Exercises
#
# **1.** The 11 regions cover the state. Add up their infectious people, and compare with the state model.

# %% tags=["solution"]
total = sum(frames[region]["prevalence"].iloc[-1] for region in inputs.regions())
whole = inputs.stored_state_fit().to_frame()["prevalence"].iloc[-1]
print(f"The regions give {round(total, -2):,.0f} and the state model {round(whole, -2):,.0f}.")
print("They use different censuses and clinical values, so they need not agree.")

# %% [markdown]
# **2.** El Paso is part of Central. Turn the report's shares infected into people. Do our own fits pass this test?

# %% tags=["solution"]
people = inputs.table("table_1")["population"] / 100
for name, share in {
    "Report": report["infected_percent"],
    "This book": last["recovered_percent"],
}.items():
    count = (share * people).round(-2)
    print(f"{name}: Central {count['Central']:,.0f}, of which El Paso {count['El Paso']:,.0f}")
print("Separate fits need not add up, and ours leave almost nobody for Central's other counties.")
