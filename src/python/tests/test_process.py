import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import polgrad
import pytest
from polgrad import _child, _java, _listening

PARENT = """
import os, signal, sys, time, polgrad
try:
    polgrad.load("nowhere")
except polgrad.InputError:
    print(polgrad._child.child().process.pid, polgrad._child.child().scratch, flush=True)
"""


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")


@pytest.mark.parametrize(
    "ending",
    [
        "pass",
        "raise ValueError",
        "os.kill(os.getpid(), signal.SIGKILL)",
        # The fork lives on until the test closes its input.
        "os.kill(os.getpid(), signal.SIGKILL) if os.fork() else sys.stdin.read()",
    ],
)
def test_the_child_ends_with_its_parent(ending):
    pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    with subprocess.Popen([sys.executable, "-c", PARENT + ending], text=True, **pipes) as parent:
        pid, scratch = parent.stdout.readline().split()
        parent.wait()
        deadline = time.monotonic() + 30
        while is_running(pid) and time.monotonic() < deadline:
            time.sleep(0.05)
        assert not is_running(pid)
        assert not os.path.exists(scratch)


def test_a_killed_child_gives_a_clear_error_and_the_next_call_works(lost_sales):
    env = polgrad.gym(polgrad.example("newsvendor"))
    env.reset()

    def kills(states):
        _child.child().process.kill()
        return {"order": 0}

    with pytest.raises(polgrad.RunError, match="was killed by signal 9.*The next call"):
        polgrad.evaluate(lost_sales.policy, against={"mine": kills})
    with pytest.raises(polgrad.RunError, match="call reset"):
        env.step([0])
    env.reset()
    assert env.step([10])[1] == 70


def test_an_interrupted_run_is_saved_and_resumes_to_the_same_policy(
    brief, tmp_path, monkeypatch, capsys
):
    config = polgrad.example("lost-sales")
    changes = brief | {"training.updates": 300, "baselines": None, "evaluation.paths": 32}
    monkeypatch.chdir(tmp_path)
    new_bar = _listening.new_bar

    def interrupting_bar(percent):
        bar = new_bar(percent)
        # A real signal would be ignored where the tests run in the background.
        bar.update = lambda step: signal.default_int_handler(signal.SIGINT, None)
        return bar

    monkeypatch.setattr(_listening, "new_bar", interrupting_bar)
    process = _child.child().process
    with pytest.raises(KeyboardInterrupt):
        polgrad.train(config, set=changes, progress=True)
    assert "go on with out='runs/lost-sales', resume=True" in capsys.readouterr().err
    assert process.poll() is None and not Path("runs/lost-sales/result.json").exists()
    resumed = polgrad.train(config, set=changes, out="runs/lost-sales", resume=True)
    assert resumed.objective == polgrad.train(config, set=changes).objective


def test_with_no_java_it_says_how_to_get_one(tmp_path, monkeypatch):
    monkeypatch.delenv("JAVA_HOME", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(polgrad.RunError, match="Java was not found.*conda install"):
        _java.find_java()
    (tmp_path / "java").write_text("#!/bin/sh\necho java.base@11.0.2\n")
    (tmp_path / "java").chmod(0o755)
    with pytest.raises(polgrad.RunError, match="too old.*Java 17"):
        _java.find_java()


def test_java_gets_the_options_of_the_launcher(monkeypatch):
    options = Path(__file__).parents[3] / "scripts/jvm.options"
    assert Path(_java.command("Main")[1].removeprefix("@")).read_text() == options.read_text()
    monkeypatch.setenv("PYTORCH_VERSION", "2.5.1")
    monkeypatch.delenv("CUDA_DEVICE_ORDER", raising=False)
    variables = _java.environment()
    assert (variables["PYTORCH_VERSION"], variables["CUDA_DEVICE_ORDER"]) == ("2.7.1", "PCI_BUS_ID")
