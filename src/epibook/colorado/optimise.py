"""The two stages of a least-squares fit within bounds."""

from collections.abc import Callable

import numpy as np
from scipy.linalg.lapack import dposv

# Takes a column for each set of parameters, and returns a column of residuals for each.
Residuals = Callable[[np.ndarray], np.ndarray]

NUDGE = 1e-7
LANES = 8  # whole vectors of parameter sets are solved faster than a ragged few
TRIALS_PER_PARAMETER = 250


def linearise(function: Residuals, x: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The value at ``x`` and its Jacobian, by forward differences solved side by side."""
    columns = LANES * (len(x) // LANES + 1)
    values = function(x[:, None] + NUDGE * np.eye(len(x), columns, 1))
    return values[:, 0], (values[:, 1 : len(x) + 1] - values[:, :1]) / NUDGE


def cost(residuals: Residuals, x: np.ndarray) -> float:
    """The sum of squares."""
    values = residuals(x[:, None])[:, 0]
    return float(values @ values)


def random_search(residuals: Residuals, low: np.ndarray, high: np.ndarray, seed: int) -> np.ndarray:
    """The best point found by Price's controlled random search (NLopt's CRS2)."""
    import nlopt

    search = nlopt.opt(nlopt.GN_CRS2_LM, len(low))
    search.set_min_objective(lambda x, _: cost(residuals, x))
    search.set_lower_bounds(low)
    search.set_upper_bounds(high)
    search.set_maxeval(TRIALS_PER_PARAMETER * len(low))
    nlopt.srand(seed)
    return search.optimize((low + high) / 2)


def levenberg_marquardt(
    residuals: Residuals,
    x: np.ndarray,
    low: np.ndarray,
    high: np.ndarray,
    tolerance: float = 1e-10,
    max_steps: int = 300,
    longest: float = np.inf,
) -> np.ndarray:
    """Descend from ``x`` until a step lowers the cost by less than ``tolerance`` of itself.

    No step moves a parameter by more than ``longest``.
    SciPy's version takes no bounds, and asks for the Jacobian's columns one at a time.
    """
    x, damping, scale = np.clip(x, low, high), 1e-4, np.full(len(x), 1e-12)
    for _ in range(max_steps):
        values, jacobian = linearise(residuals, x)
        before, gradient, curvature = values @ values, values @ jacobian, jacobian.T @ jacobian
        scale = np.maximum(scale / 2, curvature.diagonal() + 1e-12)
        least, most = np.maximum(low - x, -longest), np.minimum(high - x, longest)
        while True:
            damped = curvature + np.diag(damping * scale)
            step = _bounded_step(damped, gradient, least, most)
            trial = np.clip(x + step, low, high)
            if (after := cost(residuals, trial)) < before:
                break
            damping *= 8
            if damping > 1e8:
                return x
        x, gain = trial, before - after
        expected = -step @ (2 * gradient + curvature @ step)
        damping *= 0.1 if gain > 0.75 * expected else 1.0 if gain > 0.25 * expected else 4.0
        damping = max(damping, 1e-15)
        if gain <= tolerance * before:
            break
    return x


def _bounded_step(
    curvature: np.ndarray, gradient: np.ndarray, least: np.ndarray, most: np.ndarray
) -> np.ndarray:
    """The quadratic's minimum, after holding each parameter that runs into a bound there."""
    step = np.zeros_like(gradient)
    free = ~(((least >= 0) & (gradient > 0)) | ((most <= 0) & (gradient < 0)))
    while free.any():
        pull = (gradient + curvature @ step)[free]
        _, solution, failed = dposv(curvature[free][:, free], -pull)
        if failed:
            break
        move = np.zeros_like(step)
        move[free] = solution
        room = np.where(move > 0, most, least) - step
        reach = np.divide(room, move, out=np.ones_like(move), where=np.abs(move) > np.abs(room))
        first = reach.argmin()
        if reach[first] >= 1:
            return step + move
        step += reach[first] * move
        step[first] = most[first] if move[first] > 0 else least[first]
        free[first] = False
    return step
