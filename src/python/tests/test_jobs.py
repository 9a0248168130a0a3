import io
import json
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import polgrad
import pytest

STATES = pd.DataFrame(
    {"stock": [3, 0], "pipeline[0]": [5, 2], "pipeline[1]": [4, 3], "pipeline[2]": [6, 4]},
    index=["north", "south"],
)


def command(*arguments, **options):
    launch = [sys.executable, "-m", "polgrad", *map(str, arguments)]
    return subprocess.run(launch, capture_output=True, text=True, **options)


def tensors(path):
    content = path.read_bytes()
    return content[8 + int.from_bytes(content[:8], "little") :]


def test_the_command_trains_the_same_weights_and_finds_the_same_figure(lost_sales, tmp_path):
    changes = [
        "training.updates=40",
        "baselines=null",
        "evaluation={paths: 64, periods: 200, improvement: false, sensitivity: false}",
    ]
    flags = [word for change in changes for word in ("--set", change)]
    config = polgrad.example("lost-sales")
    done = command("train", config, "--seed", 3, "--out", tmp_path / "run", "--json", *flags)
    lost_sales.policy.save(tmp_path / "own.safetensors")
    assert tensors(tmp_path / "own.safetensors") == tensors(tmp_path / "run/policy.safetensors")
    assert json.loads(done.stdout)["objective"] == lost_sales.objective
    assert "incubator" not in done.stderr


def test_decide_answers_as_act_does_and_keeps_the_index(lost_sales, tmp_path):
    lost_sales.policy.save(tmp_path / "policy.safetensors")
    printed = command("act", tmp_path, "--states", "-", input=STATES.to_csv(index=False)).stdout
    orders = pd.read_csv(io.StringIO(printed)).order.tolist()
    for policy in (polgrad.load(tmp_path), pickle.loads(pickle.dumps(lost_sales.policy))):
        for states in (STATES, STATES.rename(columns={"stock": "Stock"}), STATES.astype(str)):
            assert policy.decide(states).order.to_dict() == dict(
                zip(STATES.index, orders, strict=True)
            )
    assert lost_sales.policy.decide(STATES[:0]).shape == (0, 1)


def test_bad_input_has_the_message_of_the_command_line(tmp_path):
    config = tmp_path / "wrong.yaml"
    config.write_text("problem:\n  decisions: {x: {}}\n  cost: y\n  horizon: 1\n")
    with pytest.raises(polgrad.InputError) as raised:
        polgrad.train(config)
    assert command("check", config).stderr == f"error: {raised.value}\n"


@pytest.mark.parametrize(
    "states, message",
    [
        (STATES.drop(columns="stock"), "stock"),
        (STATES.assign(stock=[1, np.nan]), "the states:3: column .stock.*line 2"),
        (STATES.assign(penalty=4), "'penalty' is 4 here"),
        (STATES.to_numpy(), "must be a DataFrame"),
    ],
)
def test_states_that_cannot_be_used_are_refused(lost_sales, states, message):
    with pytest.raises(polgrad.InputError, match=message):
        lost_sales.policy.decide(states)


def test_a_warning_points_at_the_line_of_the_caller(lost_sales):
    with pytest.warns(polgrad.PolgradWarning, match="'stock' is 5000, far outside") as heard:
        lost_sales.policy.decide(STATES.assign(stock=5000))
    assert heard[0].filename == __file__


def test_an_unknown_option_is_refused():
    with pytest.raises(TypeError, match="'updates'"):
        polgrad.train(polgrad.example("newsvendor"), updates=5)


def test_a_result_shows_as_a_table_with_text_as_text(lost_sales):
    name = "<b>rule</b>"
    result = polgrad.evaluate(lost_sales.policy, against={name: lambda states: {"order": 4}})
    assert result.table.loc[name, "gap"] == result.baselines[name].gap
    assert result.interval[0] < result.objective < result.interval[1]
    assert result.breakdown.value.sum() == pytest.approx(result.objective)
    assert "&lt;b&gt;rule" in result._repr_html_() and name not in result._repr_html_()
    assert "<svg" in lost_sales.report.html and "&lt;svg" in lost_sales.report._repr_html_()


def test_simulated_paths_follow_the_transition(lost_sales):
    paths = polgrad.simulate(lost_sales.policy, paths=2, baseline="formula")
    assert paths.path.tolist() == [0] * 200 + [1] * 200
    first = paths[paths.path == 0]
    following = (first.stock - first.demand).clip(lower=0) + first["pipeline[0]"]
    assert following.tolist()[:-1] == first.stock.tolist()[1:]


