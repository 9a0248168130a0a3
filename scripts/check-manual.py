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
    environment = os.environ | {"POLGRAD_HOME": str(home), "PATH": path}
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(home / "polgrad-runtime.jar", folder)
        cells = []
        for language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
            if language == "sh":
                print(f"{page.name}:\n{text}", flush=True)
                command = ["bash", "-euo", "pipefail", "-c", launcher + text]
                subprocess.run(command, cwd=folder, env=environment, check=True)
            elif named := FILE_NAME.match(text):
                Path(folder, named[1]).write_text(text, encoding="utf-8")
            elif language == "python":
                cells.append(text)
        if cells:
            subprocess.run([sys.executable, "-c", "".join(cells)], cwd=folder, check=True)


def main() -> None:
    home = Path(sys.argv[1]).resolve()
    for page in [home / "docs/tutorial.md", *sorted(home.glob("docs/guides/*.md"))]:
        follow(page, home, IN_FULL if "--full" in sys.argv else BRIEFLY)


if __name__ == "__main__":
    main()
