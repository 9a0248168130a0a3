"""A job in PyTorch, eager or with torch.compile."""

import jobs
import numpy as np
import torch
from many import State
from networks import Array, Library

# Compiling this many periods as one graph runs as fast as a whole window, and compiles sooner.
CHUNK = 10


TORCH = Library(
    torch, lambda x, w, b: torch.addmm(b, x, w), torch.relu_, torch.detach, torch.sigmoid
)


def main() -> None:
    options = jobs.arguments()
    job = jobs.choose(options, TORCH)
    learning = options.learning or options.periods
    initial = jobs.initial_weights(job, options.seed)
    weights = [torch.tensor(each, requires_grad=True) for each in initial]
    optimizer = torch.optim.Adam(weights, options.rate, fused=True)
    schedule = torch.optim.lr_scheduler.CosineAnnealingLR(optimizer, options.updates or 10**9)

    def periods(current: list[Array], state: State, noise: Array) -> tuple[State, Array]:
        costs = []
        for draws in noise.unbind():
            state, cost = job.step(current, state, draws)
            costs.append(cost)
        return state, torch.stack(costs) if job.loss else torch.stack(costs).sum()

    run = torch.compile(periods, dynamic=False) if options.compile else periods
    review = torch.compile(job.loss, dynamic=False) if job.loss and options.compile else job.loss

    def rollout(current: list[Array], state: State, noise: Array) -> tuple[State, Array]:
        total = torch.zeros(())
        for chunk in noise.split(CHUNK):
            state, cost = run(current, state, chunk)
            total = total + cost
        return state, total

    def loss(state: State, noise: Array) -> tuple[State, Array]:
        if review:
            with torch.no_grad():
                state, records = run(weights, state, noise)
            return state, review(weights, records, noise)
        state, total = rollout(weights, state, noise[:learning])
        if learning < options.periods:
            total = total + rollout([each.detach() for each in weights], state, noise[learning:])[1]
        return state, total / (learning * options.paths)

    random = np.random.default_rng(options.seed)
    carried = tuple(map(torch.from_numpy, job.start(options.paths)))

    def update() -> None:
        nonlocal carried
        noise = torch.from_numpy(job.draw(random, options.periods, options.paths))
        state, total = loss(carried, noise)
        optimizer.zero_grad()
        total.backward()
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
