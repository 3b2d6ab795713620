"""Writes oracle.txt with mpmath, which shares nothing with this package: python3 oracle.py > oracle.txt

A line is a function, an order k, an argument t, and the k-th Taylor coefficient at t, rounded to nearest.
Numbers are hexadecimal, with a binary exponent.
"""

import math
import random
import sys
from collections.abc import Callable, Iterator

import mpmath
from mpmath import mp, mpf

FUNCTIONS: dict[str, Callable[[mpf], mpf]] = {
    name: getattr(mpmath, name) for name in ("sin", "cos", "tan", "atan", "exp", "log", "sqrt", "tanh")
}
BITS = 160
LONG_BITS = 8400


def hexadecimal(value: mpf, bits: int) -> str:
    with mp.workprec(bits):
        sign, mantissa, exponent, _ = (+value)._mpf_
    return f"{'-' * sign}{int(mantissa):#x}p{exponent}"


def with_neighbours(x: float) -> list[float]:
    return [math.nextafter(x, -math.inf), x, math.nextafter(x, math.inf)]


def arguments(name: str) -> Iterator[float]:
    dice = random.Random(name)
    yield from (5e-324, 3e-320, sys.float_info.min, 1e-160, 1e-20, 1e-8, 0.5, 2, 9, 1e6, 1e11, 1e22, sys.float_info.max)
    yield from with_neighbours(1)
    yield from (dice.uniform(0, 8) for _ in range(12))
    seams = {
        "atan": [math.sqrt(2) - 1, math.sqrt(2) + 1],
        "exp": [math.log(2) / 2, math.log(sys.float_info.max), 708.4, 744.5, 745.2, 746, 8191],
        "log": [math.sqrt(2), math.sqrt(0.5)],
        "sqrt": [4, 2.0**-1000],
        "tanh": [0.17, 18.7, 20],
    }
    turns = [float(k * mp.pi / 4) for k in (1, 2, 3, 4, 6, 8, 58, 2_000_002)] + [2.0**40]
    for seam in seams.get(name, turns):
        yield from with_neighbours(seam)


def write(name: str, order: int, x: float, value: mpf, bits: int = BITS) -> None:
    print(name, order, float(x).hex(), hexadecimal(value, bits))


def main() -> None:
    for name, function in FUNCTIONS.items():
        mp.prec = 2 * LONG_BITS
        write(name, 0, 2.7, function(mpf(2.7)), LONG_BITS)
        mp.prec = 1500
        signs = (1,) if name in ("log", "sqrt") else (1, -1)
        for x in (sign * size for size in arguments(name) for sign in signs):
            if name != "exp" or abs(x) <= 8192:
                write(name, 0, x, function(mpf(x)))
        for x in (sign * size for size in (0.3, 1.25, 4) for sign in signs):
            series = mpmath.taylor(function, mpf(x), 24)
            for order in (1, 2, 3, 4, 5, 11, 24):
                write(name, order, x, series[order])


main()
