"""The book's own fit, which treats a census as counts of patients who stay for days.

It minimises a sum of squares with two kinds of row. Census rows are residuals scaled by their
variance and freed of their day-to-day correlation. Soft rows say what is expected where the
census says little: chiefly, that transmission seldom changes much from one period to the next.
The curvature at the minimum gives the intervals.
"""

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.linalg import cho_factor, cho_solve

from epibook.colorado.fit import Fit, Noise, days_of, fortnights, rmse, tidy_control
from epibook.colorado.model import Solver, Trajectory
from epibook.colorado.optimise import Residuals, levenberg_marquardt, linearise
from epibook.colorado.parameters import MAX_CONTROL, Clinical, Model, Start

LEAD_IN_DAYS = 7  # the model starts this long before the data, since Re looks back
CASE_DELAY_DAYS = 7  # from becoming infectious to being reported
FEWEST_WEEKLY_CASES = 5
VARIANCE_FLOOR = 0.5  # beds; keeps one patient in an empty hospital from ruling the fit
PERSISTENCES = (0.0, 0.3, 0.5, 0.65, 0.75, 0.8, 0.85, 0.9, 0.95)

# Usual sizes of the soft rows, all on a log scale. Their tails are heavy (Student's t), so that
# a lockdown or a jump in testing is not smoothed away.
TRANSMISSION_STEP = 0.3  # from one period to the next
DETECTION_STEP = 0.15  # in the share of infections reported, from one week to the next
FIRST_RE = 2.0  # about 1
FIRST_CENSUS = 0.7  # about its steady ratio to the number infectious
DEGREES_OF_FREEDOM = 4


class Problem:
    """One region's sum of squares.

    Its parameters are logarithms: of 1 - TC in each period, then of the numbers infectious and in
    hospital at the start.
    """

    def __init__(self, model: Model, census: pd.Series, cases: pd.Series | None) -> None:
        self.model, self.solver = model, Solver(model)
        self.days, self.observed = days_of(model, census), census.to_numpy()
        self.case_days, self.weeks, self.weekly_cases = self._weeks(cases)
        periods, room = len(model.control), model.size - model.start.recovered
        # The exposed start in their steady ratio to the infectious, and settle in the lead-in.
        self.exposed_ratio = model.clinical.latent_days / model.clinical.infectious_days
        most = 0.4 * room
        self.low = np.log([*[1 - MAX_CONTROL] * periods, 1e-6, 1e-9])
        self.high = np.log([*[1.0] * periods, most / (1 + self.exposed_ratio), most])
        case_variance = 1 / self.weekly_cases[1:] + 1 / self.weekly_cases[:-1]
        self.usual = np.concatenate(
            [
                [*[TRANSMISSION_STEP] * (periods - 1), FIRST_RE, FIRST_CENSUS],
                np.sqrt(DETECTION_STEP**2 + case_variance),
            ]
        )

    def _weeks(self, cases: pd.Series | None) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The days of onset behind the reported cases, where each week begins, and its total."""
        if cases is None:
            return np.empty(0, int), np.empty(0, int), np.empty(0)
        days, counts = days_of(self.model, cases), cases.to_numpy()
        inside = (days >= CASE_DELAY_DAYS) & (days <= self.days[-1])
        days, counts = days[inside], counts[inside]
        week = (self.days[-1] - days) // 7
        enough = np.bincount(week, counts)[week] >= FEWEST_WEEKLY_CASES
        firsts = np.flatnonzero(np.diff(week[enough], prepend=-1))
        return days[enough] - CASE_DELAY_DAYS, firsts, np.add.reduceat(counts[enough], firsts)

    def parameters(self) -> np.ndarray:
        """The model's own values as a point."""
        start = self.model.start
        values = [*(1 - np.array(self.model.control)), start.infectious, start.hospitalized]
        return np.log(np.maximum(values, np.exp(self.low)))

    def fitted(self, x: np.ndarray) -> Model:
        infectious = np.exp(x[-2])
        people = (self.exposed_ratio * infectious, infectious, np.exp(x[-1]))
        exposed, infectious, beds = (float(f"{value:.7g}") for value in people)
        start = replace(self.model.start, exposed=exposed, infectious=infectious, hospitalized=beds)
        return replace(self.model, start=start, control=tidy_control(1 - np.exp(x[:-2])))

    def solve(self, x: np.ndarray, days: int) -> Trajectory:
        values = np.exp(x)
        infected = (self.exposed_ratio * values[-2], values[-2], values[-1])
        return self.solver.run(days, self.model.beta * values[:-2], infected)

    def rows(self, x: np.ndarray) -> np.ndarray:
        """The model's census on the days observed, and then the soft rows before scaling."""
        solved = self.solve(x, self.days[-1])
        susceptible = 1 - self.model.start.recovered / self.model.size
        first_re = self.model.beta * self.solver.reproduction_per_beta * susceptible
        rows = [
            solved.hospitalized[self.days],
            x[1:-2] - x[:-3],
            x[:1] + np.log(first_re),
            x[-1:] - x[-2] - np.log(self.solver.beds_per_infectious(0)),
        ]
        if len(self.weeks):
            # Only changes from week to week are compared, so the share detected drops out.
            onsets = np.add.reduceat(solved.onsets[self.case_days], self.weeks) + 1e-12
            rows.append(np.diff(np.log(onsets / self.weekly_cases[:, None]), axis=0))
        return np.concatenate(rows)

    def rough_residuals(self, x: np.ndarray) -> np.ndarray:
        """Residuals on a log scale, where the problem is nearly linear from any start."""
        census, soft = np.split(self.rows(x), [len(self.days)])
        ratio = (census + 1) / (self.observed[:, None] + 1)
        spread = np.sqrt(1 / (self.observed[:, None] + 1) + 0.1**2)
        return np.concatenate([np.log(ratio) / spread, soft / self.usual[:, None]])


