"""Trains Stable-Baselines3's PPO, on RL Zoo's settings, until CartPole scores 500."""

import sys
import time

import torch
from stable_baselines3 import PPO
from stable_baselines3.common.callbacks import BaseCallback
from stable_baselines3.common.env_util import make_vec_env
from stable_baselines3.common.evaluation import evaluate_policy


class UntilSolved(BaseCallback):
    """Tests the most probable actions on 20 episodes, and keeps count of the time that takes."""

    testing = 0.0

    def _on_step(self) -> bool:
        if self.num_timesteps % 1024:
            return True
        began = time.perf_counter()
        score, _ = evaluate_policy(self.model, make_vec_env("CartPole-v1", 20), 20)
        self.testing += time.perf_counter() - began
        return bool(score != 500)


def main() -> None:
    torch.set_num_threads(1)
    began, callback = time.perf_counter(), UntilSolved()
    model = PPO(
        "MlpPolicy",
        make_vec_env("CartPole-v1", 8, seed=int(sys.argv[1])),
        n_steps=32,
        batch_size=256,
        gae_lambda=0.8,
        gamma=0.98,
        n_epochs=20,
        learning_rate=lambda left: 1e-3 * left,
        clip_range=lambda left: 0.2 * left,
        seed=int(sys.argv[1]),
    )
    model.learn(100_000, callback)
    print(time.perf_counter() - began - callback.testing, callback.testing)


if __name__ == "__main__":
    main()
