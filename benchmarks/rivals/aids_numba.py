"""The aids boundary the usual way: simulate a grid of noise intensities, and count the paths that end small.

Usage: aids_numba.py STEP HORIZON CUTOFF CELLS PATHS GAMMA2... Prints the critical noise for each Gamma2.
"""

import sys

import numpy as np
from numba import njit

GAMMA1, MU, A1, A2, D1, D2 = 50.0, 0.016, 1.32e-5, 1.5e-5, 0.022375, 0.022424
SMALLEST = 1e-300  # beyond it lie the slow subnormal numbers


@njit(fastmath=True, cache=True)
def infected_at_end(gamma2: float, s: float, dt: float, steps: int) -> float:
    sm, sf, im, if_ = 100.0, 200.0, 150.0, 400.0
    spread = s * np.sqrt(dt)
    for _ in range(steps):
        # In a spike of the infected, a long step would otherwise infect more people than there are.
        men, women = sm * min(A1 * if_ * dt, 0.9), sf * min(A2 * im * dt, 0.9)
        z1, z2 = np.random.standard_normal(), np.random.standard_normal()
        sm += (GAMMA1 - MU * sm) * dt - men
        sf += (gamma2 - MU * sf) * dt - women
        im += men + im * (spread * (z1 + spread / 2 * (z1 * z1 - 1)) - D1 * dt)  # Milstein
        if_ += women + if_ * (spread * (z2 + spread / 2 * (z2 * z2 - 1)) - D2 * dt)
        if im + if_ < SMALLEST:
            break
    return im + if_


@njit(cache=True)
def seed(number: int) -> None:
    """Numba has a generator of its own, which only compiled code reaches."""
    np.random.seed(number)


def main(dt: float, horizon: float, cutoff: float, cells: float, paths: float, *recruitments: float) -> None:
    seed(1)
    grid, spacing = np.linspace(0, 0.6, int(cells), retstep=True)
    steps = round(horizon / dt)
    for gamma2 in recruitments:
        alive = sum(infected_at_end(gamma2, s, dt, steps) >= cutoff for s in grid for _ in range(int(paths)))
        # The area under the curve of survival, which uses every cell and so needs fewer paths than its midpoint.
        print(spacing * (alive / paths - 0.5))


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
