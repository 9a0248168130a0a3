import pickle

import gymnasium
import numpy as np
import polgrad
import pytest
from gymnasium.utils.env_checker import check_env

# These are advice on scaling, which an environment in the problem's own units does not follow.
pytestmark = pytest.mark.filterwarnings(
    "ignore:.*(infinity|symmetric and normalized|not having a spec)"
)

MIXED = {
    "problem": {
        "state": {"level": {"initial": 1}, "secret": {"initial": 7, "hidden": True}},
        "decisions": {
            "amount": {"min": 0, "max": 3, "integer": True},
            "mode": {"choices": ["rest", "sell"], "allowed": {"sell": "level > 1"}},
        },
        "reward": "if(mode == sell, level * secret, 0) - amount",
        "next": {"level": "level + amount", "secret": "secret"},
        "terminal": "100 * level",
        "horizon": 2,
        "discount": 0.5,
    }
}


@pytest.mark.parametrize(
    "name", ["battery", "lost-sales", "admission", "tamarisk", "many-products", "newsvendor"]
)
def test_shipped_problems_pass_the_checker(name):
    check_env(polgrad.gym(polgrad.example(name)))


def test_a_mixed_action_is_made_feasible_and_a_horizon_terminates():
    env = polgrad.gym(MIXED)
    check_env(env)
    observation, info = env.reset()
    assert dict(zip(env.inputs, observation, strict=True)) == {"level": 1, "t": 0}
    assert info["action_mask"].tolist() == [1, 0]
    observation, reward, *ends, info = env.step({"amount": 9, "mode": 1})
    assert (observation.tolist(), reward, ends) == ([4, 1], -3, [False, False])
    assert (info["decisions"].tolist(), env.action_masks().tolist()) == ([3, 0], [True, True])
    _, reward, *ends, _ = env.step({"amount": 1.2, "mode": 1})
    assert (reward, ends) == (4 * 7 - 1 + 0.5 * 100 * 5, [True, False])
    with pytest.raises(gymnasium.error.ResetNeeded):
        env.step({"amount": 0, "mode": 0})


def test_an_agent_is_scored_on_the_decisions_that_the_environment_takes():
    def agent(observations):
        return {
            "amount": np.where(observations[:, 1] == 0, 9, 1.2),
            "mode": np.ones(len(observations)),
        }

    rule = polgrad.gym(MIXED).as_rule(agent)
    solved = polgrad.solve(MIXED, against={"agent": rule}, set={"evaluation.paths": 2})
    assert solved.baselines["agent"].objective == pytest.approx(-3 + 0.5 * (27 + 0.5 * 500))


def test_recorded_episodes_are_truncated_within_the_training_rows(shop, sales):
    env = polgrad.gym(shop, data=sales, periods=500)
    check_env(env)
    observation, _ = env.reset()
    assert env.inputs == ["price[0]", "sales[-1]"]
    truncated = False
    while not truncated:
        price, yesterday = observation
        observation, reward, terminated, truncated, _ = env.step([500])
        assert (reward, terminated) == (price * (yesterday + 1) - 500, False)
    assert observation[1] == sales.sales.iloc[118]


def test_a_vector_restarts_each_path_at_the_step_after_its_end():
    env = polgrad.gym(polgrad.example("asset-selling"), paths=3, seed=1)
    assert isinstance(env, gymnasium.vector.VectorEnv)
    first, _ = env.reset()
    _, rewards, terminated, _, _ = env.step([0, 1, 0])
    assert (rewards.tolist(), terminated.tolist()) == ([-1, first[1, 0], -1], [False, True, False])
    observations, rewards, terminated, _, _ = env.step([0, 1, 0])
    assert (observations[:, 1].tolist(), rewards.tolist()) == ([2, 0, 2], [-1, 0, -1])
    assert observations in env.observation_space and not terminated.any()


def test_the_mean_reward_is_that_of_the_closed_form():
    env = polgrad.gym(polgrad.example("newsvendor"), paths=20_000)
    env.reset(seed=1)
    rewards = env.step(np.full((20_000, 1), 17))[1]
    assert rewards.mean() == pytest.approx(94.5, abs=4 * rewards.std() / 20_000**0.5)


def test_listed_features_limit_what_is_shown():
    only = {"policy.features": ["stock + pipeline[1]"]}
    assert polgrad.gym(polgrad.example("lost-sales"), set=only).inputs == ["stock", "pipeline[1]"]


def test_a_copy_has_paths_of_its_own():
    env = polgrad.gym(MIXED)
    env.reset()
    copy = pickle.loads(pickle.dumps(env))
    copy.reset()
    copy.step({"amount": 3, "mode": 0})
    copy.close()
    assert env.step({"amount": 1, "mode": 0})[0].tolist() == [2, 1]


@pytest.mark.parametrize(
    "action, message",
    [
        ({"amount": np.nan, "mode": 0}, "finite"),
        ({"amount": 0, "mode": 2}, "from 0 to 1"),
        ({"amount": [0, 1], "mode": 0}, "shape"),
        (0, "dict"),
    ],
)
def test_what_is_no_action_is_refused(action, message):
    env = polgrad.gym(MIXED)
    env.reset()
    with pytest.raises(polgrad.InputError, match=message):
        env.step(action)
