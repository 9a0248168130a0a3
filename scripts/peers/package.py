"""Measures the Python package: decide beside Java, and Stable-Baselines3's PPO on polgrad.gym."""

import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import polgrad
import torch
from gymnasium import spaces
from gymnasium.wrappers import RescaleAction
from stable_baselines3 import PPO
from stable_baselines3.common.env_util import make_vec_env
from stable_baselines3.common.vec_env import VecNormalize

ROOT = Path(__file__).resolve().parents[2]
ROWS = 100_000
PROBLEMS = ["lost-sales", "asset-selling", "admission"]
PPO_STEPS = 300_000

# In longer episodes PPO's first policy piles up stock, and it learns far more slowly.
EPISODE = 100

# A long-run average has no discount, and PPO needs one.
USUAL_DISCOUNT = 0.99


def deciding(policy: polgrad.Policy) -> None:
    values = np.random.default_rng(1).integers(0, 9, (ROWS, len(policy.inputs)))
    states = pd.DataFrame(values, columns=policy.inputs)

    def in_python() -> float:
        began = time.perf_counter()
        policy.decide(states)
        return time.perf_counter() - began

    python, java = [], []
    with tempfile.TemporaryDirectory() as folder:
        policy.save(folder)
        program = [str(ROOT / "scripts/benchmark"), "DecidingRows", folder, str(ROWS)]
        for _ in range(3):
            java.append(float(subprocess.check_output(program)))
            python.append(statistics.median(in_python() for _ in range(11)))
    ours, theirs = statistics.median(python), statistics.median(java)
    print("| Rows | Python, s | Java, s | Ratio |\n|--:|--:|--:|--:|")
    print(f"| {ROWS:,} | {ours:.3f} | {theirs:.3f} | {ours / theirs:.2f} |\n", flush=True)


def ppo_rule(config: Path) -> Any:
    """PPO on its defaults, with the scaling of observations, rewards and actions that it needs."""
    plain = polgrad.gym(config)
    box = plain.action_space if isinstance(plain.action_space, spaces.Box) else None

    def scaled() -> Any:
        env = polgrad.gym(config, periods=EPISODE)
        return env if box is None else RescaleAction(env, np.float32(-1), np.float32(1))

    discount = min(plain.discount, USUAL_DISCOUNT)
    envs = VecNormalize(make_vec_env(scaled, 8, seed=1), gamma=discount)
    model = PPO("MlpPolicy", envs, n_steps=256, gamma=discount, seed=1, device="cpu")
    model.learn(PPO_STEPS)

    def agent(observations: Any) -> Any:
        actions = model.predict(envs.normalize_obs(observations), deterministic=True)[0]
        return actions if box is None else box.low + (actions + 1) / 2 * (box.high - box.low)

    return plain.as_rule(agent)


def compare(name: str) -> str:
    config = polgrad.example(name)
    began = time.perf_counter()
    policy = polgrad.train(config, set={"baselines": None}, progress=False).policy
    trained = time.perf_counter()
    rule = ppo_rule(config)
    seconds = trained - began, time.perf_counter() - trained
    result = polgrad.evaluate(policy, config, against={"ppo": rule})
    optimum = result.baselines["optimal"].objective
    sign = -1 if result.text.startswith("Reward") else 1
    own, ppo = (
        100 * sign * (each.objective - optimum) / abs(optimum)
        for each in (result, result.baselines["ppo"])
    )
    return f"| `{name}` | {own:+.2f} | {seconds[0]:.0f} | {ppo:+.2f} | {seconds[1]:.0f} |"


def main() -> None:
    torch.set_num_threads(1)
    deciding(
        polgrad.train(polgrad.example("lost-sales"), set={"baselines": None}, progress=False).policy
    )
    print(
        "| Problem | Polgrad's gap, % | Seconds | PPO's gap, % | Seconds |\n|---|--:|--:|--:|--:|"
    )
    for name in PROBLEMS:
        print(compare(name), flush=True)


if __name__ == "__main__":
    main()
