"""Puts the jars and the shipped configs into the wheel. Maven builds the jars."""

import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# These natives are five times as large as all else, and differ by platform.
NATIVES = "pytorch-native-cpu"


def build_jars(checkout: Path) -> Path:
    maven = shutil.which("mvn")
    if maven is None:
        raise RuntimeError(
            "Building Polgrad needs Maven and a JDK of version 17 or later. Please install them, "
            "as with 'conda install -c conda-forge maven openjdk=17', or install a built wheel."
        )
    folder = checkout / "target/wheel"
    shutil.rmtree(folder, ignore_errors=True)
    options = [
        "-Dquick",
        "-Dlauncher",
        "-Dmaven.test.skip=true",
        f"-Dbuild.folder={folder}",
        "-DincludeScope=runtime",
        f"-DexcludeArtifactIds={NATIVES}",
        f"-DoutputDirectory={folder / 'lib'}",
    ]
    goals = ["package", "dependency:copy-dependencies"]
    subprocess.run([maven, "-B", "-q", *options, *goals], cwd=checkout, check=True)
    return folder


class Jars(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        checkout = Path(self.root).resolve().parents[1]
        built = os.environ.get("POLGRAD_HOME")
        home = Path(built).resolve() if built else build_jars(checkout)
        parts = {home: [home / "polgrad.jar", *home.glob("lib/*.jar")]}
        names = ("configs", "docs/polgrad.schema.json", "scripts/jvm.options")
        shipped = [checkout / name for name in names]
        parts.setdefault(checkout, []).extend(shipped)
        for base, files in parts.items():
            for file in files:
                if not file.name.startswith(NATIVES):
                    target = f"polgrad/home/{file.relative_to(base).as_posix()}"
                    build_data["force_include"][str(file)] = target
