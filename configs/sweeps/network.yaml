# A random search over the rate and the network on lost sales. Poor settings stop early.
extends: ../lost-sales.yaml
training: {updates: 600}
sweep:
  seeds: [1, 2]
  random:
    training.rate: [0.0003, 0.1]
    policy.hidden: {choices: [[16], [32, 32], [32, 32, 32]]}
  trials: 9
  halving: 3
