"""A config as a Gymnasium environment."""

import uuid
import weakref
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import gymnasium
import numpy as np
import pandas as pd
from gymnasium import spaces
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from ._child import Child, child
from ._errors import InputError, RunError
from ._listening import AgentRule, Rule
from ._messages import Message

Array = NDArray[Any]


class Step(NamedTuple):
    """Each part has a row, or an element, for each path."""

    observation: Array
    reward: Array
    terminated: Array
    truncated: Array
    decisions: Array
    allowed: Array


def space_of(actions: list[dict[str, Any]]) -> spaces.Space[Any]:
    """The space of some decisions, which are all numbers or all choices."""
    if not actions[0]["choices"]:
        low, high = (
            np.array([end for each in actions for end in each[side]], np.float32)
            for side in ("low", "high")
        )
        return spaces.Box(low, high)
    counts = [len(each["choices"]) for each in actions for _ in each["columns"]]
    return spaces.Discrete(counts[0]) if len(counts) == 1 else spaces.MultiDiscrete(counts)


def by_path(value: Any, name: str, size: int, paths: int) -> Array:
    try:
        numbers = np.asarray(value, "<f8")
    except (TypeError, ValueError):
        raise InputError(f"{name}: it must hold numbers, with a choice as its index.") from None
    if numbers.size != paths * size or (paths > 1 and len(numbers) != paths):
        wanted = (size,) if paths == 1 else (paths, size)
        raise InputError(f"{name}: its shape is {numbers.shape}. It must be {wanted}.")
    return numbers.reshape(paths, size)


class Episodes:
    """Paths in the child process. If that has ended, a reset opens them in the next."""

    def __init__(self, request: Message, seed: int | None) -> None:
        self.request = request
        self.paths: int = request.head["paths"]
        self.first_seed = seed
        self.child: Child | None = None
        self.latest: Step | None = None
        self.release: Callable[[], object] = tuple
        self.facts = self.open()
        self.actions = [each for each in self.facts["actions"] if each["columns"]]
        self.mixed = len({bool(each["choices"]) for each in self.actions}) > 1
        self.observation_space = spaces.Box(
            -np.inf, np.inf, (len(self.facts["columns"]),), np.float64
        )
        self.action_space = (
            spaces.Dict([(each["name"], space_of([each])) for each in self.actions])
            if self.mixed
            else space_of(self.actions)
        )

    def open(self) -> dict[str, Any]:
        self.request.head["environment"] = uuid.uuid4().hex
        host = child()
        facts = host.call(self.request).head
        self.child = host
        self.release = weakref.finalize(self, host.closed.append, self.request.head["environment"])
        return facts

    def reset(self, random: np.random.Generator) -> Step:
        if self.child is None or not self.child.is_alive():
            self.open()
        return self.call(Message({"kind": "reset", "seed": int(random.integers(2**63))}))

    def seed_of_reset(self, given: int | None) -> int | None:
        """The seed that the environment was made with serves its first reset."""
        seed, self.first_seed = self.first_seed if given is None else given, None
        return seed

    def step(self, action: Any) -> Step:
        if self.latest is None:
            raise gymnasium.error.ResetNeeded("Please call reset() before step().")
        request = Message({"kind": "step"})
        request.head["actions"] = request.attach(self.rows_of(action, self.paths).tobytes())
        return self.call(request)

    def rows_of(self, action: Any, paths: int) -> Array:
        """A row for each element of the decisions, with the paths side by side."""
        if not self.mixed:
            parts = [(action, "the action", sum(len(each["columns"]) for each in self.actions))]
        elif isinstance(action, Mapping) and all(each["name"] in action for each in self.actions):
            parts = [
                (action[each["name"]], f"the action's {each['name']!r}", len(each["columns"]))
                for each in self.actions
            ]
        else:
            names = ", ".join(each["name"] for each in self.actions)
            raise InputError(f"the action: it must be a dict with the keys {names}.")
        return np.hstack([by_path(*part, paths) for part in parts]).T

    def call(self, request: Message) -> Step:
        if self.child is None or not self.child.is_alive():
            self.latest = None
            raise RunError("The Java process of this environment has ended. Please call reset().")
        request.head["environment"] = self.request.head["environment"]
        reply = self.child.call(request)
        parts = (reply.numbers(reply.head[name]).reshape(-1, self.paths).T for name in Step._fields)
        observation, reward, terminated, truncated, decisions, allowed = parts
        self.latest = Step(
            observation.copy(),
            reward[:, 0].copy(),
            terminated[:, 0] != 0,
            truncated[:, 0] != 0,
            decisions.copy(),
            allowed.astype(np.int8),
        )
        return self.latest

    def masks(self) -> Array:
        if self.latest is None:
            raise gymnasium.error.ResetNeeded("Please call reset() before action_masks().")
        return self.latest.allowed.astype(bool)

    def close(self) -> None:
        self.child, self.latest = None, None
        self.release()

    def __getstate__(self) -> dict[str, Any]:
        """A copy has paths of its own, from its first reset on."""
        request = Message(dict(self.request.head), self.request.blocks)
        return self.__dict__ | {"child": None, "latest": None, "release": tuple, "request": request}


