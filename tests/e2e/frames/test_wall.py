"""Compares a wall of four hosts, each in its own network namespace, with one large daemon."""

import base64
import contextlib
import ctypes
import json
import socket
import struct
import time

import pytest
from PIL import Image
from support import boards
from support.harness import call, dotlight, eventually, refusal, refused, request
from support.isolation import Switch
from support.senders import SACN_PORT, group, sacn_data, universes

WIDTH, HEIGHT = 180, 4
CORNERS = [(0, 0), (90, 0), (0, 2), (90, 2)]
SCRIPT = "return {version = 1, pixel = function(x, y, t) return x / width, y / height, t % 1 end}"


def host_config(library, size, x=0, y=0):
    return boards.board(
        [{"type": "spi", "chips": [boards.chip("a", "LP5862", "0.0", 0, 0)]}],
        *size,
        frame_rate=10,
        listen="0.0.0.0",
        library=str(library),
        inputs={"sacn": {"universe": 1}},
        api={},
        wall={"width": WIDTH, "height": HEIGHT, "x": x, "y": y},
        zones=[{"name": "middle", "x": 60, "y": 1, "width": 70}, {"name": "end", "width": 9}],
    )


class Wall:
    def __init__(self, start, switch, folder):
        self._start, self._switch, self._folder = start, switch, folder
        self.large = start(host_config(folder, (WIDTH, HEIGHT)))
        self.daemons = [None] * 4
        for number in range(4):
            self.boot(number)

    def boot(self, number):
        self.daemons[number] = self._start(
            host_config(self._folder, (90, 2), *CORNERS[number]),
            prefix=self._switch.hosts[number].prefix,
            flags=["--state-dir", self._folder / str(number)],
        )

    def call(self, number, method, **fields):
        token = (self._folder / str(number) / "token").read_text().strip()
        headers = {"Authorization": f"Bearer {token}"}
        address = self._switch.hosts[number].address
        response = request("POST", f"/api/v1/{method}", json.dumps(fields), headers, address)
        assert response.status == 200, response.text
        return json.loads(response.text)

    def call_all(self, method, **fields):
        """Calls `method` on the large daemon and then on each host, at different moments."""
        call(method, **fields)
        for number in range(4):
            time.sleep(0.03)
            self.call(number, method, **fields)

    def frames(self):
        """Returns the large daemon's frame and the four hosts' joined frame, of the same tick."""
        for _ in range(1000):
            previews = [call("GetPreview"), *(self.call(n, "GetPreview") for n in range(4))]
            if len({preview["tick"] for preview in previews}) == 1:
                break
        else:
            pytest.fail("the hosts are never on one tick")
        whole, *parts = [base64.b64decode(preview["pixels"]) for preview in previews]
        rows = [parts[y // 2 * 2 + x][y % 2 * 270 :][:270] for y in range(HEIGHT) for x in range(2)]
        return whole, b"".join(rows)

    def assert_in_step(self, pictures=5):
        """Waits until the wall matches the large daemon for `pictures` distinct frames in a row."""
        seen = set()

        def enough():
            whole, joined = self.frames()
            seen.add(whole) if whole == joined and any(whole) else seen.clear()
            return len(seen) >= pictures

        eventually(enough)


@pytest.fixture
def wall(start, tmp_path):
    for folder in ("media", "scripts"):
        (tmp_path / folder).mkdir()
    (tmp_path / "scripts/ramp.lua").write_text(SCRIPT)
    frames = [Image.radial_gradient("L").resize((50, 9)).rotate(9 * turn) for turn in range(8)]
    frames[0].save(tmp_path / "media/a.gif", save_all=True, append_images=frames[1:], duration=130)
    size = 3 * WIDTH * HEIGHT
    (tmp_path / "media/a.fseq").write_bytes(
        struct.pack("<4sHBBHIIH8x", b"PSEQ", 28, 0, 1, 28, size, 9, 70)
        + bytes(number % 251 for number in range(9 * size))
    )
    with contextlib.closing(Switch(4)) as switch:
        yield Wall(start, switch, tmp_path)


def test_four_hosts_together_equal_one_large_daemon(wall):
    for layers in [
        [{"effect": "fireworks", "speed": 2}],
        [{"effect": "text", "parameters": {"text": "One wall, and no seam in it"}, "speed": 9}],
        [{"effect": "ramp"}],
        [{"media": "a.gif", "parameters": {"fit": "stretch"}}],
        [{"media": "a.fseq"}],
        [{"effect": "fire", "zone": "end"}, {"effect": "plasma", "zone": "middle"}],
    ]:
        wall.call_all("SetScene", scene={"layers": layers}, fadeS=0)
        wall.assert_in_step()

    for name in ("aurora", "spiral"):
        wall.call_all("SavePreset", name=name, scene={"layers": [{"effect": name}]})
    entries = [{"preset": name, "durationS": 0.9} for name in ("aurora", "spiral")]
    wall.call_all("SavePlaylist", playlist={"name": "both", "entries": entries})
    wall.call_all("PlayPlaylist", name="both")
    wall.assert_in_step(15)
    wall.daemons[3].stop()
    wall.boot(3)
    wall.assert_in_step(15)


def test_each_host_joins_only_its_own_universes(wall):
    taken = [wall.call(number, "GetStatus")["inputs"][0]["universes"] for number in range(4)]
    assert taken == [[1, 2], [1, 2, 3], [3, 4], [3, 4, 5]]
    pixels = boards.picture(wall.large.hardware.config, 1)

    def shown():
        with socket.socket(type=socket.SOCK_DGRAM) as console:
            console.setsockopt(
                socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton(Switch.OURS)
            )
            for universe, levels in universes(pixels, 1):
                console.sendto(sacn_data(universe, levels), (group(universe), SACN_PORT))
        return wall.frames()

    eventually(shown, (pixels, pixels))
    assert {wall.call(n, "GetStatus")["inputs"][0]["unpatched"] for n in range(4)} == {"0"}


def test_the_status_gives_the_place_and_the_kernels_word_on_the_clock(start, tmp_path):
    daemon = start(host_config(tmp_path, (90, 2), 90, 2))
    # ntp_adjtime returns TIME_ERROR, which is 5, for a clock that is not synchronised.
    synchronized = ctypes.CDLL(None).ntp_adjtime(ctypes.create_string_buffer(512)) != 5
    assert call("GetStatus")["clock"]["synchronized"] == synchronized
    words = "synchronised" if synchronized else "not synchronised"
    assert f"wall: at (90, 2) of 180 by 4; the clock is {words}" in dotlight("status")[1]
    assert [zone["name"] for zone in call("GetLayout")["zones"]] == ["middle"]
    assert "on other hosts" in refusal(lambda: daemon.stream().show(b"", zone="end"))[1]
    wrong = {"effect": "solid", "zone": "end", "parameters": {"color": "reed"}}
    assert "six hexadecimal digits" in refused("SetScene", scene={"layers": [wrong]})[1]
    call("SetScene", scene={"layers": [{"live": True, "zone": "end"}]}, fadeS=0)
    daemon.stream().show(bytes([9]) * 540)
    assert not any(daemon.levels()["a"])
    assert "1970 to 2199" in refused("SetEffect", name="fire", startTime="2200-01-01T00:00:00Z")[1]
