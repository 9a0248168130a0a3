# Twenty cells in a ring, each leaking into its neighbours. Every other cell has a control.
extends: lqr.yaml
problem:
  constants:
    n: 20
    m: 10
    A: 0.6 * eye(n) + 0.25 * eye(n)[mod(arange(n) + 1, n)] + 0.17 * eye(n)[arange(n) - 1]
    B: transpose(eye(n)[2 * arange(m)])
    Q: eye(n)
    R: 0.5 * eye(m)