def test_explain_is_about_the_same_decisions(lost_sales):
    rows = lost_sales.policy.explain(STATES[:1]).rows
    assert [rows[0]["decisions"]] == lost_sales.policy.decide(STATES[:1]).to_dict("records")


def test_a_frame_trains_as_its_file_does(shop, sales, brief, tmp_path):
    sales.to_csv(tmp_path / "sales.csv")
    from_file = polgrad.train(shop, data=tmp_path / "sales.csv", set=brief)
    untidy = sales.assign(tags=[["new"]] * len(sales), remark=None)
    from_frame = polgrad.train(shop, data=untidy, set=brief, out=tmp_path / "run")
    assert from_frame.objective == from_file.objective
    assert polgrad.evaluate(from_frame.policy).objective == from_file.objective
    assert polgrad.evaluate(tmp_path / "run").objective == from_file.objective
    sales[:100].to_csv(tmp_path / "fewer.csv")
    other = polgrad.evaluate(from_frame.policy, set={"problem.data.file": tmp_path / "fewer.csv"})
    assert other.json["rows"] == [80, 99]
    history = sales.assign(sales=sales.sales.where(sales.index < sales.index[-1]))
    today = pd.DataFrame({"sales[-1]": [298], "price[0]": [3]})
    assert from_frame.policy.decide(data=history).equals(from_frame.policy.decide(today))


def test_times_keep_their_zone_and_numbers_may_name_series():
    # The clocks go forward in the night of the 31st, so that day has 23 hours.
    hours = pd.date_range(
        "2024-03-20", "2024-04-19", freq="h", tz="Europe/Berlin", inclusive="left"
    )
    frame = pd.concat(
        pd.DataFrame({"at": hours, "meter": meter, "use": 1.001}) for meter in (7, 2**60, 2**60 + 1)
    ).astype({"meter": "category"})
    data = {
        "time": "at",
        "every": "1 day",
        "series": "meter",
        "columns": {"use": {"combine": "sum"}},
    }
    problem = {"data": data, "decisions": {"x": {}}, "cost": "(x - use)^2", "horizon": "infinite"}
    read = polgrad.check({"problem": problem}, data=frame).json["data"]["use"]
    assert (read["series"], read["rows"]) == (3, 90)
    assert (read["min"], read["max"]) == pytest.approx((23.023, 24.024))


def test_items_come_from_a_frame_and_are_answered_in_its_rows(brief):
    problem = {
        "tables": {"items": {"names": ["product"]}},
        "state": {"stock": {"size": "items"}},
        "decisions": {"order": {"size": "items"}},
        "cost": "sum((stock + order - items.level)^2)",
        "next": {"stock": "stock + order - 1"},
        "horizon": 3,
    }
    rule = {"type": "formula", "decisions": {"order": "items.level - stock"}}
    items = pd.DataFrame({"product": ["figs", "=pears"], "level": np.array([5, 8], np.int32)})
    result = polgrad.train({"problem": problem, "policy": rule}, tables={"items": items}, set=brief)
    counted = pd.DataFrame({"product": ["=pears", "figs"], "stock": [7, 4.5]})
    assert result.policy.decide(counted).to_dict("list") == {
        "product": ["=pears", "figs"],
        "order": [1, 0.5],
    }
    assert result.policy.decide(counted.set_index("product")).to_dict() == {
        "order": {"=pears": 1, "figs": 0.5}
    }


def test_relative_paths_follow_the_working_folder(shop, sales, tmp_path, monkeypatch):
    for rows in (150, 200):
        (tmp_path / str(rows)).mkdir()
        monkeypatch.chdir(tmp_path / str(rows))
        sales[:rows].to_csv("sales.csv")
        solved = polgrad.solve(shop, set={"problem.data.file": "sales.csv"})
        assert solved.json["rows"][1] == rows - 1


def test_a_sweep_ranks_its_settings(brief, tmp_path):
    grid = {"sweep": {"seeds": 1, "grid": {"training.rate": [1e-9, 0.05]}}}
    swept = polgrad.sweep(polgrad.example("newsvendor"), tmp_path, set=brief | grid)
    assert swept.table.validation.is_monotonic_decreasing
    assert swept.table["rank"].tolist() == [1, 2]