def info_of(step: Step, stepped: bool) -> dict[str, Array]:
    mask = {"action_mask": step.allowed} if step.allowed.size else {}
    return mask | ({"decisions": step.decisions} if stepped else {})


def named(indices: Array, choices: list[str]) -> pd.Categorical:
    if not np.isin(indices, range(len(choices))).all():
        raise InputError(f"the action: a choice must be a whole number below {len(choices)}.")
    return pd.Categorical.from_codes(indices.astype(int), pd.Index(choices))


class Described:
    """The names behind an environment's arrays, and what its problem says of time."""

    def __init__(self, episodes: Episodes) -> None:
        self._episodes = episodes
        self.inputs: list[str] = episodes.facts["columns"]
        self.outputs: list[str] = [name for each in episodes.actions for name in each["columns"]]
        self.choices: dict[str, list[str]] = {
            each["name"]: each["choices"] for each in episodes.actions if each["choices"]
        }
        self.periods: int = episodes.facts["periods"]
        self.discount: float = episodes.facts["discount"]

    def as_rule(self, agent: Callable[[Array], Any]) -> Rule:
        """A baseline for evaluate, from a function of a batch of observations to their actions."""
        choices = [each["choices"] for each in self._episodes.actions for _ in each["columns"]]

        def decide(states: pd.DataFrame) -> dict[str, Any]:
            rows = self._episodes.rows_of(agent(states[self.inputs].to_numpy()), len(states))
            return {
                name: named(row, names) if names else row
                for name, row, names in zip(self.outputs, rows, choices, strict=True)
            }

        return AgentRule(decide)


class Env(Described, gymnasium.Env[Array, Any]):
    """One path at a time."""

    def __init__(self, episodes: Episodes) -> None:
        super().__init__(episodes)
        self.observation_space = episodes.observation_space
        self.action_space = episodes.action_space

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Array, dict[str, Any]]:
        super().reset(seed=self._episodes.seed_of_reset(seed))
        step = self._episodes.reset(self.np_random)
        return step.observation[0], {key: rows[0] for key, rows in info_of(step, False).items()}

    def step(self, action: Any) -> tuple[Array, float, bool, bool, dict[str, Any]]:
        last = self._episodes.latest
        if last is not None and (last.terminated[0] or last.truncated[0]):
            raise gymnasium.error.ResetNeeded("The episode has ended. Please call reset().")
        step = self._episodes.step(action)
        info = {key: rows[0] for key, rows in info_of(step, True).items()}
        ends = bool(step.terminated[0]), bool(step.truncated[0])
        return step.observation[0], float(step.reward[0]), *ends, info

    def action_masks(self) -> Array:
        """For each head of each choice in turn, whether it may take each of its choices."""
        return np.array(self._episodes.masks()[0])

    def close(self) -> None:
        self._episodes.close()


class VectorEnv(Described, gymnasium.vector.VectorEnv[Array, Any, Array]):
    """Paths side by side. One that has ended starts afresh at the next step."""

    def __init__(self, episodes: Episodes) -> None:
        super().__init__(episodes)
        self.metadata = {"autoreset_mode": gymnasium.vector.AutoresetMode.NEXT_STEP}
        self.num_envs = episodes.paths
        self.single_observation_space = episodes.observation_space
        self.single_action_space = episodes.action_space
        self.observation_space = batch_space(episodes.observation_space, episodes.paths)
        self.action_space = batch_space(episodes.action_space, episodes.paths)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Array, dict[str, Any]]:
        if options and "reset_mask" in options:
            raise InputError(
                "reset_mask: paths restart by themselves, and are reset only together."
            )
        super().reset(seed=self._episodes.seed_of_reset(seed))
        step = self._episodes.reset(self.np_random)
        return step.observation, self._marked(info_of(step, False))

    def step(self, actions: Any) -> tuple[Array, Array, Array, Array, dict[str, Any]]:
        step = self._episodes.step(actions)
        info = self._marked(info_of(step, True))
        return step.observation, step.reward, step.terminated, step.truncated, info

    def _marked(self, info: dict[str, Array]) -> dict[str, Any]:
        """Gymnasium has a mask beside each key, of the paths that give it."""
        return info | {f"_{key}": np.ones(self.num_envs, bool) for key in info}

    def action_masks(self) -> Array:
        """A row for each path, as a single environment gives it."""
        return self._episodes.masks()

    def close_extras(self, **kwargs: Any) -> None:
        self._episodes.close()
