"""The jobs with many like items and with many choices."""

import numpy as np
from networks import Array, Library, Perceptron, Weights, after_first_layer, apply

State = tuple[Array, ...]


class Warehouse:
    """configs/warehouse.yaml with 30 stores, which share one network."""

    STORES, OWN, COMMON = 30, 8, 11
    ITEM, DEPOT = Perceptron(OWN + COMMON, 2, 1), Perceptron(COMMON, 2, 1)

    # The common features are multiplied once for all stores.
    PRODUCTS = STORES * ITEM.products() - (STORES - 1) * COMMON * 33 + DEPOT.products()

    def __init__(self, lib: Library) -> None:
        self.lib = lib
        k = np.arange(1, self.STORES + 1)
        mean = 2.5 + 5 * (k * 2**0.5 % 1)
        sd = mean * (0.25 + 0.25 * (k * 3**0.5 % 1))
        costs = [0.7 + 0.6 * (k * 5**0.5 % 1), 6.3 + 5.4 * (k * 7**0.5 % 1)]
        facts = np.array([mean, sd, *costs, 2 + k % 2], np.float32)
        self.mean, self.sd, self.holding, self.penalty = map(lib.xp.asarray, facts[:4])
        self.near = lib.xp.asarray(3 - facts[4])
        self.facts = lib.xp.asarray(((facts.T - facts.mean(1)) / facts.std(1)).copy())

    def start(self, paths: int) -> State:
        sizes = (1, 2, *[self.STORES] * 3)
        return tuple(np.zeros((paths, size), np.float32) for size in sizes)

    def draw(self, random: np.random.Generator, periods: int, paths: int) -> np.ndarray:
        return random.standard_normal((periods, paths, self.STORES + 1), np.float32)

    def decide(self, weights: Weights, state: State) -> tuple[Array, Array]:
        lib, xp = self.lib, self.lib.xp
        depot, inbound, *stocks = state
        paths, item = len(depot), weights[:7]
        moving = (xp.stack(stocks, 2) - 5) / 5
        own = xp.concatenate([moving, xp.broadcast_to(self.facts, (paths, self.STORES, 5))], 2)
        common = xp.concatenate([own.mean(1), depot / 150, inbound / 150], 1)

        def split(matrix: Array, bias: Array) -> Array:
            once = lib.affine(common, matrix[self.OWN :], bias)
            return own @ matrix[: self.OWN] + once[:, None]

        first = split(item[0], item[1]).reshape(-1, 32)
        wish = after_first_layer(lib, item, first).reshape(paths, -1)
        wish = wish + split(item[6], 0 * item[5])[:, :, 0]
        return (150 + 30 * apply(lib, weights[7:], common)).clip(0), 5 + 2 * wish

    def within(self, wish: Array, limit: Array) -> Array:
        """Michelot's projection, cut to four passes, which is faster than a sort."""
        fixed, room = self.lib.detach(wish), self.lib.detach(limit)
        active = fixed > 0

        def level(point: Array, budget: Array) -> Array:
            excess = (point * active).sum(1)[:, None] - budget
            return (excess / active.sum(1)[:, None].clip(1)).clip(0)

        for _ in range(3):
            active = fixed >= level(fixed, room)
        return (wish - level(wish, limit)).clip(0)

    def step(self, weights: Weights, state: State, shocks: Array) -> tuple[State, Array]:
        depot, inbound, stock, soon, later = state
        order, wish = self.decide(weights, state)
        ship = self.within(wish, depot)
        demand = (self.mean + self.sd * 0.5**0.5 * (shocks[:, :1] + shocks[:, 1:])).clip(0)
        left, kept = (stock - demand).clip(0), (depot - ship.sum(1)[:, None]).clip(0)
        cost = 0.3 * kept[:, 0] + left @ self.holding + (demand - stock).clip(0) @ self.penalty
        coming = self.lib.xp.concatenate([inbound[:, 1:], order], 1)
        first = ship * self.near
        return (kept + inbound[:, :1], coming, left + soon, later + first, ship - first), cost


