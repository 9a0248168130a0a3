"""Runs the commands of the tutorial and the guides, each page in an empty folder.

Usage: check-manual.py HOME [--full], where HOME is an unpacked release archive. A code block whose
first line is a comment with a file's name is saved under it, and each sh block is run. The other
Python blocks are a notebook's cells, and run as one program. Without --full, a training
whose length is left open is cut short.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
FILE_NAME = re.compile(r"(?:#|//) ([\w-]+\.\w+)\n")
BRIEFLY = """
polgrad() {
  case $1 in
    train | sweep) bash "$POLGRAD_HOME/scripts/polgrad" "$1" --set training.updates=60 "${@:2}" \
      --set evaluation.paths=256 --set evaluation.improvement=false ;;
    *) bash "$POLGRAD_HOME/scripts/polgrad" "$@" ;;
  esac
}
"""
IN_FULL = 'polgrad() { bash "$POLGRAD_HOME/scripts/polgrad" "$@"; }\n'


def follow(page: Path, home: Path, launcher: str) -> None:
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    # Pages run side by side, so each takes one core.
    options = f"{os.environ.get('JAVA_OPTS', '')} -XX:ActiveProcessorCount=1"
    environment = os.environ | {"POLGRAD_HOME": str(home), "PATH": path, "JAVA_OPTS": options}

    def run(command: list[str], code: str) -> None:
        done = subprocess.run([*command, code], cwd=folder, env=environment, capture_output=True)
        if done.returncode:
            sys.exit(f"{page.name} fails at:\n{code}\n{(done.stdout + done.stderr).decode()}")

    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(home / "polgrad-runtime.jar", folder)
        cells = []
        for language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
            if language == "sh":
                run(["bash", "-euo", "pipefail", "-c"], launcher + text)
            elif named := FILE_NAME.match(text):
                Path(folder, named[1]).write_text(text, encoding="utf-8")
            elif language == "python":
                cells.append(text)
        if cells:
            run([sys.executable, "-c"], "".join(cells))
    print(f"{page.name} runs", flush=True)


def main() -> None:
    home = Path(sys.argv[1]).resolve()
    pages = [home / "docs/tutorial.md", *sorted(home.glob("docs/guides/*.md"))]
    launcher = IN_FULL if "--full" in sys.argv else BRIEFLY
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda page: follow(page, home, launcher), pages))


if __name__ == "__main__":
    main()
