# Which stepsize rule is safe when the start is unknown? Plain stochastic gradient ascent on the
# newsvendor, with one demand for each step, from a start below, near and far above the optimum of 17.
extends: ../newsvendor.yaml
problem:
  constants: {start: 0}
policy:
  parameters:
    quantity: {initial: start, min: 0}
  decisions: {order: quantity}
training: {optimizer: sgd, rate: 1, batch: 1, updates: 210}
sweep:
  seeds: [1, 2, 3, 4, 5]
  grid:
    problem.constants.start: [0, 20, 100]
    training.stepsize: [constant, cosine, harmonic, polynomial, mcclain, kesten, bakf]
