"""Tests the installed files, without access to the checkout."""

import configparser
import re
import shlex
import subprocess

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


def test_lintian_finds_no_error_and_the_configuration_is_a_conffile(deb):
    assert not re.search("^E: ", output("lintian", "--allow-root", deb), re.M)
    assert output("dpkg-deb", "--info", deb, "conffiles") == "/etc/dotlight/dotlight.yaml\n"
    assert "/var/" not in output("dpkg-deb", "--contents", deb)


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
