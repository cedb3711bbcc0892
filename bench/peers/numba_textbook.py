"""The usual research script: prange over pixels, Gram-Schmidt and two logs every step."""

import math
from typing import cast

from numba import njit, prange

from common import (
    ESCAPE,
    ESCAPED,
    M3,
    MAX_PERIOD,
    MEASURED,
    TAU,
    TOLERANCE,
    TRANSIENT,
    Floats,
    Ints,
    Kernel,
    main,
)

Pair = tuple[float, float]
Matrix = tuple[float, float, float, float]


@njit
def mixed(s: float, i: float, m1: float, m2: float) -> Pair:
    return (1 + m1) * s - m2 * s * s - s * i + M3 * i, s * i


@njit
def mixed_jacobian(s: float, i: float, m1: float, m2: float) -> Matrix:
    return 1 + m1 - 2 * m2 * s - i, M3 - s, i, s


@njit
def lozi(x: float, y: float, a: float, b: float) -> Pair:
    return 1 - a * abs(x) + y, b * x


@njit
def lozi_jacobian(x: float, y: float, a: float, b: float) -> Matrix:
    return -a * math.copysign(1.0, x), 1.0, b, 0.0


@njit
def standard(x: float, y: float, k: float, b: float) -> Pair:
    y = b * y + k * math.sin(x)
    return (x + y) % TAU, y


@njit
def standard_jacobian(x: float, y: float, k: float, b: float) -> Matrix:
    c = k * math.cos(x)
    return 1 + c, b, c, b


def build(workload: str) -> Kernel:
    step, jacobian, angle = {
        "mixed": (mixed, mixed_jacobian, False),
        "chaotic": (lozi, lozi_jacobian, False),
        "trig": (standard, standard_jacobian, True),
    }[workload]

    @njit(error_model="numpy")
    def pixel(x: float, y: float, p: float, q: float) -> tuple[int, float, float]:
        u1, v1, u2, v2 = 1.0, 0.0, 0.0, 1.0
        sum1 = sum2 = 0.0
        for n in range(TRANSIENT + MEASURED):
            if n >= TRANSIENT:
                a, b, c, d = jacobian(x, y, p, q)
                u1, v1 = a * u1 + b * v1, c * u1 + d * v1
                u2, v2 = a * u2 + b * v2, c * u2 + d * v2
                r1 = math.sqrt(u1 * u1 + v1 * v1)
                u1, v1 = u1 / r1, v1 / r1
                dot = u1 * u2 + v1 * v2
                u2, v2 = u2 - dot * u1, v2 - dot * v1
                r2 = math.sqrt(u2 * u2 + v2 * v2)
                u2, v2 = u2 / r2, v2 / r2
                sum1 += math.log(r1)
                sum2 += math.log(r2)
            x, y = step(x, y, p, q)
            if not (abs(x) <= ESCAPE and abs(y) <= ESCAPE):
                return ESCAPED, math.nan, math.nan

        period, x0, y0 = 0, x, y
        for n in range(1, MAX_PERIOD + 1):
            x, y = step(x, y, p, q)
            dx = abs(x - x0)
            if angle:
                dx = min(dx, TAU - dx)
            if dx < TOLERANCE and abs(y - y0) < TOLERANCE:
                period = n
                break
        return period, max(sum1, sum2) / MEASURED, min(sum1, sum2) / MEASURED

    @njit(parallel=True)
    def kernel(p: Floats, q: Floats, x0: float, y0: float, period: Ints, lyapunov: Floats) -> None:
        for i in prange(p.size):
            period[i], lyapunov[i, 0], lyapunov[i, 1] = pixel(x0, y0, p[i], q[i])

    return cast(Kernel, kernel)


if __name__ == "__main__":
    main("numba_textbook", build)
