"""The Guadalajara model written straight from the paper: dense matrices and SciPy's solver."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.spatial.distance import cdist


def divide(top, bottom):
    return np.divide(top, bottom, out=np.zeros(np.shape(top)), where=bottom > 0)


def sector_matrices(city):
    """Eq 5: P[c, j, k], each row scaled to the zone's trip rate."""
    r, g = cdist(city.positions_km, city.positions_km), city.gravity
    matrices = []
    for c in range(5):
        pull = city.attraction[:, c] * (g.offset_km + r) ** -g.exponent * np.exp(-r / g.reach_km)
        matrices.append(city.trip_rates[:, [c]] * divide(pull, pull.sum(axis=1, keepdims=True)))
    return np.array(matrices)


def visitors(y, P, p):
    """Eq 8."""
    S, E1, E2, A, In, Is, H, R, _ = y
    return (S + E1 + E2 + A + p.symptomatic_mobility * (In + Is) + R + p.isolated_mobility * H) @ P


def slope(y, P, n, masks, p):
    S, E1, E2, A, In, Is, H, _, _ = y
    k1, k2, alpha = 1 / p.latent_days, 1 / p.presymptomatic_days, 1 / p.days_to_isolation
    g1, g2 = 1 / p.illness_days, 1 / p.isolation_days
    rho_a, rho_s = p.asymptomatic_share, p.isolated_share
    qE, qA = p.presymptomatic_infectiousness, p.asymptomatic_infectiousness
    qH, cI, cH = p.isolated_infectiousness, p.symptomatic_mobility, p.isolated_mobility
    delta = g2 * p.fatality / (rho_s * (1 - rho_a) - (0 if p.printed_death_rate else p.fatality))

    phi = qE * E2 + qA * A + Is + In + qH * H
    psi = (qE * E2 + qA * A + cI * In + cI * Is + cH * qH * H) @ P
    force = p.residential_transmission * divide(phi, n)
    force = force + (1 - masks) * p.remote_transmission * (P @ divide(psi, visitors(y, P, p)))
    return np.array(
        [
            -force * S,
            force * S - k1 * E1,
            k1 * E1 - k2 * E2,
            rho_a * k2 * E2 - g1 * A,
            (1 - rho_a) * (1 - rho_s) * k2 * E2 - g1 * In,
            (1 - rho_a) * rho_s * k2 * E2 - alpha * Is,
            alpha * Is - (g2 + delta) * H,
            g1 * (A + In) + g2 * H,
            delta * H,
        ]
    )


def solve(city, scenario):
    """People by day, compartment and zone. ``scenario.exposed`` must be given by zone."""
    matrices, n, p = sector_matrices(city), city.residents, scenario.parameters
    y = np.zeros((9, len(n)))
    y[0], y[1] = n - scenario.exposed, scenario.exposed
    history = [y]

    def flat_slope(_, flat, *rest):
        return slope(flat.reshape(9, -1), *rest).ravel()

    for day in range(scenario.days):
        p = scenario.changes.get(day, p)
        P = sum(a * matrix for a, matrix in zip(scenario.activity[day], matrices, strict=True))
        y = y.copy()
        y[0] -= scenario.imports[day] * n / n.sum()
        y[1] += scenario.imports[day] * n / n.sum()
        given = (P, n, scenario.masks[day], p)
        run = solve_ivp(flat_slope, (0, 1), y.ravel(), "DOP853", args=given, rtol=1e-9, atol=1e-9)
        y = run.y[:, -1].reshape(9, -1)
        history.append(y)
    return np.array(history)


def rt(city, y, activity, masks, p):
    """Eqs 3, 9 and 10: an array of (residential and five sectors) by zones."""
    rho_a, rho_s, qH = p.asymptomatic_share, p.isolated_share, p.isolated_infectiousness
    cI, cH = p.symptomatic_mobility, p.isolated_mobility
    mild = p.presymptomatic_infectiousness * p.presymptomatic_days
    mild += rho_a * p.asymptomatic_infectiousness * p.illness_days
    theta = mild + (1 - rho_a) * (
        rho_s * (qH * p.isolation_days + p.days_to_isolation) + (1 - rho_s) * p.illness_days
    )
    lambda_ = mild + (1 - rho_a) * (
        rho_s * (cH * qH * p.isolation_days + cI * p.days_to_isolation)
        + (1 if p.printed_eq10 else cI) * (1 - rho_s) * p.illness_days
    )
    weighted = activity[:, None, None] * sector_matrices(city)
    P = weighted.sum(axis=0)
    susceptible = divide(y[0] @ P, visitors(y, P, p))
    home = theta * p.residential_transmission * divide(y[0], city.residents)
    return np.vstack([home, lambda_ * (1 - masks) * p.remote_transmission * weighted @ susceptible])


def next_generation_radius(city, p):
    """The spectral radius of F V^-1, by differentiating the equations. Uses none of Eqs 3, 9, 10."""
    n, P = city.residents, sector_matrices(city).sum(axis=0)
    well = np.zeros((9, len(n)))
    well[0] = n
    new, moves = [], []
    for compartment in range(1, 7):
        for zone in np.flatnonzero(n):
            y = well.copy()
            y[compartment, zone] = 1e-6
            change = slope(y, P, n, 0, p)[:, n > 0] / 1e-6
            infections = np.zeros_like(change[1:7])
            infections[0] = -change[0]
            new.append(infections.ravel())
            moves.append((infections - change[1:7]).ravel())
    return abs(np.linalg.eigvals(np.transpose(new) @ np.linalg.inv(np.transpose(moves)))).max()