class Weighting:
    """Turns a problem's rows into independent residuals of unit variance, about one point."""

    def __init__(self, problem: Problem, rows: np.ndarray, noise: Noise) -> None:
        self.count = len(problem.days)
        census, soft = rows[: self.count], rows[self.count :]
        self.target = np.concatenate([problem.observed, np.zeros_like(soft)])[:, None]
        spread = (DEGREES_OF_FREEDOM * problem.usual**2 + soft**2) / (DEGREES_OF_FREEDOM + 1)
        variance = np.concatenate([noise.dispersion * (census + VARIANCE_FLOOR), spread])
        self.scale = 1 / np.sqrt(variance)[:, None]
        self.carried = noise.persistence ** np.diff(problem.days)[:, None]
        self.fresh = np.sqrt(1 - self.carried**2)

    def whiten(self, errors: np.ndarray) -> np.ndarray:
        scaled, count = errors * self.scale, self.count
        scaled[1:count] = (scaled[1:count] - self.carried * scaled[: count - 1]) / self.fresh
        return scaled

    def residuals(self, rows: np.ndarray) -> np.ndarray:
        return self.whiten(rows - self.target)


def estimate_noise(problem: Problem, x: np.ndarray) -> Noise:
    """The noise of highest marginal likelihood, with the model taken as linear about ``x``.

    The plain residuals would mislead, because a fit with a value for each fortnight has already
    absorbed the slow part of the noise.
    """
    rows, jacobian = linearise(problem.rows, x)
    count, scored = len(problem.days), []
    for persistence in PERSISTENCES:
        weighting = Weighting(problem, rows, Noise(1.0, persistence))
        both = np.hstack([weighting.whiten(jacobian), weighting.residuals(rows[:, None])])
        census, soft = both[:count].T @ both[:count], both[count:].T @ both[count:]
        dispersion = max(1.0, census[-1, -1] / count)
        for _ in range(3):
            used, total = dispersion, census / dispersion + soft
            factor = cho_factor(total[:-1, :-1], check_finite=False)
            inverse = cho_solve(factor, np.eye(len(x)), check_finite=False)
            step = np.append(-inverse @ total[:-1, -1], 1)
            absorbed = np.sum(inverse * census[:-1, :-1]) / used
            dispersion = max(1.0, step @ census @ step / max(count - absorbed, 1))
        determinants = np.log(factor[0].diagonal()).sum() + np.log(weighting.fresh).sum()
        score = step @ total @ step + count * np.log(used) + 2 * determinants
        scored.append((score, float(f"{used:.4g}"), persistence))
    return Noise(*min(scored)[1:])


def first_guess(
    census: pd.Series, population: tuple[float, ...], beta: float, clinical: Clinical, immune: float
) -> Model:
    """A steady epidemic at the level of the first weeks' census."""
    first_day, last_day = census.index[0].date(), census.index[-1].date()
    start = Start(first_day - dt.timedelta(LEAD_IN_DAYS), recovered=immune * sum(population))
    solver = Solver(Model(population, beta, start, clinical=clinical))
    beds = min(census.iloc[:3].mean() + 0.1, 1e-3 * sum(population) * (1 - immune))
    infectious = min(beds / solver.beds_per_infectious(0), 100 * beds)
    steady = 1 - 1 / (beta * solver.reproduction_per_beta * (1 - immune))
    changes = fortnights(first_day, last_day)
    control = tidy_control(np.full(len(changes) + 1, steady))
    start = replace(start, infectious=infectious, hospitalized=beds)
    return Model(population, beta, start, control, changes, clinical)


def fit_counts(
    model: Model,
    census: pd.Series,
    cases: pd.Series | None = None,
    held: int = 0,
    noise: Noise | None = None,
) -> Fit:
    """Fit from ``model`` on. With ``held`` periods, those and the starting state are kept."""
    problem = Problem(model, census, cases)
    x = problem.parameters()
    free = slice(held, -2) if held else slice(None)

    def descend(residuals: Residuals, tolerance: float) -> None:
        def of_free(values: np.ndarray) -> np.ndarray:
            points = np.repeat(x[:, None], values.shape[1], axis=1)
            points[free] = values
            return residuals(points)

        bounds = problem.low[free], problem.high[free]
        x[free] = levenberg_marquardt(of_free, x[free], *bounds, tolerance, max_steps=60)

    def descend_weighted(noise: Noise, tolerance: float) -> None:
        weighting = Weighting(problem, problem.rows(x[:, None])[:, 0], noise)
        descend(lambda points: weighting.residuals(problem.rows(points)), tolerance)

    descend(problem.rough_residuals, 1e-3)
    # The weights come from the model, so each fit improves the weights of the next.
    for tolerance in (1e-4, 1e-7):
        found = noise or estimate_noise(problem, x)
        descend_weighted(found, tolerance)
    fitted = replace(problem.fitted(x), start=model.start) if held else problem.fitted(x)
    days = census.index[0].date(), census.index[-1].date()
    return Fit(fitted, *days, round(rmse(fitted, census), 4), found)
