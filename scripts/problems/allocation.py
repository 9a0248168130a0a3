#!/usr/bin/env python3
"""Writes five problems of allocation, each with its optimum by backward induction. Needs NumPy."""

import argparse
import itertools
import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from common import Array


def binomial(trials: int, chance: float) -> Array:
    return np.array(
        [math.comb(trials, k) * chance**k * (1 - chance) ** (trials - k) for k in range(trials + 1)]
    )


def splits(total: int, parts: int) -> Iterator[tuple[int, ...]]:
    """The ways to put like things into so many boxes."""
    for first in itertools.product(range(total + 1), repeat=parts - 1):
        if sum(first) <= total:
            yield (*first, total - sum(first))


def campaign() -> tuple[str, float]:
    """Like customers, so a state is the count at each level of loyalty."""
    text = """\
  state:
    loyalty: {initial: "ones(12)"}
  decisions:
    contact:
      choices: [none, mail, call]
      size: 12
      budget: {limit: 7, prices: {mail: 1, call: 3}}
  exogenous:
    luck: uniform(zeros(12), 1)
  let:
    up: luck < [0.05, 0.25, 0.7][contact]
    down: luck > [0.7, 0.85, 0.95][contact]
  reward: sum([0, 1, 3, 9][loyalty]) - 0.3 * sum([0, 1, 3][contact])
  next:
    loyalty: clip(loyalty + up - down, 0, 3)
  horizon: 30"""
    moves = [(0.3, 0.65, 0.05), (0.15, 0.6, 0.25), (0.05, 0.25, 0.7)]

    def one_more(counts: Array, level: int, contact: int) -> Array:
        """Adds a customer to the distribution of the next counts at levels 1 to 3."""
        reached = np.clip([level - 1, level, level + 1], 0, 3)
        shifted = [np.roll(counts, 1, to - 1) if to else counts for to in reached]
        return np.tensordot(moves[contact], shifted, 1)

    states = list(splits(12, 4))
    cells = tuple(np.array(states).T[1:])
    options = []
    for state in states:
        rewards, chances = [], []
        for calls in (each for total in range(3) for each in splits(total, 4)):
            for mails in (each for total in range(8 - 3 * sum(calls)) for each in splits(total, 4)):
                left = np.subtract(state, calls) - mails
                if left.min() >= 0:
                    counts = np.zeros((13, 13, 13))
                    counts[0, 0, 0] = 1
                    for (contact, level), count in np.ndenumerate([left, mails, calls]):
                        for _ in range(count):
                            counts = one_more(counts, level, contact)
                    spent = sum(mails) + 3 * sum(calls)
                    rewards.append(np.dot(state, [0, 1, 3, 9]) - 0.3 * spent)
                    chances.append(counts[cells].astype(np.float32))
        options.append((np.array(rewards), np.array(chances)))
    values = np.zeros(len(states))
    for _ in range(30):
        values = np.array([np.max(now + later @ values) for now, later in options])
    return text, values[states.index((0, 12, 0, 0))]


def servers() -> tuple[str, float]:
    """Unlike servers take a period to start, and the load wanders."""
    speed = [10, 10, 8, 6, 5, 4, 3, 2, 2, 1]
    power = [5, 6, 5, 4, 4, 3.5, 3, 2.5, 2, 1.5]
    start = [30, 20, 12, 8, 5, 4, 2, 1, 2, 0.5]
    text = f"""\
  constants: {{speed: {speed}, power: {power}, start: {start}}}
  state:
    awake: {{size: 10}}
    level: 4
  decisions:
    keep: {{choices: [asleep, up], size: 10}}
  exogenous:
    turn: categorical([8 + level, 16, 16 - level])
  let:
    load: 4 + 3 * level + 8 * (mod(t, 24) >= 12)
  cost: power @ keep + start @ (keep * (1 - awake)) + 4 * max(load - speed @ (awake * keep), 0)
  next:
    awake: keep
    level: clip(level + turn - 1, 0, 8)
  horizon: 48"""
    sets = np.array(list(itertools.product([0, 1], repeat=10)))
    fees = sets @ power + ((1 - sets) * start) @ sets.T
    served = (sets * speed) @ sets.T
    values = np.zeros((9, len(sets)))
    for t in reversed(range(48)):
        before = np.empty_like(values)
        for level in range(9):
            reached = np.clip([level - 1, level, level + 1], 0, 8)
            later = np.array([8 + level, 16, 16 - level]) @ values[reached] / 40
            load = 4 + 3 * level + 8 * (t % 24 >= 12)
            before[level] = np.min(fees + 4 * np.maximum(load - served, 0) + later, axis=1)
        values = before
    return text, values[4, 0]


def cargo() -> tuple[str, float]:
    """Batches of four kinds of freight ask for a flight's weight and volume."""
    weight, volume, fare = [1, 3, 2, 4], [3, 1, 2, 5], [5, 6, 4, 19]
    text = f"""\
  constants: {{weight: {weight}, volume: {volume}, fare: {fare}}}
  state:
    room: [60, 70]
  observed:
    offered: binomial([3, 3, 4, 2], [0.5, 0.5, 0.6, 0.05 + t / 30])
  decisions:
    take: {{size: 4, min: 0, max: offered, integer: true}}
  constraints:
    - weight @ take <= room[0]
    - volume @ take <= room[1]
  reward: fare @ take
  next:
    room: room - [weight @ take, volume @ take]
  horizon: 12"""
    values: Array = np.zeros((61, 71))
    for t in reversed(range(12)):
        best = np.full((4, 4, 5, 3, 61, 71), -np.inf)
        for take in np.ndindex(4, 4, 5, 3):
            heavy, bulky = np.dot(take, weight), np.dot(take, volume)
            best[take][heavy:, bulky:] = np.dot(take, fare) + values[: 61 - heavy, : 71 - bulky]
        for trials, chance in [(3, 0.5), (3, 0.5), (4, 0.6), (2, 0.05 + t / 30)]:
            best = np.tensordot(binomial(trials, chance), np.maximum.accumulate(best), 1)
        values = best
    return text, values[60, 70]


