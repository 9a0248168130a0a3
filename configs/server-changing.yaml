# The server's load falls half way through the run, so the best slice moves.
extends: server.yaml
problem:
  constants: {arrival_rate: [0.6, 0.15], phase: 1500000}
policy:
  parameters:
    length: {initial: 0.5, max: 3}
