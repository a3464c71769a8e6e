"""Runs the clients in examples/ in the way that their own comments describe."""

import os
import subprocess
import urllib.request

import pytest
import yaml
from support import boards
from support.harness import BUILD, TIMEOUT_S, ROOT, call, eventually

EXAMPLES = ROOT / "examples"


def run_example(*command, **variables):
    environment = {**os.environ, "PYTHONPATH": str(ROOT / "clients/python"), **variables}
    result = subprocess.run(
        command, capture_output=True, text=True, timeout=TIMEOUT_S, env=environment
    )
    assert result.returncode == 0, result.stderr
    return result.stdout.splitlines()


@pytest.mark.parametrize(
    "program", [EXAMPLES / "stream_frames.py", BUILD / "stream_frames"], ids=["py", "cpp"]
)
def test_a_grpc_client_gets_each_frame_latched(start, program):
    daemon = start(boards.single(api={"trust_loopback": False}))
    lines = run_example(program, "127.0.0.1:50051", "5", DOTLIGHT_TOKEN=daemon.token())
    assert [line.split()[:3] for line in lines] == [
        ["frame", str(n), "latched"] for n in range(1, 6)
    ]


def test_curl(start):
    start(boards.single())
    lines = run_example(EXAMPLES / "curl.sh")
    assert any(line.startswith("dotlight_frame_rate_hertz") for line in lines)
    status = call("GetStatus")
    assert (status["preset"], status["effect"], status["brightness"]) == ("Lagoon", "fire", 0.6)


def test_a_browser(start, page):
    demo = yaml.safe_load((ROOT / "config/examples/demo.yaml").read_text())
    daemon = start(boards.single(api=demo["api"]))
    url = "http://localhost:8642/browser.html"

    def served():
        try:
            return urllib.request.urlopen(url, timeout=TIMEOUT_S).status
        except OSError:
            return None

    serve = ["/usr/bin/python3", "-m", "http.server", "-b", "127.0.0.1", "-d", EXAMPLES, "8642"]
    with subprocess.Popen(serve) as server:
        try:
            eventually(served, 200)
            page.open(url)
            page.expect("latched")
        finally:
            server.terminate()
    assert any(daemon.levels()["a"])
