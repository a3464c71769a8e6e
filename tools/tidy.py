"""Runs clang-tidy on everything that the build compiles, with so many jobs: tidy.py JOBS

The build compiles each folder as one file, and so does this. Standard input names the project's C++
files, so that any file which the build leaves out is reported.
"""

import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TIDY = ["clang-tidy-19", "--quiet", "--config-file=.clang-tidy", "-p", "build"]
# The build's commands are for GCC.
TIDY += ["--extra-arg=-Wno-unknown-warning-option"]


def files_in(unit: Path) -> set[Path]:
    """Returns a compiled file, and the files that CMake has joined in it."""
    joined = re.findall(r'#include "(.*\.cpp)"', unit.read_text()) if unit.exists() else []
    return {Path(file).resolve() for file in [unit, *joined]}


def tidy(unit: Path) -> str:
    """Returns what clang-tidy found."""
    result = subprocess.run([*TIDY, unit], capture_output=True, text=True)
    return f"{result.stdout}{result.stderr}failed\n" if result.returncode != 0 else ""


def main() -> int:
    wanted = {Path(name).resolve() for name in sys.stdin.read().splitlines()}
    commands = json.loads(Path("build/compile_commands.json").read_text())
    contents = {Path(entry["file"]): files_in(Path(entry["file"])) for entry in commands}
    for file in sorted(wanted.difference(*contents.values())):
        # Only one of the two libgpiod files can be compiled on any one system.
        print(f"tidy: skipping {file.name}, which is not built on this system")
    units = [unit for unit, files in contents.items() if files & wanted]
    with ThreadPoolExecutor(int(sys.argv[1])) as pool:
        found = "".join(pool.map(tidy, units))
    print(found, end="")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
