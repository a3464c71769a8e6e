"""Installs the Python package as a user would, outside the checkout and without an index."""

import contextlib
import json
import os
import re
import shutil
import signal
import subprocess
import time

import pytest
from support import boards
from support.avahi import Avahi
from support.harness import ROOT, TIMEOUT_S, call, eventually
from support.media_files import NEVER_LOADS, scene, script, slow_gif
from support.python_program import Program
from support.workers import OWN_SESSION, freeze_worker

PACKAGE = ROOT / "clients/python"
ENVIRONMENT = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}

# One worker runs these tests, and builds the wheel once.
pytestmark = pytest.mark.xdist_group("wheel")


def check(*command, **options):
    options = {"env": ENVIRONMENT, "cwd": "/", "timeout": 6 * TIMEOUT_S, **options}
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def layers():
    return call("GetScenes")["scene"]["layers"]


def install(folder, source):
    """Returns the Python of a new environment, which sees Debian's gRPC, NumPy and Pillow."""
    check("/usr/bin/python3", "-m", "venv", "--system-site-packages", "--without-pip", folder)
    python = folder / "bin/python"
    check(python, "-m", "pip", "install", "--no-index", "--no-build-isolation", source)
    return python


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    check(ROOT / "deploy/wheel.sh", folder)
    (wheel,) = folder.glob("*.whl")
    return install(folder / "venv", wheel)


@pytest.fixture
def program(python):
    with contextlib.closing(Program(python, ENVIRONMENT)) as running:
        yield running


def test_the_generated_modules_are_up_to_date(tmp_path):
    def files(folder):
        return {path.name: path.read_text() for path in folder.glob("dotlight/v1/*.py*")}

    check("/usr/bin/python3", ROOT / "tools/generate_python.py", tmp_path)
    fresh = files(tmp_path) == files(PACKAGE)
    assert fresh, "run ./dev format"


def test_the_readme_works_after_an_install_from_git(start, tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "git/clients/python")
    git = ["git", "-C", tmp_path / "git", "-c", "user.name=test", "-c", "user.email=test@invalid"]
    for command in ["init", "add .", "commit -m test"]:
        check(*git, *command.split())
    python = install(tmp_path / "venv", f"git+file://{tmp_path}/git#subdirectory=clients/python")
    start(boards.single())
    stream, rest = re.findall(r"```python\n(.*?)```", (PACKAGE / "README.md").read_text(), re.S)
    assert len(stream.splitlines()) <= 5
    check(python, "-c", f"{stream}light = dotlight.find()\n{rest}")
    status = call("GetStatus")
    assert int(status["frames"]["latched"]) >= 120 and status["frames"]["dropped"] == "0"
    assert status["effect"] == "fire"
    assert f"Version: {status['version']}\n" in check(python, "-m", "pip", "show", "dotlight")


def test_each_kind_of_picture_arrives_exactly(start, program):
    config = boards.single(zones=[{"name": "top", "height": 2}])
    daemon = start(config)
    program("light = dotlight.Light(); stream = light.stream(timeout=600)")
    for seed, picture in enumerate(
        [
            "pixels",
            "array",
            "array / 255",
            "array.astype(int).tolist()",
            "(array.astype('u2') * 257).astype('>u2')",
            "numpy.asfortranarray(array)",
            "Image.fromarray(array)",
            "Image.fromarray(array).resize((60, 110), Image.NEAREST).convert('RGBA')",
        ]
    ):
        pixels = boards.picture(config, seed)
        program(f"pixels = {bytes(pixels)}; array = numpy.frombuffer(pixels, 'u1')")
        program(f"array = array.reshape(11, 6, 3); stream.show({picture})")
        assert daemon.levels() == boards.levels(config, pixels), picture
    for picture, level in [
        ("numpy.full((11, 6), 7)", 7),
        ("Image.new('F', (1, 1), 1.0)", 255),
        ("Image.new('RGBA', (1, 1), (255, 255, 255, 51))", 51),
        ("Image.new('I;16', (1, 1), 257 * 9)", 9),
    ]:
        program(f"stream.show({picture})")
        assert daemon.levels() == boards.levels(config, boards.flat(config, level)), picture

    assert "must be (11, 6, 3)" in program.error_of("stream.show(numpy.zeros((6, 11, 3)))")
    assert "0 to 255" in program.error_of("stream.show(numpy.full((11, 6), 256))")
    assert "198 bytes" in program.error_of("stream.show(b'abc')")
    assert "UNAUTHENTICATED" in program.error_of("dotlight.find('Dotlight', token='x', seconds=0)")
    assert "no zone 'x'" in program.error_of("light.stream(zone='x')")
    assert "INVALID_ARGUMENT" in program.error_of("light.stream(priority=201).show(pixels)")
    program("top = light.stream(zone='top'); top.show(bytes(3 * top.width * top.height))")
    assert daemon.levels()["a"][35:37] == [0, 9 * 257]
    program("top.close(); stream.close(); light.color('red'); light.brightness(0.2)")
    eventually(lambda: daemon.levels()["a"][:2], [51 * 257, 0])
    program("light.off(); assert not light.status().on")


