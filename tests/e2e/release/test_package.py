"""Tests the installed files, without access to the checkout, and what dpkg does with them."""

import configparser
import contextlib
import os
import re
import shlex
import subprocess
from pathlib import Path

import pytest
from support import boards
from support.harness import BUILD, ROOT, SANITIZED, Simulator, eventually, request, run
from support.senders import ARTNET_PORT, art_dmx, send

pytestmark = [
    pytest.mark.skipif(bool(SANITIZED), reason="a sanitized build is not shipped"),
    # One worker runs these tests. It builds the package once, and never installs twice at a time,
    # which matters because each install writes the unit into the build folder.
    pytest.mark.xdist_group("deb"),
]

CONFIG = "/etc/dotlight/dotlight.yaml"
EXAMPLE = (ROOT / "config/examples/one-chip.yaml").read_text()
RELEASED_EXAMPLE = "# This example differs from today's.\n"
EDITED = "mqtt: {password: s3cret}\n"
RELEASED_POSTINST = """#!/bin/sh -e
systemd-sysusers dotlight.conf
[ "$1" = configure ] && [ -z "$2" ] || exit 0
chgrp dotlight /etc/dotlight
chmod g+w /etc/dotlight
"""
MAKE_ROOT = """
mount -t tmpfs -o mode=755 root "$1"
cd "$1"
mkdir -p changes work dev etc proc tmp usr var/lib/dpkg var/log
mount -t overlay -o lowerdir=/usr,upperdir=changes,workdir=work usr usr
mount -t proc proc proc
touch dev/null var/lib/dpkg/status
mount --bind /dev/null dev/null
for link in /bin /lib* /sbin; do [ ! -L "$link" ] || cp -P "$link" .; done
cp /usr/share/base-passwd/passwd.master etc/passwd
cp /usr/share/base-passwd/group.master etc/group
echo ready
exec cat
"""


def output(*command):
    result = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def deb(tmp_path_factory):
    architecture = output("dpkg", "--print-architecture").strip()
    folder = tmp_path_factory.mktemp("packages")
    return output(ROOT / "deploy/package.sh", BUILD, architecture, folder).strip()


@pytest.fixture(params=["deb", "cmake"])
def installed(request, tmp_path):
    """Returns the install prefix, and the root folder that the unit's paths are relative to."""
    if request.param == "cmake":
        output("cmake", "--install", BUILD, "--prefix", tmp_path / "opt")
        return tmp_path / "opt", ""
    output("dpkg-deb", "--extract", request.getfixturevalue("deb"), tmp_path)
    return tmp_path / "usr", str(tmp_path)


