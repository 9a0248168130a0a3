"""Finds Java, the jars and any libtorch, and says how to start them."""

import importlib.metadata
import os
import re
import shutil
import subprocess
from pathlib import Path

from ._errors import RunError

LEAST_VERSION = 17
TORCH_VERSION = "2.7.1"
HOW_TO_GET_JAVA = (
    f"Polgrad needs Java {LEAST_VERSION} or later. Maybe run 'conda install -c conda-forge "
    "openjdk=17', 'apt install openjdk-17-jre-headless' or 'brew install openjdk@17', or get it "
    "from https://adoptium.net. It must be on the PATH, or named by JAVA_HOME."
)


def home() -> Path:
    """The folder of the jars and the configs: the package's own, or an unpacked release archive."""
    folder = Path(os.environ.get("POLGRAD_HOME") or Path(__file__).parent / "home").resolve()
    if not (folder / "polgrad.jar").is_file():
        raise RunError(
            f"'{folder}' holds no polgrad.jar. Maybe install the package with pip, or set "
            "POLGRAD_HOME to an unpacked release archive."
        )
    return folder


def find_java() -> tuple[str, str]:
    """The first Java that is new enough, with its list of modules."""
    stated = os.environ.get("JAVA_HOME")
    folders = [str(Path(stated, "bin"))] if stated else []
    found = [java for folder in [*folders, None] if (java := shutil.which("java", path=folder))]
    for java in found:
        try:
            modules = subprocess.run([java, "--list-modules"], capture_output=True).stdout.decode()
        except OSError:
            continue
        version = re.search(r"java\.base@(\d+)", modules)
        if version and int(version[1]) >= LEAST_VERSION:
            return java, modules
    cause = f"'{found[0]}' is too old, or does not run" if found else "Java was not found"
    raise RunError(f"{cause}. {HOW_TO_GET_JAVA}")


def command(main: str, *options: str) -> list[str]:
    java, modules = find_java()
    return [
        java,
        f"@{home() / 'scripts' / 'jvm.options'}",
        *(["--add-modules=jdk.incubator.vector"] if "jdk.incubator.vector" in modules else []),
        *options,
        *os.environ.get("JAVA_OPTS", "").split(),
        "-cp",
        f"{home() / 'polgrad.jar'}{os.pathsep}{home() / 'lib' / '*'}",
        main,
    ]


def libtorch() -> Path | None:
    """The libraries that the engine djl should load, unless a jar has them."""
    if stated := os.environ.get("PYTORCH_LIBRARY_PATH"):
        return Path(stated, "lib") if any(Path(stated).glob("lib/libtorch.*")) else Path(stated)
    try:
        torch = importlib.metadata.distribution("torch")
    except importlib.metadata.PackageNotFoundError:
        return None
    if torch.version.split("+")[0] != TORCH_VERSION or any(home().glob("lib/pytorch-native-*")):
        return None
    return Path(str(torch.locate_file("torch/lib")))


def environment() -> dict[str, str]:
    variables = dict(os.environ, OPT_OUT_TRACKING="true", PYTORCH_VERSION=TORCH_VERSION)
    variables.setdefault("CUDA_DEVICE_ORDER", "PCI_BUS_ID")
    if folder := libtorch():
        cuda = (folder / "libtorch_cuda.so").exists() and shutil.which("nvidia-smi")
        variables["PYTORCH_LIBRARY_PATH"] = str(folder)
        variables.setdefault("PYTORCH_FLAVOR", "cu128" if cuda else "cpu")
    return variables
