"""Tests the files for lighting programs. Debian's QLC+ runs its own, with no window."""

import contextlib
import subprocess
import xml.etree.ElementTree as xml
import zipfile

import pytest
from PIL import Image
from support import boards
from support.harness import call, dotlight, eventually, refused

NAME = 'Tom & <Jerry\'s> "Küche" ../'
QLC = "{http://www.qlcplus.org/Workspace}"
ZONES = [{"name": "top", "height": 15}, {"name": "rest", "y": 15}]


def export(folder, *arguments):
    status, output = dotlight("export", *arguments, cwd=folder)
    assert status == 0, output
    return output


@contextlib.contextmanager
def qlcplus(neighbour, workspace, functions):
    """Adds functions to a workspace, and runs all of them in QLC+ on the neighbour."""
    steps = "".join(f'<Step Number="{n}">{100 + n}</Step>' for n in range(len(functions)))
    added = [
        f'<Function ID="{100 + n}" Name="f" {text}</Function>' for n, text in enumerate(functions)
    ]
    added.append(f'<Function ID="99" Name="all" Type="Collection">{steps}</Function>')
    text = workspace.read_text().replace("<Engine>", '<Engine Autostart="99">')
    workspace.write_text(text.replace("</Engine>", "".join(added) + "</Engine>"))
    home = workspace.parent / "home"
    command = ["env", "QT_QPA_PLATFORM=offscreen", f"HOME={home}", f"XDG_RUNTIME_DIR={home}"]
    # As root, QLC+ would use the folders of the system in place of those in its home.
    command += ["unshare", "--map-user=65534", "qlcplus", "-m", "-n", "-p", "-o", workspace]
    home.mkdir(0o700)
    with subprocess.Popen([*neighbour.prefix, *command]) as process:
        try:
            yield
        finally:
            process.kill()


@pytest.mark.parametrize(
    "protocol, patch",
    [("artnet", {"universe": 15}), ("sacn", {"channel": 7, "order": "grb"})],
)
def test_qlcplus_lights_every_pixel_and_the_control_fixture(
    start, neighbour, tmp_path, protocol, patch
):
    patches = [{"zone": "top", **patch}, {"zone": "rest", "control": True, "channel": 20}]
    config = boards.mixed(
        name=NAME, listen="0.0.0.0", zones=ZONES, inputs={protocol: {"patches": patches}}
    )
    daemon = start(config)
    assert neighbour.OUR_ADDRESS in export(tmp_path, "qlcplus")
    (workspace,) = tmp_path.glob("*.qxw")
    names = {
        fixture.findtext(f"{QLC}Name"): fixture.findtext(f"{QLC}ID")
        for fixture in xml.parse(workspace).iter(f"{QLC}Fixture")
    }
    assert len(names) == 4

    pixels = boards.picture(config, 1)[: 3 * 24 * 15]
    Image.frombytes("RGB", (24, 15), bytes(pixels)).save(tmp_path / "picture.png")
    matrix = (
        'Type="RGBMatrix"><Speed FadeIn="0" FadeOut="0" Duration="500"/><Algorithm Type="Image">'
        f"<Filename>{tmp_path}/picture.png</Filename><Animation>Static</Animation></Algorithm>"
        "<MonoColor>4294967295</MonoColor><FixtureGroup>0</FixtureGroup>"
    )
    control = names[NAME + " rest control"]
    scene = f'Type="Scene"><FixtureVal ID="{control}">0,255,3,51,4,51,5,51</FixtureVal>'
    with qlcplus(neighbour, workspace, [matrix, scene]):
        eventually(daemon.levels, boards.levels(config, pixels + bytes([51]) * (3 * 24 * 5)))
        assert call("GetStatus")["inputs"][0]["senders"][0]["note"] == ""


def test_the_workspace_has_a_pattern_that_plays_and_keeps_the_grand_master_from_effects(
    start, neighbour, tmp_path
):
    patches = [{"depth": 16}, {"control": True, "zone": "rest"}]
    zones = [{"name": "rest", "y": 10}]
    daemon = start(
        boards.single(listen="0.0.0.0", zones=zones, inputs={"artnet": {"patches": patches}})
    )
    export(tmp_path, "qlcplus")
    channels = xml.parse(tmp_path / "Dotlight-Dotlight.qxf").findall("{*}Channel")
    effect, speed = (
        next(each for each in channels if each.get("Name") == name) for name in ["Effect", "Speed"]
    )
    assert (effect.findtext("{*}Group"), speed.findtext("{*}Group")) == ("Effect", "Speed")
    assert effect.findtext("{*}Capability[@Min='10'][@Max='14']") == "fire"
    with qlcplus(
        neighbour, tmp_path / "Dotlight.qxw", ['Type="Collection"><Step Number="0">0</Step>']
    ):
        eventually(lambda: max(daemon.levels()["a"][::3]) >= 0xFF00)


