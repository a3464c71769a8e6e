"""Fails if a C++ file includes something that its target does not link: check_includes.py BUILD

All targets share one include path, so the compiler cannot see such a mistake. CMake writes each
target's files and links into BUILD/targets.txt; see cmake/targets.cmake.
"""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*([<"])([^>"]+)[>"]', re.MULTILINE)

# Every target may include the standard library, the C library and the kernel's headers.
SYSTEM = re.compile(
    r"[a-z_]+|(arpa|linux|net|netinet|netpacket|sys)/.*"
    r"|(dlfcn|endian|fcntl|ifaddrs|link|malloc|poll|pthread|sched|spawn|unistd)\.h"
)

# The targets that provide the headers of other libraries, and the generated headers. The first
# pattern that matches the start of a header's name counts.
PROVIDERS = {
    r"avahi-": {"PkgConfig::avahi"},
    r"benchmark/": {"benchmark::benchmark"},
    r"boost/": {"Boost::headers"},
    r"cctz/": {"cctz"},
    r"CLI/": {"CLI11::CLI11"},
    r"dotlight/v1/.*\.grpc\.pb\.h": {"proto_grpc"},
    r"dotlight/v1/": {"proto"},
    r"effect_list\.h": {"effect_list"},
    r"fmt/": {"fmt::fmt"},
    r"ft2build\.h": {"PkgConfig::freetype"},
    r"gif_lib\.h": {"GIF::GIF"},
    r"(gmock|gtest)/": {"GTest::gmock_main"},
    r"google/protobuf/": {"protobuf::libprotobuf"},
    r"gpiod\.h": {"PkgConfig::gpiod"},
    r"grpcpp/": {"PkgConfig::grpc"},
    r"(lauxlib|lua|lualib)\.h": {"PkgConfig::lua"},
    r"(mosquitto|mqtt_protocol)\.h": {"PkgConfig::mqtt"},
    r"openssl/": {"OpenSSL::SSL"},
    r"prometheus/": {"PkgConfig::prometheus"},
    r"pugixml\.hpp": {"PkgConfig::xml"},
    r"rapidcheck": {"rapidcheck"},
    r"spdlog/": {"spdlog::spdlog"},
    r"(jerror|jpeglib|png|zlib|zstd|zstd_errors)\.h": {"PkgConfig::media"},
    r"systemd/": {"PkgConfig::systemd"},
    r"utf8proc\.h": {"PkgConfig::unicode"},
    r"webp/": {"PkgConfig::media"},
    r"yaml-cpp/": {"PkgConfig::yaml"},
    r"alsa/.*": {"PkgConfig::alsa"},
    r"kiss_fftr\.h": {"PkgConfig::fft"},
    r"zip\.h": {"PkgConfig::zip"},
}


@dataclass
class Target:
    name: str
    files: list[Path]
    links: list[str]
    public_links: list[str]


class Project:
    def __init__(self, root: Path, description: str) -> None:
        self.root = root
        self.targets: dict[str, Target] = {}
        self.owners: dict[Path, set[str]] = {}
        for line in description.splitlines():
            name, folder, *lists = line.split("\t")
            sources, links, public_links = (text.split(";") for text in lists)
            paths = [Path(folder, source).resolve() for source in sources]
            files = [path for path in paths if path.suffix in (".cpp", ".h") and path.exists()]
            self.targets[name] = Target(name, files, links + public_links, public_links)
            for file in files:
                self.owners.setdefault(file, set()).add(name)

    def visible(self, links: list[str]) -> set[str]:
        """Returns the linked targets, and all that those pass on as PUBLIC."""
        found = set(links)
        for link in links:
            if link in self.targets:
                found |= self.visible(self.targets[link].public_links)
        return found

    def problems(self, target: Target) -> Iterator[str]:
        """Follows the includes from each of a target's files through the project's headers."""
        visible = self.visible(target.links) | {target.name}
        waiting = list(target.files)
        seen = set(waiting)
        while waiting:
            file = waiting.pop()
            for bracket, name in INCLUDE.findall(file.read_text()):
                if bracket == "<" and SYSTEM.fullmatch(name):
                    continue
                header = (self.root / name).resolve()
                ours = bracket == '"' and header.exists()
                providers = self.providers(file, header) if ours else library_providers(name)
                place = f"{file.relative_to(self.root)}: includes {name}"
                if providers is not None and not providers:
                    yield f"{place}, which belongs to no known target; see {Path(__file__).name}"
                elif providers is not None and not providers & visible:
                    yield f"{place}, but '{target.name}' does not link '{min(providers)}'"
                elif ours and header not in seen:
                    seen.add(header)
                    waiting.append(header)

    def providers(self, file: Path, header: Path) -> set[str] | None:
        """Returns None for a header of the tests that is in no target, if a test includes it."""
        tests = self.root / "tests"
        if header not in self.owners and tests in header.parents and tests in file.parents:
            return None
        return self.owners.get(header, set())


def library_providers(header: str) -> set[str]:
    return next((names for start, names in PROVIDERS.items() if re.match(start, header)), set())


def main() -> int:
    project = Project(Path.cwd().resolve(), Path(sys.argv[1], "targets.txt").read_text())
    problems = {text for target in project.targets.values() for text in project.problems(target)}
    print(*sorted(problems), sep="\n", end="\n" if problems else "")
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
