"""Expert numba: SIMD across pixels, one tangent vector plus the determinant, no per-step log.

Pixels advance in batches held in one flat array. Its constant field offsets let LLVM prove
that nothing aliases, so every loop over lanes becomes vector code.
"""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numba import config, njit

from common import ESCAPE, M3, MAX_PERIOD, MEASURED, TAU, TOLERANCE, TRANSIENT, Floats, Ints, Kernel, main

LANES = 256  # pixels per batch: the working set stays in L1
TASK = 4 * LANES  # pixels per thread-pool task
UNROLL = 2  # steps per trip through memory
RESCALE = 16  # measured steps between renormalisations
SWEEP = 80  # steps between removals of escaped pixels
STRIDE = LANES + 8  # padding avoids 4K aliasing between fields
FIELDS = 10
# State, parameters, tangent, determinant product, their binary exponents, pixel index.
X, Y, P, Q, U, V, DET, TANGENT_EXP, DET_EXP, PIXEL = range(0, FIELDS * STRIDE, STRIDE)

SIN = tuple((-1) ** n / math.factorial(2 * n + 1) for n in reversed(range(10)))
COS = tuple((-1) ** n / math.factorial(2 * n) for n in reversed(range(11)))

# FMA contraction only: full fastmath would assume away the NaNs that mark an escape.
jit = njit(fastmath={"contract"}, error_model="numpy", nogil=True, forceinline=True)

# Next state, next tangent and Jacobian determinant. LLVM drops whatever a caller ignores.
Step = tuple[float, float, float, float, float]


@jit
def mixed(s: float, i: float, u: float, v: float, m1: float, m2: float) -> Step:
    growth = 1 + m1 - i - m2 * s
    a, b = growth - m2 * s, M3 - s
    return s * growth + M3 * i, s * i, a * u + b * v, i * u + s * v, a * s - b * i


@jit
def lozi(x: float, y: float, u: float, v: float, a: float, b: float) -> Step:
    return 1 + y - a * abs(x), b * x, v - math.copysign(a, x) * u, b * u, -b


@jit
def horner(coefficients: tuple[float, ...], z: float) -> float:
    total = coefficients[0]
    for n in range(1, len(coefficients)):
        total = total * z + coefficients[n]
    return total


@jit
def standard(x: float, y: float, u: float, v: float, k: float, b: float) -> Step:
    # libm calls block vectorisation; these polynomials err by < 1e-15 on [0, 2 pi].
    turns = np.rint(x * (1 / math.pi))
    r = x - turns * math.pi
    k = -k if turns == 1 else k
    y = b * y + k * r * horner(SIN, r * r)
    v = b * v + k * u * horner(COS, r * r)
    x += y
    return x - TAU * np.floor(x * (1 / TAU)), y, u + v, v, b


@jit
def exponent(x: float) -> tuple[float, float]:
    """Return floor(log2 |x|) and 2 to minus that power, by integer operations alone."""
    biased = (np.float64(x).view(np.int64) >> 52) & 0x7FF
    power = np.int64(biased | (1075 << 52)).view(np.float64) - (2.0**52 + 1023)
    return power, np.int64((2046 - biased) << 52).view(np.float64)


@jit
def drop_escaped(w: Floats, live: int) -> int:
    """Overwrite escaped lanes with the last live ones. On these maps no escape returns."""
    bounded = 0
    for i in range(live):
        bounded += (abs(w[X + i]) <= ESCAPE) & (abs(w[Y + i]) <= ESCAPE)
    i = live
    while live > bounded:
        i -= 1
        if not (abs(w[X + i]) <= ESCAPE and abs(w[Y + i]) <= ESCAPE):
            live -= 1
            for field in range(0, FIELDS * STRIDE, STRIDE):
                w[field + i] = w[field + live]
    return live


