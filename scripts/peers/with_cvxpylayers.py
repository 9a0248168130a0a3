"""Seconds for one forward and backward projection of 128 rows of 24 variables."""

import statistics
import sys
import time

import cvxpy as cp
import numpy as np
import torch
from cvxpylayers.torch import CvxpyLayer


def main() -> None:
    matrix = 1 + np.sin(np.outer(np.arange(1, int(sys.argv[1]) + 1), np.arange(1, 25)))
    x, y = cp.Variable(24), cp.Parameter(24)
    problem = cp.Problem(cp.Minimize(cp.sum_squares(x - y)), [x >= 0, matrix @ x <= 10])
    layer = CvxpyLayer(problem, parameters=[y], variables=[x])

    def once() -> float:
        points = (1 + torch.randn(128, 24, dtype=torch.float64)).requires_grad_()
        began = time.perf_counter()
        layer(points)[0].square().sum().backward()
        return time.perf_counter() - began

    once()
    print(statistics.median(once() for _ in range(5)))


if __name__ == "__main__":
    main()