class System:
    """A root folder in memory, with its own users and its own dpkg database.

    It borrows the host's programs through an overlay, so nothing is installed on the host.
    """

    def __init__(self, folder):
        self._holder = subprocess.Popen(
            ["unshare", "--mount", "sh", "-ec", MAKE_ROOT, "-", folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        assert self._holder.stdout.readline() == b"ready\n"
        self._root = Path(f"/proc/{self._holder.pid}/cwd")

    def close(self):
        self._holder.communicate()

    def path(self, name):
        return self._root / name.lstrip("/")

    def run(self, *command, user="root"):
        return subprocess.run(
            ["chroot", f"--userspec={user}", self._root, *command],
            env={"PATH": "/usr/sbin:/usr/bin"},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=300,
        )

    def output(self, *command, user="root"):
        result = self.run(*command, user=user)
        assert result.returncode == 0, result.stdout
        return result.stdout

    def copy_in(self, package):
        self.path("/tmp/package.deb").write_bytes(Path(package).read_bytes())
        return "/tmp/package.deb"

    def install(self, package):
        return self.output("dpkg", "--force-depends", "--install", self.copy_in(package))

    def write(self, name, text, user="root"):
        script = 'umask 022 && mkdir -p "${1%/*}" && printf %s "$2" >"$1"'
        self.output("sh", "-c", script, "-", name, text, user=user)

    def files(self, folder="/etc/dotlight"):
        top = self.path(folder)
        found = (path for path in top.rglob("*") if path.is_file())
        return {str(path.relative_to(top)): path.read_text() for path in found}

    def readers(self, name):
        users = ("dotlight", "nobody")
        return [user for user in users if self.run("cat", name, user=user).returncode == 0]

    def conffiles(self):
        return self.output("dpkg-query", "--show", "--showformat=${Conffiles}", "dotlight")

    def assert_daemon_can_save(self):
        self.write("/etc/dotlight/.draft-9", EDITED, user="dotlight")
        self.output("mv", "-f", "/etc/dotlight/.draft-9", CONFIG, user="dotlight")


@pytest.fixture
def system(tmp_path):
    if Path("/proc/self/uid_map").read_text().split()[2] == "1":
        pytest.skip("only the real root can act as several users")
    with contextlib.closing(System(tmp_path)) as made:
        yield made


def small_package(folder, name, files):
    control = f"Package: {name}\nVersion: 0.1\nArchitecture: all\nMaintainer: A\nDescription: A\n"
    for path, text in {"DEBIAN/control": control, **files}.items():
        file = folder / name / path.lstrip("/")
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text)
        file.chmod(0o755 if text.startswith("#!") else 0o644)
    output("chmod", "-R", "u=rwX,go=rX", folder / name)
    output("dpkg-deb", "--root-owner-group", "--build", folder / name)
    return folder / f"{name}.deb"


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    """Returns a package that treats the configuration as that of 7b4d65c does, as a conffile.

    tests/system upgrades from the real package, which takes minutes to build.
    """
    files = {
        "DEBIAN/conffiles": CONFIG + "\n",
        "DEBIAN/postinst": RELEASED_POSTINST,
        "/usr/lib/sysusers.d/dotlight.conf": "u dotlight -\n",
        CONFIG: RELEASED_EXAMPLE,
    }
    return small_package(tmp_path_factory.mktemp("released"), "dotlight", files)


def test_lintian_finds_no_error_and_the_package_holds_no_file_of_the_user(deb):
    assert not re.search("^E: ", output("lintian", "--allow-root", deb), re.M)
    assert not re.search(r" \./(var/|etc/dotlight/.)", output("dpkg-deb", "--contents", deb))


def test_the_package_depends_on_the_time_zones(deb):
    assert "tzdata" in output("dpkg-deb", "--field", deb, "Depends").strip().split(", ")


def test_a_first_installation_gets_the_example_and_only_the_daemon_reads_it(system, deb):
    system.install(deb)
    assert system.files() == {"dotlight.yaml": EXAMPLE}
    assert system.readers(CONFIG) == ["dotlight"]
    system.assert_daemon_can_save()


def test_a_first_installation_keeps_a_configuration_that_is_already_there(system, deb):
    system.write(CONFIG, EDITED)
    system.install(deb)
    assert system.files() == {"dotlight.yaml": EDITED}
    assert system.readers(CONFIG) == ["dotlight"]


@pytest.mark.parametrize("removed_first", [False, True], ids=["installed", "removed"])
@pytest.mark.parametrize("text", [RELEASED_EXAMPLE, EDITED], ids=["unedited", "edited"])
def test_an_upgrade_keeps_the_conffile_and_dpkg_forgets_it(
    system, released, deb, text, removed_first
):
    system.install(released)
    system.write(CONFIG, text)
    if removed_first:
        system.output("dpkg", "--remove", "dotlight")
    assert "/etc/dotlight" not in system.install(deb)
    assert system.files() == {"dotlight.yaml": text}
    assert system.conffiles() == ""
    assert system.readers(CONFIG) == ["dotlight"]
    system.assert_daemon_can_save()


def test_an_upgrade_hides_every_copy_of_the_password(system, released, deb):
    system.install(released)
    names = ["dotlight.yaml.last-good", "dotlight.yaml.dpkg-old", "a.csv.last-good", ".draft-1"]
    for name in names:
        system.write(f"/etc/dotlight/{name}", EDITED, user="dotlight")
    system.install(deb)
    readers = {name: system.readers(f"/etc/dotlight/{name}") for name in names}
    assert readers == {name: ["dotlight"] for name in names}


def test_an_upgrade_keeps_a_link_and_leaves_its_target_alone(system, released, deb):
    system.install(released)
    system.write("/srv/lamp.yaml", EDITED)
    system.output("ln", "-sf", "/srv/lamp.yaml", CONFIG)
    system.install(deb)
    assert os.readlink(system.path(CONFIG)) == "/srv/lamp.yaml"
    assert system.files("/srv") == {"lamp.yaml": EDITED}
    assert system.output("stat", "-c", "%U:%G %a", "/srv/lamp.yaml") == "root:root 644\n"


def test_an_upgrade_does_not_put_the_example_in_place_of_a_deleted_file(system, released, deb):
    system.install(released)
    system.path(CONFIG).unlink()
    system.install(deb)
    assert system.files() == {} and system.conffiles() == ""


@pytest.mark.parametrize("removed_first", [False, True], ids=["installed", "removed"])
def test_a_failed_upgrade_keeps_the_configuration(system, released, deb, tmp_path, removed_first):
    system.install(released)
    system.write(CONFIG, EDITED)
    if removed_first:
        system.output("dpkg", "--remove", "dotlight")
    system.install(small_package(tmp_path, "rival", {"/usr/bin/dotlightd": ""}))
    assert "trying to overwrite" in system.run("dpkg", "--install", system.copy_in(deb)).stdout
    assert system.files() == {"dotlight.yaml": EDITED}

    system.output("dpkg", "--purge", "rival")
    system.install(deb)
    assert system.files() == {"dotlight.yaml": EDITED} and system.conffiles() == ""


@pytest.mark.parametrize(
    "ending", ["--configure dotlight", "--install /tmp/package.deb", "--remove dotlight"]
)
def test_an_upgrade_that_stops_halfway_loses_nothing(system, released, deb, ending):
    system.install(released)
    system.write(CONFIG, EDITED)
    system.output("dpkg", "--unpack", system.copy_in(deb))
    system.output("dpkg", "--force-depends", *ending.split())
    assert system.files() == {"dotlight.yaml": EDITED}


def test_a_file_that_is_saved_during_an_upgrade_is_kept_and_so_is_the_older(system, released, deb):
    system.install(released)
    system.output("dpkg", "--unpack", system.copy_in(deb))
    system.assert_daemon_can_save()
    system.output("dpkg", "--force-depends", "--configure", "dotlight")
    assert system.files() == {"dotlight.yaml": EDITED, "dotlight.yaml.dpkg-old": RELEASED_EXAMPLE}


def test_later_upgrades_and_a_removal_leave_the_files_and_their_rights(system, deb):
    system.install(deb)
    system.write(CONFIG, EDITED)
    system.write("/var/lib/dotlight/token", "mine")
    system.output("chmod", "g-w", "/etc/dotlight")
    system.output("dpkg", "--unpack", system.copy_in(deb))
    assert system.files() == {"dotlight.yaml": EDITED}
    system.output("dpkg", "--remove", "dotlight")
    system.install(deb)
    assert system.files() == {"dotlight.yaml": EDITED}
    assert system.files("/var/lib/dotlight") == {"token": "mine"}
    assert system.output("stat", "-c", "%a", "/etc/dotlight", CONFIG).split() == ["755", "640"]


def test_a_purge_leaves_nothing_of_a_light_that_has_no_scenes_or_library(system, released, deb):
    system.install(released)
    system.install(deb)
    for name in ["dotlight.yaml.last-good", "a.csv", ".draft-1", ".dotlight-journal"]:
        system.write(f"/etc/dotlight/{name}", EDITED)
    for name in ["token", "token-read-only", "media/.draft-2"]:
        system.write(f"/var/lib/dotlight/{name}", EDITED)
    system.output("dpkg", "--purge", "dotlight")
    assert not system.path("/etc/dotlight").exists()
    assert not system.path("/var/lib/dotlight").exists()

    system.install(deb)
    assert system.files() == {"dotlight.yaml": EXAMPLE}


def test_a_purge_keeps_what_the_user_has_made(system, deb):
    system.install(deb)
    made = {"scenes.json": "{}", "scripts/mine.lua": "--", "media/token": "GIF"}
    for name, text in {**made, "token": "secret"}.items():
        system.write(f"/var/lib/dotlight/{name}", text)
    system.write("/etc/dotlight/library/scripts/mine.lua", "--")
    assert "/var/lib/dotlight" in system.output("dpkg", "--purge", "dotlight")
    assert system.files("/var/lib/dotlight") == made
    assert system.files() == {"library/scripts/mine.lua": "--"}


def test_the_units_command_does_the_main_job_without_the_checkout(start, installed, tmp_path):
    prefix, root = installed
    unit = configparser.ConfigParser(strict=False, interpolation=None)
    unit.read(next(tmp_path.rglob("dotlight.service")))
    program = root + shlex.split(unit["Service"]["ExecStart"])[0]

    class Installed(Simulator):
        def command(self):
            return [program, *super().command()[1:]]

    hide = [
        "unshare",
        "--mount",
        "sh",
        "-c",
        f'mount -t tmpfs no "{ROOT}" && cd / && exec "$@"',
        "-",
    ]
    daemon = start(boards.single(), Installed, prefix=hide)
    send(art_dmx(0, bytes([9]) * 198), "127.0.0.1", ARTNET_PORT)
    eventually(daemon.levels, {"a": [9 * 257] * 198})
    assert len(request("GET", "/main.js").text) > 50_000
    assert "showing Art-Net" in output(*hide, prefix / "bin/dotlight", "status")

    share = prefix / "share/dotlight"
    examples = list(share.glob("examples/*.yaml"))
    assert len(examples) == len(list(ROOT.glob("config/examples/*.yaml")))
    for example in examples:
        output(*hide, program, "--check", "--config", example)
    output("protoc", f"-I{share}/proto", f"-o{tmp_path}/api", "dotlight/v1/controller.proto")
    assert (prefix / "share/bash-completion/completions/dotlight").exists()
    assert (prefix / "share/zsh/vendor-completions/_dotlight").exists()
    assert len(list(prefix.glob("share/man/man?/dotlight*"))) == 2


@pytest.mark.parametrize("page", ["dotlight.1", "dotlightd.8"])
def test_a_manual_page_has_every_flag_and_command(page):
    text = (ROOT / "deploy/man" / page).read_text().replace("\\-", "-")
    usage = run(BUILD / page[:-2], "--help").stdout
    words = re.findall(r"^  (?:-h, ?)?(--[a-z-]+|[a-z-]+(?=   ))", usage, re.M)
    words += re.findall(r"^ +(--[a-z-]+)", usage, re.M)
    assert len(words) > 5
    assert [word for word in words if not re.search(rf"^\.B.* {word}\b", text, re.M)] == []


def test_the_overlay_compiles_and_adds_its_selects_to_a_tree(tmp_path):
    (tmp_path / "base.dts").write_text(
        """/dts-v1/; / {
        gpio: gpio { gpio-controller; #gpio-cells = <2>; spi0_cs_pins: pins {}; };
        spi0: spi { status = "disabled"; }; };"""
    )
    for name, source in [
        ("base", tmp_path / "base.dts"),
        ("spi0", ROOT / "deploy/overlays/dotlight-spi0.dts"),
    ]:
        assert run("dtc", "-@", "-o", tmp_path / f"{name}.dtb", source).returncode == 0
    tree = tmp_path / "tree.dtb"
    output("fdtoverlay", "-i", tmp_path / "base.dtb", "-o", tree, tmp_path / "spi0.dtb")
    pins = output("fdtget", tree, "/spi", "cs-gpios").split()[1::3]
    assert (
        pins == output("fdtget", tree, "/gpio/pins", "brcm,pins").split() == "8 7 5 6 12 13".split()
    )
    assert output("fdtget", tree, "/gpio/pins", "brcm,function").split() == ["1"]
    assert sorted(output("fdtget", "-l", tree, "/spi").split()) == [
        f"spidev@{n}" for n in range(2, 6)
    ]