def rental() -> tuple[str, float]:
    """Cars are moved overnight among three lots, each of which has its own limit."""
    text = """\
  constants:
    leaves: onehot([0, 0, 1, 1, 2, 2], 3)
    lands: onehot([1, 2, 0, 2, 0, 1], 3)
  state:
    cars: [5, 5, 5]
  decisions:
    move: {size: 6, min: 0, max: 3, integer: true}
  constraints:
    - move @ leaves <= cars
    - cars + move @ (lands - leaves) <= 10
  exogenous:
    wanted: binomial(8 * ones(3), [0.6, 0.3, 0.15])
    returned: binomial(6 * ones(3), [0.25, 0.4, 0.7])
  let:
    ready: cars + move @ (lands - leaves)
  reward: 10 * sum(min(ready, wanted)) - move @ [2, 5, 2, 2, 5, 2]
  next:
    cars: min(max(ready - wanted, 0) + returned, 10)
  horizon: infinite
  discount: 0.95"""
    chances, earned = np.zeros((3, 11, 11)), np.zeros((3, 11))
    for lot, (asks, returns) in enumerate([(0.6, 0.25), (0.3, 0.4), (0.15, 0.7)]):
        for ready, wanted, returned in np.ndindex(11, 9, 7):
            chance = binomial(8, asks)[wanted] * binomial(6, returns)[returned]
            chances[lot, ready, min(max(ready - wanted, 0) + returned, 10)] += chance
            earned[lot, ready] += chance * 10 * min(ready, wanted)
    moves = np.array(list(np.ndindex(*[4] * 6)))
    left, landed = moves @ np.eye(3)[[0, 0, 1, 1, 2, 2]], moves @ np.eye(3)[[1, 2, 0, 2, 0, 1]]
    cars = np.array(list(np.ndindex(11, 11, 11)))[:, None]
    after = (cars + landed - left).astype(int)
    feasible = np.all((left <= cars) & (after <= 10), axis=2)
    fees = np.where(feasible, moves @ [2, 5, 2, 2, 5, 2], np.inf)
    reached = np.clip(after, 0, 10) @ [121, 11, 1]
    values = np.zeros((11, 11, 11))
    for _ in range(250):
        later = np.einsum("ai,bj,ck,ijk->abc", *chances, values, optimize=True)
        day = earned[0][:, None, None] + earned[1][:, None] + earned[2] + 0.95 * later
        values = np.max(day.ravel()[reached] - fees, axis=1).reshape(11, 11, 11)
    return text, values[5, 5, 5]


def crews() -> tuple[str, float]:
    """Four crews of unlike skill each go to one of four backlogs."""
    skill = [[3, 1, 0, 1], [1, 2, 2, 0], [0, 1, 3, 2], [2, 0, 1, 2]]
    text = f"""\
  constants: {{skill: {skill}}}
  state:
    jobs: {{size: 4}}
  decisions:
    site: {{choices: 4, size: 4}}
  exogenous:
    coming: binomial([5, 3, 5, 3], 0.5)
  let:
    waiting: max(jobs - sum(onehot(site, 4) * skill, 0), 0) + coming
  cost: "[1, 3, 1, 2] @ min(waiting, 12) + 15 * sum(max(waiting - 12, 0))"
  next:
    jobs: min(waiting, 12)
  horizon: 60"""
    chances, costs = np.zeros((4, 13, 13)), np.zeros((4, 13))
    for site, (trials, fee) in enumerate([(5, 1), (3, 3), (5, 1), (3, 2)]):
        for left, coming in np.ndindex(13, trials + 1):
            chance, waiting = binomial(trials, 0.5)[coming], left + coming
            chances[site, left, min(waiting, 12)] += chance
            costs[site, left] += chance * (fee * min(waiting, 12) + 15 * max(waiting - 12, 0))
    done = np.array([np.sum(np.eye(4, dtype=int)[[*to]] * skill, 0) for to in np.ndindex(*[4] * 4)])
    jobs = np.array(list(np.ndindex(*[13] * 4)))
    reached = np.maximum(jobs[:, None] - done, 0) @ [13**3, 13**2, 13, 1]
    now = costs[np.arange(4), jobs].sum(axis=1)
    values = np.zeros([13] * 4)
    for _ in range(60):
        later = np.einsum("ai,bj,ck,dl,ijkl->abcd", *chances, values, optimize=True)
        values = np.min((now + later.ravel())[reached], axis=1).reshape([13] * 4)
    return text, values[0, 0, 0, 0]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    for problem in (campaign, servers, cargo, rental, crews):
        text, optimum = problem()
        (folder / f"{problem.__name__}.yaml").write_text(
            f"# Within 1%. {problem.__doc__}\nproblem:\n{text}\nbaselines:\n"
            f"  reference: {{type: value, value: {optimum:.6g}, source: backward induction}}\n"
        )


if __name__ == "__main__":
    main()