def test_set_says_everything_in_one_change(start, program):
    daemon = start(boards.single())
    program("light = dotlight.Light(); light.off()")
    program("light.set(on=True, brightness=0.4, color='blue', fade=0, sleep=600)")
    eventually(daemon.first_pixel, [0, 0, 102])
    assert "offTime" in call("GetStatus")
    assert "NOT_FOUND" in program.error_of("light.set(on=False, effect='fier')")
    assert "multiple" in program.error_of("light.set(on=False, effect='fire', preset='a')")
    assert "empty" in program.error_of("light.color('')")
    assert call("GetStatus")["on"]

    program("light.set(on=False, effect='fire', parameters={'height': 1.5}, speed=2)")
    program("light.set(effect='solid'); light.set(effect='fire'); assert not light.status().on")
    assert [(each["parameters"], each["speed"]) for each in layers()] == [({"height": 1.5}, 2)]
    program("light.effect('fire', palette='ocean'); assert light.status().on")
    assert (layers()[0]["parameters"], layers()[0].get("speed")) == ({"palette": "ocean"}, None)


def test_a_colour_replaces_a_lone_effect_but_goes_to_the_top_of_layers(start, program):
    start(boards.single())
    program("light = dotlight.Light(); light.effect('text'); light.color('red')")
    assert [each["effect"] for each in layers()] == ["solid"]
    call("SetScene", scene={"layers": [{"effect": "fire"}, {"effect": "text"}]})
    program("light.color('teal')")
    assert [each["effect"] for each in layers()] == ["fire", "text"]
    assert layers()[1]["parameters"] == {"color": "teal"}


@pytest.mark.parametrize("choice", ["effect", "preset"])
def test_off_during_a_slow_load_stays_off(start, program, tmp_path, choice):
    for folder in ["media", "scripts"]:
        (tmp_path / folder).mkdir()
    (tmp_path / "media/slow.gif").write_bytes(slow_gif("red"))
    presets = [{"name": "slow", "scene": scene("slow.gif")}]
    (tmp_path / "scenes.json").write_text(json.dumps({"version": 1, "presets": presets}))
    daemon = start(boards.single(), flags=["--state-dir", tmp_path], prefix=OWN_SESSION)
    program("light = dotlight.Light(); light.on()")
    if choice == "effect":
        slow = NEVER_LOADS.replace("math.max(table.unpack(t))", "for i = 1, 20 do x = s < s end")
        (tmp_path / "scripts/slow.lua").write_text(script(before=slow))
    program.send(f"light.{choice}('slow')")
    worker = freeze_worker(daemon)
    # The daemon reads a new script unasked, so a worker does not prove that the call has arrived.
    time.sleep(1)
    assert call("GetStatus")["effect"] == "blackout"
    call("SetLight", on=False)
    os.kill(worker, signal.SIGCONT)
    assert program.result() == "ok"
    status = call("GetStatus")
    assert (status[choice], status["on"]) == ("slow", False)


def test_a_stream_goes_on_after_a_restart_and_gives_up_in_the_end(start, program):
    config = boards.single()
    first = start(config)
    program("light = dotlight.Light(); stream = light.stream(); brief = light.stream(retry=0)")
    program("stream.show(bytes(198))")
    first.stop()
    assert "UNAVAILABLE" in program.error_of("brief.show(bytes(198))")
    program.send("stream.show(bytes([5] * 198))")
    second = start(config)
    assert program.result() == "ok"
    assert second.levels() == boards.levels(config, boards.flat(config, 5))


def test_it_finds_a_light_on_the_network_and_uses_tls_and_a_token(
    start, python, neighbour, tmp_path
):
    key, certificate = tmp_path / "key", tmp_path / "certificate"
    check(
        *"openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes".split(),
        *["-subj", "/CN=lamp", "-addext", "subjectAltName=DNS:lamp.local"],
        *["-out", certificate, "-keyout", key],
    )
    api = {"listen": "0.0.0.0", "tls": {"certificate": str(certificate), "key": str(key)}}
    avahi = Avahi(tmp_path / "avahi", "lamp")
    try:
        avahi.start()
        daemon = start(boards.single(name="Küche", api=api), prefix=avahi.environment)
        script = f"""import dotlight, grpc, pytest
light = dotlight.find("Küche", token={daemon.token()!r}, ca={str(certificate)!r}, seconds=20)
print(light.stream().show(bytes(198)).sequence, *dotlight.discover(1))
with pytest.raises(grpc.RpcError, match="UNAUTHENTICATED"):
    dotlight.find(ca={str(certificate)!r}).status()
with pytest.raises(LookupError, match="named 'Hall'"):
    dotlight.find("Hall", seconds=0.6)"""
        assert check(*neighbour.prefix, python, "-c", script) == (
            "1 Found(name='Küche', server='192.0.2.1:50051', host_name='lamp.local', tls=True)\n"
        )
    finally:
        avahi.close()


def test_a_closed_stream_does_not_take_the_light_again(start, program):
    start(boards.single())
    program("with dotlight.Light().stream() as stream: stream.show(bytes(198))")
    assert program.error_of("stream.show(bytes(198))") == "ValueError('the stream is closed')"
    program("stream.close()")
