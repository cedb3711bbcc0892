"""Write overflow.json: true slopes, by mpmath, of formulae with a part that overflows in fp64.

Each case has a formula, and pairs of x and the slope by x where y is 1. A slope of null must be NaN.
"""

import json
from pathlib import Path

import mpmath as mp

mp.mp.prec = 4000  # so that differences see a slope of 1e-300 in a value of 1

STEEP = [-50, -0.8, -0.705, -0.4, -0.003, 0, 0.002, 0.02, 0.3, 0.354, 0.4, 0.705, 0.7097, 0.72, 1.02, 50]
FINITE = [-50, -0.705, -0.003, 0, 0.002, 0.3, 0.4, 0.705, 0.709]
DOUBLY = [-0.8, 0, 0.002, 0.006]
HILL = [1e-9, 0.05, 0.095, 0.19, 0.3, 0.99, 1.01, 2.01, 3, 10.5, 10.6, 21, 1e5]
NEAR_POLE = [1e-300, 1e-200, 1e-100, 1e-9, 0.5]

# Each group has the values of x for mpmath, those where the slope is 0 in closed form, and those where it is NaN.
GROUPS: list[tuple[list[float], list[float], list[float], str]] = [
    (STEEP, [], [], """
        1/(1 + exp(1000*x)); 1/(1 + exp(-x/0.001)); 1/(1 + exp(1000*x*y)); x/(1 + exp(1000*x))
        (1 + exp(1000*x))^-1; (1 + exp(1000*x))^(-y); (1 + exp(1000*x))^-2; 1/(1 + exp(1000*x))^2
        (1 + exp(1000*x))^-2.5; 1/sqrt(1 + exp(1000*x)); 1/(1 + 2^(1000*x)); 1/(1 + max(exp(1000*x), -1))
        1/(1 + 1/exp(1000*x)); 1/(2 + expm1(1000*x)); 1/(1 + exp(1000*x) + exp(-1000*x)); 1/(2 + x^2*exp(1000*x))
        1/cosh(1000*x)^2; cosh(1000*x)^-2; 1/(1 + sinh(1000*x)^2); atan(exp(1000*x)); atan2(exp(1000*x), y)"""),
    (FINITE, [], [], """
        exp(1000*x)/(1 + exp(1000*x)); exp(1000*x*y)/(1 + exp(1000*x*y)); x*exp(1000*x*y)/(1 + exp(1000*x*y))
        exp(1000*x*y)*(1 + exp(1000*x*y))^-1; log(1 + exp(1000*x*y)); (exp(1000*x) - 1)/(exp(1000*x) + 1)"""),
    (FINITE[1:], [], [], "exp(1000*x*y)/(exp(1000*x*y) + exp(999*x*y))"),
    (DOUBLY, [0.4, 0.705, 0.8, 50], [], "exp(-exp(1000*x)); 2^(-exp(1000*x)); tanh(exp(1000*x))"),
    ([0.5, -3], [], [], "1/(1 + exp(800*y)*x); 1/(1 + exp(800)*x)"),
    (HILL, [0], [], "1/(1 + x^300); 1/(1 + (x/2)^(300*y)); 1/(1 + (2/x)^300); 1/(1 + x^-300)"),
    (HILL[:-2], [0], [], "x^300/(1 + x^300)"),
    (NEAR_POLE, [0], [], "1/(1 + (2/x)^4); 1/(1 + (2/x)^2.5); 1/(1 + 4/x^2); 1/(1 + x^-2); 1/(1 + x^-2.5)"),
    ([0.01, 0.5], [0, 1e-320, 1e-200], [], "exp(-y/x); exp(-1/x^2); tanh(1/x)"),
    # At a simple pole the slope is not 0, and must not be given as 0.
    (NEAR_POLE, [], [0], "1/(1 + 2/x); 1/(1 + (2/x)^y); (1 + 2/x)^-1; exp(0.5*log(x))"),
    ([1e-9, 0.5], [], [0], "atan(y/x)"),
]


def slope(formula: str, at: float) -> float:
    def value(x: mp.mpf) -> mp.mpf:
        return eval(formula.replace("^", "**"), {**vars(mp), "x": x, "y": mp.mpf(1)})

    return float(mp.diff(value, mp.mpf(at), h=mp.mpf(2) ** -1500))


cases = [
    {"formula": f, "slopes": [[x, slope(f, x)] for x in xs] + [[x, 0] for x in flat] + [[x, None] for x in unknown]}
    for xs, flat, unknown, text in GROUPS
    for f in map(str.strip, text.strip().replace("\n", ";").split(";"))
]
Path(__file__).with_suffix(".json").write_text("[\n" + ",\n".join(map(json.dumps, cases)) + "\n]\n")
