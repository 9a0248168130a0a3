"""A job in PyTorch, eager or with torch.compile."""

import jobs
import numpy as np
import torch
from jobs import Array, State

# Compiling this many periods as one graph runs as fast as a whole window, and compiles sooner.
CHUNK = 10


def network(weights: list[Array], features: Array) -> Array:
    units = features
    for layer in range(3):
        units = torch.addmm(weights[2 * layer + 1], units, weights[2 * layer]).relu_()
    return torch.addmm(torch.addmm(weights[7], units, weights[6]), features, weights[8])


def main() -> None:
    options = jobs.arguments()
    job = jobs.choose(options, torch)
    learning = options.learning or options.periods
    initial = jobs.initial_weights(job, options.width, options.seed)
    weights = [torch.tensor(each, requires_grad=True) for each in initial]
    optimizer = torch.optim.Adam(weights, options.rate, fused=True)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimizer, options.updates or 10**9)

    def periods(current: list[Array], state: State, noise: Array) -> tuple[State, Array]:
        costs = []
        for draws in noise.unbind():
            state, cost = job.step(lambda features: network(current, features), state, draws)
            costs.append(cost)
        return state, torch.stack(costs).sum()

    run = torch.compile(periods, dynamic=False) if options.compile else periods

    def rollout(current: list[Array], state: State, noise: Array) -> tuple[State, Array]:
        total = torch.zeros(())
        for chunk in noise.split(CHUNK):
            state, cost = run(current, state, chunk)
            total = total + cost
        return state, total

    random = np.random.default_rng(options.seed)
    carried = tuple(map(torch.from_numpy, job.start(options.paths)))

    def update() -> None:
        nonlocal carried
        noise = torch.from_numpy(jobs.draw(job, random, options.periods, options.paths))
        state, total = rollout(weights, carried, noise[:learning])
        if learning < options.periods:
            total = total + rollout([each.detach() for each in weights], state, noise[learning:])[1]
        optimizer.zero_grad()
        (total / (learning * options.paths)).backward()
        torch.nn.utils.clip_grad_norm_(weights, 1.0, foreach=True)
        optimizer.step()
        schedule.step()
        carried = tuple(each.detach() for each in state)

    if options.updates:
        for _ in range(options.updates):
            update()
        np.savez(options.out, *[each.detach().numpy() for each in weights])
    else:
        jobs.print_throughput(update, options)


if __name__ == "__main__":
    main()