def build(workload: str) -> Kernel:
    step, angle, constant_det = {
        "mixed": (mixed, False, False),
        "chaotic": (lozi, False, True),
        "trig": (standard, True, True),
    }[workload]

    @jit
    def advance(w: Floats, lanes: int) -> None:
        for _ in range(SWEEP // UNROLL):
            for i in range(lanes):
                x, y = w[X + i], w[Y + i]
                for _ in range(UNROLL):
                    x, y = step(x, y, 0.0, 0.0, w[P + i], w[Q + i])[:2]
                w[X + i], w[Y + i] = x, y

    @jit
    def measure(w: Floats, lanes: int) -> None:
        for _ in range(SWEEP // RESCALE):
            for _ in range(RESCALE // UNROLL):
                for i in range(lanes):
                    x, y, u, v, product = w[X + i], w[Y + i], w[U + i], w[V + i], w[DET + i]
                    for _ in range(UNROLL):
                        x, y, u, v, det = step(x, y, u, v, w[P + i], w[Q + i])
                        product *= det
                    w[X + i], w[Y + i], w[U + i], w[V + i] = x, y, u, v
                    if not constant_det:
                        w[DET + i] = product
            for i in range(lanes):
                power, scale = exponent(abs(w[U + i]) + abs(w[V + i]))
                w[TANGENT_EXP + i] += power
                w[U + i] *= scale
                w[V + i] *= scale
                if not constant_det:
                    power, scale = exponent(w[DET + i])
                    w[DET_EXP + i] += power
                    w[DET + i] *= scale

    @jit
    def find_periods(w: Floats, lanes: int) -> None:
        """Leave each period in DET, using U and V for the reference state."""
        for i in range(lanes):
            w[U + i], w[V + i], w[DET + i] = w[X + i], w[Y + i], 0.0
        for n in range(1, MAX_PERIOD + 1):
            for i in range(lanes):
                x, y = step(w[X + i], w[Y + i], 0.0, 0.0, w[P + i], w[Q + i])[:2]
                dx = abs(x - w[U + i])
                if angle:
                    dx = min(dx, TAU - dx)
                first = (dx < TOLERANCE) & (abs(y - w[V + i]) < TOLERANCE) & (w[DET + i] == 0)
                w[X + i], w[Y + i] = x, y
                w[DET + i] += float(n) if first else 0.0

    @jit
    def task(p: Floats, q: Floats, x0: float, y0: float, period: Ints, lyapunov: Floats) -> None:
        for base in range(0, p.size, LANES):
            w = np.zeros(FIELDS * STRIDE)
            live = min(LANES, p.size - base)
            for i in range(live):
                w[X + i], w[Y + i], w[U + i], w[DET + i] = x0, y0, 1.0, 1.0
                w[P + i], w[Q + i], w[PIXEL + i] = p[base + i], q[base + i], base + i
            for n in range(0, TRANSIENT + MEASURED, SWEEP):
                lanes = (live + 7) & -8  # whole vectors: spare lanes cost less than a scalar tail
                if n < TRANSIENT:
                    advance(w, lanes)
                else:
                    measure(w, lanes)
                live = drop_escaped(w, live)
            for i in range(live):
                first = w[TANGENT_EXP + i] * math.log(2) + math.log(math.hypot(w[U + i], w[V + i]))
                if constant_det:
                    both = MEASURED * math.log(abs(step(x0, y0, 0.0, 0.0, w[P + i], w[Q + i])[4]))
                else:
                    both = w[DET_EXP + i] * math.log(2) + math.log(abs(w[DET + i]))
                lyapunov[int(w[PIXEL + i]), 0] = max(first, both - first) / MEASURED
                lyapunov[int(w[PIXEL + i]), 1] = min(first, both - first) / MEASURED
            find_periods(w, live)
            for i in range(live):
                period[int(w[PIXEL + i])] = w[DET + i]

    def kernel(p: Floats, q: Floats, x0: float, y0: float, period: Ints, lyapunov: Floats) -> None:
        # A pool balances dynamically, whereas prange splits the pixels once.
        parts = [slice(n, n + TASK) for n in range(0, p.size, TASK)]
        with ThreadPoolExecutor(config.NUMBA_NUM_THREADS) as pool:
            list(pool.map(lambda s: task(p[s], q[s], x0, y0, period[s], lyapunov[s]), parts))

    return kernel


if __name__ == "__main__":
    main("numba_tuned", build)
