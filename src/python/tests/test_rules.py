import numpy as np
import pandas as pd
import polgrad
import pytest


def base_stock(states):
    position = states.stock + states.filter(like="pipeline").sum(axis="columns")
    return pd.DataFrame({"order": (25 - position).clip(lower=0)})


def test_a_function_meets_the_draws_of_the_same_formula_once_a_period(lost_sales):
    shapes = []

    def counted(states):
        shapes.append((len(states), *states.t.unique()))
        return base_stock(states).sort_values("order")

    baselines = polgrad.evaluate(lost_sales.policy, against={"mine": counted}).baselines
    assert baselines["mine"].objective == pytest.approx(baselines["formula"].objective, rel=1e-6)
    assert baselines["mine"].gap_interval == pytest.approx(
        baselines["formula"].gap_interval, rel=1e-4
    )
    assert shapes == [(64, period) for period in range(300)]


def test_a_function_may_call_the_package(lost_sales):
    result = polgrad.evaluate(lost_sales.policy, against={"itself": lost_sales.policy.decide})
    assert result.baselines["itself"].gap == pytest.approx(0, abs=0.01)


def test_an_infeasible_answer_names_the_path_the_period_and_the_limit(lost_sales):
    def slips(states):
        return {"order": np.where((states.index == 5) & (states.t == 7), -2, 4)}

    with pytest.raises(
        polgrad.InputError, match="path 5 in period 7, 'order' is below its min by 2"
    ):
        polgrad.evaluate(lost_sales.policy, against={"mine": slips})


@pytest.mark.parametrize(
    "rule, message",
    [
        (lambda states: [4] * len(states), "returned a list"),
        (lambda states: {"order": [4, 4]}, "2 rows for 64 paths"),
        (lambda states: {"orders": 4}, "no column 'order'"),
        (lambda states: base_stock(states).set_axis(states.index + 1), "index"),
    ],
)
def test_an_answer_of_another_shape_is_refused(lost_sales, rule, message):
    with pytest.raises(polgrad.InputError, match=message):
        polgrad.evaluate(lost_sales.policy, against={"mine": rule})


def test_the_error_of_a_function_reaches_the_caller_and_the_next_call_works(lost_sales):
    with pytest.raises(ZeroDivisionError):
        polgrad.evaluate(lost_sales.policy, against={"mine": lambda states: 1 / 0})
    assert polgrad.evaluate(lost_sales.policy).objective == lost_sales.objective


def test_on_recorded_data_a_function_sees_only_known_rows(shop, sales):
    columns = set()

    def as_yesterday(states):
        columns.update(states)
        return {"order": states["sales[-1]"]}

    solved = polgrad.solve(shop, data=sales, against={"mine": as_yesterday})
    test = sales[160:]
    assert columns == {"t", "sales[-1]", "price[0]"}
    assert solved.baselines["mine"].objective == pytest.approx(
        ((test.price - 1) * (test.sales - 1)).mean()
    )
