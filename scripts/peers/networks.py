"""Polgrad's network, written once for any array library."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

Array = Any
Weights = list[Array]


@dataclass(frozen=True)
class Library:
    """An array module, and what the libraries spell differently."""

    xp: Any
    affine: Callable[[Array, Array, Array], Array]
    relu: Callable[[Array], Array]
    detach: Callable[[Array], Array]
    sigmoid: Callable[[Array], Array]


NUMPY = Library(
    np, lambda x, w, b: x @ w + b, lambda x: x.clip(0), lambda x: x, lambda x: 1 / (1 + np.exp(-x))
)


@dataclass(frozen=True)
class Perceptron:
    """ReLU layers of 32 units, and a direct map beside them."""

    inputs: int
    layers: int
    outputs: int

    def shapes(self) -> list[tuple[int, int]]:
        widths = [self.inputs, *[32] * self.layers, self.outputs]
        return [*zip(widths, widths[1:], strict=False), (self.inputs, self.outputs)]

    def products(self) -> int:
        """The multiplications of one pass."""
        return sum(rows * columns for rows, columns in self.shapes())

    def initial(self, random: np.random.Generator) -> Weights:
        weights: Weights = []
        *hidden, output, direct = self.shapes()
        for layer, (fan_in, width) in enumerate(hidden):
            reach, bias = math.sqrt(3 / fan_in), 0.1 if layer else 1.0
            weights += [random.uniform(-reach, reach, (fan_in, width))]
            weights += [random.uniform(-bias, bias, width)]
        weights += [np.zeros(output), np.zeros(self.outputs), np.zeros(direct)]
        return [each.astype(np.float32) for each in weights]


def apply(lib: Library, weights: Weights, features: Array) -> Array:
    first = lib.affine(features, weights[0], weights[1])
    return lib.affine(features, weights[-1], after_first_layer(lib, weights, first))


def after_first_layer(lib: Library, weights: Weights, sums: Array) -> Array:
    for layer in range(2, len(weights) - 1, 2):
        sums = lib.affine(lib.relu(sums), weights[layer], weights[layer + 1])
    return sums
