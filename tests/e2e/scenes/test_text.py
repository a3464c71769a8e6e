"""Tests text that needs fonts, as it arrives by each way."""

import base64
import contextlib
import shutil

from support import boards
from support.broker import Broker
from support.harness import call, dotlight, eventually

STILL = {"scroll": False, "color": "white"}
UNKNOWN = "\U00100000"


def shown():
    return base64.b64decode(call("GetPreview")["pixels"])


def preview(text):
    parameters = {"text": text, **STILL}
    reply = call("PreviewEffect", name="text", width=40, height=11, parameters=parameters)
    return base64.b64decode(reply["frames"][0])


def test_a_text_is_the_same_from_the_configuration_a_call_and_a_message(start, tmp_path):
    idle = {"effect": "text", "parameters": {"text": "你\te\u0301\n", **STILL}}
    mqtt = {"host": "127.0.0.1", "id": "a"}
    with contextlib.closing(Broker(tmp_path)) as broker:
        start(boards.single(40, 11, idle=idle, mqtt=mqtt))
        assert preview("你 é") != preview("好 é")
        eventually(shown, preview("你 é"))
        assert call("SetEffect", name="text", parameters={"text": "안녕 🙂", **STILL}) == {}
        eventually(shown, preview("안녕 🙂"))
        eventually(lambda: broker.last("dotlight/a/availability"), "online")
        command = {"effect": "text", "parameters": {"text": "Мир\r\n", **STILL}}
        broker.publish("dotlight/a/set", command)
        eventually(shown, preview("Мир"))


def test_a_character_without_a_font_is_named_until_the_library_has_one(start):
    daemon = start(boards.single(40, 11))
    assert "U+100000" in call("SetEffect", name="text", parameters={"text": UNKNOWN})["warning"]
    status, output = dotlight("effect", "text", "text=a\uf8d0")
    assert status == 0 and "warning: no font has '\uf8d0' (U+F8D0)" in output
    assert "U+F8D0" in call("GetStatus")["sceneProblems"][0]

    # This font of Debian's has invented scripts, in the range for private use.
    fonts = daemon.hardware.folder / "state/fonts"
    fonts.mkdir()
    shutil.copy("/usr/share/fonts/opentype/unifont/unifont_csur.otf", fonts)
    eventually(lambda: call("GetStatus")["sceneProblems"], [])
    assert preview("\uf8d0") != preview(UNKNOWN)
