import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import lsq_linear

from epibook.colorado.optimise import cost, levenberg_marquardt, random_search


@given(st.integers(0, 1000))
def test_descent_finds_the_bounded_minimum_that_scipy_does(seed):
    rng = np.random.default_rng(seed)
    matrix, target = rng.normal(size=(30, 8)).cumsum(axis=1), 5 * rng.normal(size=(30, 1))
    found = levenberg_marquardt(lambda x: matrix @ x - target, np.zeros(8), np.zeros(8), np.ones(8))
    assert np.allclose(found, lsq_linear(matrix, target[:, 0], (0, 1), "bvls").x, atol=1e-4)


def test_the_random_search_escapes_a_minimum_that_traps_the_descent():
    def residuals(x):
        return np.concatenate([np.sin(3 * (x - 2)), 0.3 * (x - 2)])

    low, high = np.full(2, -3.0), np.full(2, 3.0)
    assert cost(residuals, levenberg_marquardt(residuals, np.zeros(2), low, high)) > 0.1
    best = random_search(residuals, low, high, seed=0)
    assert (best == random_search(residuals, low, high, seed=0)).all()
    assert np.allclose(levenberg_marquardt(residuals, best, low, high), 2)
