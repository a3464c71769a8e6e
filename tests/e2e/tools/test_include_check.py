"""tools/check_includes.py, on a small project of its own."""

import subprocess
import sys

import pytest
from support.harness import TIMEOUT_S, ROOT

# Each has a name, its PRIVATE links and its PUBLIC links.
TARGETS = [("low", "PkgConfig::yaml", "fmt::fmt"), ("mid", "low", ""), ("top", "", "mid")]


@pytest.mark.parametrize(
    "includes, message",
    [
        ({"mid.cpp": '"low.h"', "low.h": "<fmt/core.h>", "top.cpp": "<sys/socket.h>"}, ""),
        ({"low.cpp": '"top.h"'}, "low.cpp: includes top.h, but 'low' does not link 'top'"),
        ({"top.cpp": '"low.h"'}, "top.cpp: includes low.h, but 'top' does not link 'low'"),
        (
            {"top.cpp": '"mid.h"', "mid.h": '"low.h"'},
            "mid.h: includes low.h, but 'top' does not link 'low'",
        ),
        (
            {"mid.cpp": "<yaml-cpp/yaml.h>"},
            "mid.cpp: includes yaml-cpp/yaml.h, but 'mid' does not link 'PkgConfig::yaml'",
        ),
        (
            {"mid.cpp": "<tiff.h>"},
            "mid.cpp: includes tiff.h, which belongs to no known target; see check_includes.py",
        ),
    ],
)
def test_an_include_needs_a_link(tmp_path, includes, message):
    lines = []
    for name, private, public in TARGETS:
        for file in [f"{name}.cpp", f"{name}.h"]:
            (tmp_path / file).write_text(f"#include {includes.get(file, '<vector>')}\n")
        interface = f"{public};$<LINK_ONLY:{private}>"
        lines.append(f"{name}\t{tmp_path}\t{name}.cpp;{name}.h\t{private};{public}\t{interface}\n")
    (tmp_path / "targets.txt").write_text("".join(lines))
    command = [sys.executable, ROOT / "tools/check_includes.py", "."]
    result = subprocess.run(
        command, cwd=tmp_path, capture_output=True, text=True, timeout=TIMEOUT_S
    )
    assert (result.returncode, result.stdout.strip()) == (1 if message else 0, message)
