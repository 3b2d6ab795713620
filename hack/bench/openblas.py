"""Square a matrix with OpenBLAS for a second. Print the quickest turn's seconds and the product's sum."""

import ctypes
import sys
import time

ROW_MAJOR: int = 101
AS_IS: int = 111


def main(n: int) -> None:
    dgemm = ctypes.CDLL("libopenblas.so.0").cblas_dgemm
    matrix = ctypes.c_double * (n * n)
    a, c = matrix(*(k % 7 for k in range(n * n))), matrix()
    turns: list[float] = []
    while sum(turns) < 1:
        began = time.perf_counter()
        dgemm(ROW_MAJOR, AS_IS, AS_IS, n, n, n, ctypes.c_double(1), a, n, a, n, ctypes.c_double(0), c, n)
        turns.append(time.perf_counter() - began)
    print(min(turns), sum(c))


if __name__ == "__main__":
    main(int(sys.argv[1]))
