"""Fails if a link in the manual, or a path to it, leads nowhere: check_links.py

It checks the relative links and anchors of every Markdown file, that the index lists every page,
and that each page or picture of the manual exists if any file names it by its path.
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

INDEX = Path("docs/README.md")
# The files of past releases are never edited.
FROZEN = Path("tests/released")

CODE_BLOCK = re.compile(r"^ *```.*?^ *```", re.MULTILINE | re.DOTALL)
CODE_SPAN = re.compile(r"`[^`\n]*`")
HEADING = re.compile(r"^#+ +(.*?) *$", re.MULTILINE)
# A link that begins with a scheme, such as https:, is not relative.
RELATIVE_LINK = re.compile(r"\]\((?![a-z]+:)([^)\s]+)[^)]*\)")
MANUAL_PATH = re.compile(r"\bdocs/[\w/-]+\.(?:md|png|jpg)\b")


def prose(page: Path) -> str:
    return CODE_BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page: Path) -> set[str]:
    """Returns the anchors that GitHub gives the headings. It numbers those that repeat."""
    headings = HEADING.findall(prose(page))
    names = [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]
    return {*names, *(f"{name}-{n}" for name in names for n in range(1, names.count(name)))}


def links(page: Path) -> Iterator[tuple[str, Path, str]]:
    """Yields each relative link as it is written, with the file and the anchor that it names."""
    for link in RELATIVE_LINK.findall(CODE_SPAN.sub("", prose(page))):
        path, _, anchor = link.partition("#")
        yield link, (page.parent / path if path else page).resolve(), anchor


def broken_links(page: Path) -> Iterator[str]:
    for link, target, anchor in links(page):
        if not target.exists():
            yield f"{page}: links to {link}, which does not exist"
        elif anchor and target.suffix == ".md" and anchor not in anchors(target):
            yield f"{page}: links to {link}, but that page has no such heading"


def missing_from_index(pages: list[Path]) -> Iterator[str]:
    listed = {INDEX.resolve(), *(target for _, target, _ in links(INDEX))}
    for page in pages:
        if INDEX.parent in page.parents and page.resolve() not in listed:
            yield f"{INDEX}: does not list {page}"


def broken_paths(file: Path) -> Iterator[str]:
    # A man page has a backslash before each hyphen.
    text = file.read_text(encoding="utf-8", errors="replace").replace("\\-", "-")
    for path in MANUAL_PATH.findall(text):
        if not Path(path).exists():
            yield f"{file}: names {path}, which does not exist"


def main() -> int:
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    paths = map(Path, subprocess.check_output(command, text=True).split("\0"))
    files = [path for path in paths if path.is_file() and FROZEN not in path.parents]
    pages = [file for file in files if file.suffix == ".md"]
    problems = {
        *(text for page in pages for text in broken_links(page)),
        *missing_from_index(pages),
        *(text for file in files for text in broken_paths(file)),
    }
    for problem in sorted(problems):
        print(problem)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
