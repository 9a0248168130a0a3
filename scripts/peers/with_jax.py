"""A job in JAX: one jitted update, with the rollout as a lax.scan."""

import jax
import jax.numpy as jnp
import jobs
import numpy as np
import optax
from many import State
from networks import Array, Library

JAX = Library(jnp, lambda x, w, b: x @ w + b, jax.nn.relu, jax.lax.stop_gradient, jax.nn.sigmoid)


def main() -> None:
    options = jobs.arguments()
    job = jobs.choose(options, JAX)
    learning = options.learning or options.periods
    rate = optax.cosine_decay_schedule(options.rate, options.updates or 10**9)
    optimizer = optax.chain(optax.clip_by_global_norm(1.0), optax.adam(rate))

    def rollout(weights: list[Array], state: State, noise: Array) -> tuple[State, Array]:
        def period(now: State, draws: Array) -> tuple[State, Array]:
            after, cost = job.step(weights, now, draws)
            return after, cost if job.loss else cost.mean()

        return jax.lax.scan(period, state, noise)

    def loss(weights: list[Array], state: State, noise: Array) -> tuple[Array, State]:
        if job.loss:
            state, records = rollout(jax.lax.stop_gradient(weights), state, noise)
            return job.loss(weights, records, noise), state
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
    weights = [jnp.asarray(each) for each in jobs.initial_weights(job, options.seed)]
    carried = (weights, optimizer.init(weights), tuple(map(jnp.asarray, job.start(options.paths))))

    def update() -> None:
        nonlocal carried
        # The next noise is drawn while the last update still runs.
        noise = job.draw(random, options.periods, options.paths)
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
