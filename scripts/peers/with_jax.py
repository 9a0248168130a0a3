"""A job in JAX: one jitted update, with the rollout as a lax.scan."""

import jax
import jax.numpy as jnp
import jobs
import numpy as np
import optax
from jobs import Array, State


def network(weights: list[Array], features: Array) -> Array:
    units = features
    for layer in range(3):
        units = jax.nn.relu(units @ weights[2 * layer] + weights[2 * layer + 1])
    return units @ weights[6] + weights[7] + features @ weights[8]


def main() -> None:
    options = jobs.arguments()
    job = jobs.choose(options, jnp)
    learning = options.learning or options.periods
    rate = optax.cosine_decay_schedule(options.rate, options.updates or 10**9)
    optimizer = optax.chain(optax.clip_by_global_norm(1.0), optax.adam(rate))

    def rollout(weights: list[Array], state: State, noise: Array) -> tuple[State, Array]:
        def period(now: State, draws: Array) -> tuple[State, Array]:
            after, cost = job.step(lambda features: network(weights, features), now, draws)
            return after, cost.mean()

        return jax.lax.scan(period, state, noise)

    def loss(weights: list[Array], state: State, noise: Array) -> tuple[Array, State]:
        state, costs = rollout(weights, state, noise[:learning])
        total = costs.sum()
        if learning < options.periods:
            total += rollout(jax.lax.stop_gradient(weights), state, noise[learning:])[1].sum()
        return total / learning, state

    @jax.jit
    def step(weights: list[Array], moments: Array, state: State, noise: Array) -> Array:
        gradient, state = jax.grad(loss, has_aux=True)(weights, state, noise)
        change, moments = optimizer.update(gradient, moments)
        return optax.apply_updates(weights, change), moments, state

    random = np.random.default_rng(options.seed)
    weights = [jnp.asarray(each) for each in jobs.initial_weights(job, options.width, options.seed)]
    carried = (weights, optimizer.init(weights), tuple(map(jnp.asarray, job.start(options.paths))))

    def update() -> None:
        nonlocal carried
        # The next noise is drawn while the last update still runs.
        noise = jobs.draw(job, random, options.periods, options.paths)
        carried[0][0].block_until_ready()
        carried = step(*carried, noise)

    if options.updates:
        for _ in range(options.updates):
            update()
        np.savez(options.out, *carried[0])
    else:
        jobs.print_throughput(update, options)


if __name__ == "__main__":
    main()
