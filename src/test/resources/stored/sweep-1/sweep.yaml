problem: {decisions: {x: {}}, cost: (x - 1)^2, horizon: 1}
policy: {parameters: {p: 0}, decisions: {x: p}}
training: {optimizer: sgd, stepsize: constant, updates: 1}
sweep: {grid: {training.rate: [0.1, 0.5]}}
