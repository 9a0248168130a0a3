# Left alone, this system grows by 30% a period.
extends: lqr.yaml
problem:
  constants:
    A: [[1.3, 0.5], [0, 1.1]]
