"""Runs clang-tidy on everything that the build compiles, with so many jobs: tidy.py JOBS

The build compiles each folder as one file, and so does this. Standard input names the project's C++
files, so that any file which the build leaves out is reported.

Nearly all of clang-tidy's time goes into other libraries' headers. So folders that share those
headers are read together.
"""

import json
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TIDY = ["clang-tidy-19", "--quiet", "--config-file=.clang-tidy"]
# The build's commands are for GCC.
TIDY += ["--extra-arg=-Wno-unknown-warning-option"]

# Each pattern matches the compiled files that are read together. No two of them may have the same
# name in an anonymous namespace of the same namespace.
TOGETHER = [
    r"/(api_controller|api_mqtt|api_wled|chips|common|control|daemon|files|library|light|loading"
    r"|scenes|settings|sources|status)\.dir/",
    r"/(api|api_grpc|api_http|api_http_transport|api_mdns|loop)\.dir/",
    r"/(check|config|fixtures|frame|inputs|output|render|simulation|sound|worker)\.dir/",
    r"/(base|config_(layout|parsers|yaml)|effects_\w+|fake_kernel|hal_\w+)\.dir/",
    r"/unity_server_(check|frame|inputs|output|render|sound)_",
    r"/unity_(base|config|effects|fake_kernel|hal)_",
]


def files_in(unit: Path) -> set[Path]:
    """Returns a compiled file, and the files that CMake has joined in it."""
    joined = re.findall(r'#include "(.*\.cpp)"', unit.read_text()) if unit.exists() else []
    return {Path(file).resolve() for file in [unit, *joined]}


def tidy(name: str, commands: dict[Path, str]) -> str:
    """Reads some compiled files as one, with all of their flags. Returns what clang-tidy found."""
    unit = Path("build/tidy", f"{name}.cpp")
    unit.parent.mkdir(exist_ok=True)
    unit.write_text("".join(f'#include "{file}"\n' for file in commands))
    words = shlex.split(" ".join(commands.values()).replace("-isystem ", "-isystem"))
    flags = dict.fromkeys(word for word in words if re.match("-([DIW]|isystem|std)", word))
    # A file that is read alone is named itself, because some checks look only at the named file.
    named = unit if len(commands) > 1 else next(iter(commands))
    result = subprocess.run([*TIDY, named, "--", *flags], capture_output=True, text=True)
    return f"{result.stdout}{result.stderr}failed\n" if result.returncode != 0 else ""


def main() -> int:
    wanted = {Path(name).resolve() for name in sys.stdin.read().splitlines()}
    entries = json.loads(Path("build/compile_commands.json").read_text())
    commands = {Path(entry["file"]): entry["command"] for entry in entries}
    contents = {unit: files_in(unit) for unit in commands}
    for file in sorted(wanted.difference(*contents.values())):
        # Only one of the two libgpiod files can be compiled on any one system.
        print(f"tidy: skipping {file.name}, which is not built on this system")
    groups: dict[str, dict[Path, str]] = {pattern: {} for pattern in TOGETHER}
    for unit in (unit for unit, files in contents.items() if files & wanted):
        key = next((each for each in TOGETHER if re.search(each, str(unit))), str(unit))
        groups.setdefault(key, {})[unit] = commands[unit]
    jobs = [group for group in groups.values() if group]
    with ThreadPoolExecutor(int(sys.argv[1])) as pool:
        found = "".join(pool.map(tidy, map(str, range(len(jobs))), jobs))
    print(found, end="")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
