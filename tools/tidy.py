"""Runs clang-tidy on the C++ files named on standard input, with so many jobs: tidy.py JOBS

Nearly all of its time goes into system headers, so a folder's files are read as one where they can.
"""

import json
import shlex
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

TIDY = ["clang-tidy-19", "--quiet", "--config-file=.clang-tidy"]

# Names that every file of a folder has, by design.
SHARED_NAMES = {"builtin": ["kParameters", "Render"], "fuzz": ["LLVMFuzzerTestOneInput"]}


def flags_by_file() -> dict[Path, tuple[str, ...]]:
    flags = {}
    for entry in json.loads(Path("build/compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        flags[Path(entry["file"]).resolve()] = tuple(words[1 : words.index("-o")])
    return flags


def tidy(file: str | Path, flags: tuple[str, ...]) -> str:
    """Gives what it found."""
    result = subprocess.run([*TIDY, file, "--", *flags], capture_output=True, text=True)
    return f"{result.stdout}{result.stderr}failed\n" if result.returncode != 0 else ""


def tidy_together(flags: tuple[str, ...], files: list[Path]) -> str:
    with tempfile.NamedTemporaryFile("w", suffix=".cpp") as whole:
        for number, file in enumerate(files):
            for name in SHARED_NAMES.get(file.parent.name, []):
                print(f"#undef {name}\n#define {name} {name}{number}", file=whole)
            print(f'#include "{file}"  // NOLINT(bugprone-suspicious-include)', file=whole)
        whole.flush()
        found = tidy(whole.name, flags)
    clashes = [line for line in found.splitlines() if line.endswith("[clang-diagnostic-error]")]
    if not clashes:
        return found
    print(f"tidy: reading {files[0].parent} file by file, because of {clashes[0]}", flush=True)
    return "".join(tidy(file, flags) for file in files)


def main() -> int:
    flags = flags_by_file()
    batches = defaultdict(list)
    for name in sys.stdin.read().splitlines():
        file = Path(name).resolve()
        if file in flags:
            batches[file.parent, flags[file]].append(file)
        else:
            # Only one of the two libgpiod files can be compiled on any one system.
            print(f"tidy: skipping {name}, which is not built on this system")
    with ThreadPoolExecutor(int(sys.argv[1])) as pool:
        found = "".join(pool.map(tidy_together, [key[1] for key in batches], batches.values()))
    print(found, end="")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
