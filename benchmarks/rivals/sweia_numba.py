"""The sweia sweep as a Numba loop: one path at a time, Milstein steps, no statistics.

Usage: sweia_numba.py CELLS PATHS STEPS. Prints the mean infected total at the end, and the seconds that the sweep took.
"""

import sys
import time

import numpy as np
from numba import njit

DT = 0.01
LAMBDA, MU, BETA1, BETA2, RHO, SIGMA, GAMMA, ALPHA = 1.0, 0.1, 0.01, 0.02, 0.4, 0.3, 0.2, 0.1


@njit(fastmath=True)
def noise_factor(intensity: float, normal: float) -> float:
    """What a Milstein step multiplies x by for the noise intensity*x dB."""
    variance = intensity * intensity * DT
    return 1 + np.sqrt(variance) * normal + variance / 2 * (normal * normal - 1)


@njit(fastmath=True)
def end_of_path(beta3: float, steps: int) -> tuple[float, float]:
    s, w, e, i, a = 1.4, 0.9, 0.5, 0.5, 0.5
    for _ in range(steps):
        infections = s * (BETA1 * w + BETA2 * e + beta3 * i) * DT
        a = a * (noise_factor(0.2, np.random.standard_normal()) - MU * DT) + GAMMA * DT * i
        i = i * (noise_factor(0.2, np.random.standard_normal()) - (MU + ALPHA + GAMMA) * DT) + SIGMA * DT * e
        e = e * (noise_factor(0.2, np.random.standard_normal()) - (MU + SIGMA) * DT) + RHO * DT * w
        w = w * (noise_factor(0.2, np.random.standard_normal()) - (MU + RHO) * DT) + infections
        s = s * (noise_factor(0.05, np.random.standard_normal()) - MU * DT) + LAMBDA * DT - infections
    return w + e + i, a


@njit
def seed(number: int) -> None:
    """Numba has a generator of its own, which only compiled code reaches."""
    np.random.seed(number)


def main(cells: int, paths: int, steps: int) -> None:
    seed(1)
    end_of_path(0.05, 1)  # compiles
    began = time.perf_counter()
    infected = [end_of_path(beta3, steps)[0] for beta3 in np.linspace(0.05, 0.1, cells) for _ in range(paths)]
    print(np.mean(infected), time.perf_counter() - began)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
