import numpy as np
import pandas as pd
import polgrad
import pytest

BRIEF = {"training.updates": 40, "evaluation.improvement": False, "evaluation.sensitivity": False}


@pytest.fixture(scope="session")
def brief():
    return BRIEF


@pytest.fixture(scope="session")
def lost_sales():
    """A short training, beside an untuned base-stock rule."""
    rule = {"type": "formula", "decisions": {"order": "max(25 - stock - sum(pipeline), 0)"}}
    few = {"evaluation.paths": 64, "evaluation.periods": 200, "baselines": {"formula": rule}}
    return polgrad.train(polgrad.example("lost-sales"), seed=3, set=BRIEF | few)


@pytest.fixture(scope="session")
def shop():
    """Tomorrow's sales are not known when ordering, and tomorrow's price is."""
    return {
        "problem": {
            "data": {"time": "day", "columns": {"sales": {}, "price": {"known": 0}}},
            "decisions": {"order": {"min": 0, "max": 500}},
            "reward": "price * min(order, sales) - order",
            "horizon": "infinite",
        }
    }


@pytest.fixture(scope="session")
def sales():
    """A row's sales are 100 more than its number."""
    days = pd.date_range("2024-01-01", periods=200, name="day")
    return pd.DataFrame(
        {"sales": 100 + np.arange(200), "price": 2 + np.arange(200) % 3}, index=days
    )