def test_gdtf_has_every_pixel_at_its_place_and_address(start, tmp_path):
    patches = [{"universe": 4, "channel": 7, "depth": 16, "order": "bgr"}, {"control": True}]
    start(boards.mixed(name=NAME, inputs={"sacn": {"patches": patches}}))
    assert "universes: 4, 5, 6, 7, 8, 9, 10." in export(tmp_path, "gdtf")
    with zipfile.ZipFile(tmp_path / "Dotlight@Tom-Jerry-s-K-che@export.gdtf") as archive:
        (fixture,) = xml.fromstring(archive.read("description.xml"))
    assert fixture.get("LongName") == NAME
    *pixels, control = fixture.iter("GeometryReference")
    assert len({pixel.get("Name") for pixel in pixels}) == 480
    for number, pixel in enumerate(pixels):
        universe, offset = divmod(6 + 6 * number, 510)
        assert pixel[0].attrib == {"DMXBreak": str(universe + 1), "DMXOffset": str(offset + 1)}
        assert pixel.get("Position").startswith(f"{{1,0,0,{number % 24 / 100:.2f}}}")
    assert control[0].attrib == {"DMXBreak": "7", "DMXOffset": "1"}
    channels = [
        (each.get("Offset"), each[0].get("Attribute")) for each in fixture.iter("DMXChannel")
    ]
    assert channels[:5] == [
        ("1,2", "ColorAdd_B"),
        ("3,4", "ColorAdd_G"),
        ("5,6", "ColorAdd_R"),
        ("1", "Dimmer"),
        ("2", "Effects1"),
    ]
    assert {name for _, name in channels} <= {
        each.get("Name") for each in fixture.iter("Attribute")
    }


def test_an_xlights_model_gives_our_own_reader_the_same_layout(start, tmp_path):
    chips = [boards.chip("a", "LP5864", "0.0", 1, 0, rotate=90, serpentine=True)]
    config = boards.board([{"type": "spi", "chips": chips}], 5, 6, name=NAME)
    daemon = start({**config, "inputs": {"ddp": {"by_led": True, "offset": 30, "order": "grb"}}})
    assert "channel 31 of a DDP controller with 102 channels" in export(tmp_path, "xlights")
    (path,) = tmp_path.glob("*.xmodel")
    model = xml.parse(path).getroot()
    assert (model.get("name"), model.get("StringType")) == (NAME, "GRB Nodes")
    layout = call("GetLayout")
    daemon.stop()
    del chips[0]["layout"]
    start({**config, "led_map": str(path)})
    assert call("GetLayout") == layout


def test_what_cannot_be_exported_is_refused_with_its_cause(start, tmp_path):
    start(boards.mixed(inputs={"artnet": {"channels_per_universe": 512}, "ddp": {"depth": 16}}))
    for arguments, cause in [
        (["qlcplus"], "split a pixel between universes 0 and 1"),
        (["gdtf"], "'channels_per_universe'"),
        (["gdtf", "--input", "ddp"], "artnet and sacn"),
        (["xlights"], "only 8 bits"),
        (["xlights", "--address", "lamp"], "not an IPv4 address"),
    ]:
        status, output = dotlight("export", *arguments, cwd=tmp_path)
        assert status != 0 and cause in output
    assert refused("ExportPatch")[0] == "invalid_argument" and not list(tmp_path.iterdir())
    arguments = ["xlights", "new", "--input", "artnet"]
    export(tmp_path, *arguments)
    assert "--force" in dotlight("export", *arguments, cwd=tmp_path)[1]
    export(tmp_path, *arguments, "--force")


def test_the_sources_page_saves_the_files(start, page, tmp_path):
    start(boards.single(inputs={"sacn": {}, "ddp": {}}))
    page.open("http://127.0.0.1:8080/#sources")
    page(
        "Promise.all([page.waitForEvent('download'), page.getByLabel('GDTF by sACN').click()])"
        f".then(([file]) => file.saveAs({str(tmp_path)!r} + '/' + file.suggestedFilename()))"
    )
    assert zipfile.is_zipfile(tmp_path / "Dotlight@Dotlight@export.gdtf")
    page.expect("Patch the fixture's DMX breaks")
    assert page("audit()") == []


@pytest.mark.parametrize("kind", ["qlcplus", "gdtf", "xlights"])
def test_a_name_with_a_noncharacter_still_gives_xml(start, tmp_path, kind):
    start(boards.single(name="Hall\uffff\ufffe"))
    export(tmp_path, kind)
    texts = [
        zipfile.ZipFile(path).read("description.xml") if kind == "gdtf" else path.read_bytes()
        for path in tmp_path.iterdir()
        if path.is_file()
    ]
    assert texts and all(xml.fromstring(text).tag for text in texts)