class Machines:
    """choices.yaml under head credit. Choices are indicators, shaped [..., choice, machine]."""

    HEADS, CHOICES, OTHERS = 20, 4, 3
    POLICY, VALUE = Perceptron(HEADS, 3, HEADS * CHOICES), Perceptron(HEADS, 2, 1)

    # The value is also taken, with no gradient, after the best choices and after each alternative.
    PRODUCTS = POLICY.products() + VALUE.products() * (3 + 1 + OTHERS) // 3

    def __init__(self, lib: Library) -> None:
        self.lib = lib
        self.points = lib.xp.asarray(np.arange(self.OTHERS, dtype=np.float32)[:, None, None])

    def start(self, paths: int) -> State:
        return (np.zeros((paths, self.HEADS), np.float32),)

    def draw(self, random: np.random.Generator, periods: int, paths: int) -> np.ndarray:
        """Uniforms: one for each choice, each machine's harm, and one for the alternatives."""
        return random.random((periods, paths, self.HEADS * (self.CHOICES + 1) + 1), np.float32)

    def scores(self, weights: Weights, wear: Array) -> Array:
        return apply(self.lib, weights[:9], wear / 3 - 1).reshape(-1, self.CHOICES, self.HEADS)

    def value(self, weights: Weights, wear: Array) -> Array:
        flat = wear.reshape(-1, self.HEADS) / 3 - 1
        return 30 * apply(self.lib, weights[9:], flat).reshape(wear.shape[:-1])

    def best(self, scores: Array) -> Array:
        return 1.0 * (scores == self.lib.xp.amax(scores, 1)[:, None])

    def move(self, wear: Array, job: Array, draws: Array) -> tuple[Array, Array]:
        run, rest, service, renew = (job[..., choice, :] for choice in range(self.CHOICES))
        cost = (wear * run + 2 * rest + 3 * service + 6 * renew).sum(-1)
        cost = cost + 4 * ((service + renew).sum(-1) - 3).clip(0)
        worn = (wear + draws[:, -self.HEADS - 1 : -1] * run).clip(None, 10)
        return worn * (1 - 0.5 * service - renew), cost

    def step(self, weights: Weights, state: State, draws: Array) -> tuple[State, Array]:
        """One exploring period, which needs no gradient. It records the state that it met."""
        (wear,), log = state, self.lib.xp.log
        levels = draws[:, : self.HEADS * self.CHOICES].reshape(-1, self.CHOICES, self.HEADS)
        job = self.best(self.scores(weights, wear) - log(-log(levels + 1e-20)))
        return (self.move(wear, job, draws)[0],), wear

    def alternatives(self, scores: Array, best: Array, offset: Array) -> Array:
        xp = self.lib.xp
        lead = scores - xp.amax(scores, 1)[:, None]
        odds = (xp.exp(lead / 2) * (1 - best)).reshape(len(best), -1)
        sums = xp.cumsum(odds, 1)
        point = sums[:, -1:] * (self.points + offset) / self.OTHERS
        entry = 1.0 * ((sums >= point) & (sums - odds < point)).reshape(self.OTHERS, *best.shape)
        return entry + best * (1 - entry.sum(2)[:, :, None])

    def loss(self, weights: Weights, wears: Array, noise: Array) -> Array:
        """Over all recorded periods at once: rank each alternative, and fit the value by TD(λ)."""
        lib, xp = self.lib, self.lib.xp
        wear, draws = wears.reshape(-1, self.HEADS), noise.reshape(-1, noise.shape[2])
        scores, value = self.scores(weights, wear), self.value(weights, wear)
        best = self.best(lib.detach(scores))
        others = self.alternatives(lib.detach(scores), best, draws[:, -1:])
        after, cost = self.move(wear, xp.concatenate([best[None], others]), draws)
        quality = cost + 0.95 * self.value([lib.detach(each) for each in weights], after)

        gain = quality[:1] - quality[1:]
        margin = ((others - best) * scores).reshape(self.OTHERS, len(wear), -1).sum(2)
        slope = (abs(gain) + 0.2) * lib.sigmoid(lib.detach(margin)) - gain.clip(0) - 0.1
        errors = (quality[0] - lib.detach(value)).reshape(len(wears), -1)
        greedy = after[0].reshape(wears.shape)
        advantages = [errors[-1]]
        for period in reversed(range(len(wears) - 1)):
            on_course = (greedy[period] == wears[period + 1]).all(1)
            advantages.insert(0, errors[period] + 0.9 * on_course * advantages[0])
        fit = (value * xp.concatenate(advantages)).sum() / 30
        return ((margin * slope).sum() / self.OTHERS - fit) / len(wear)
