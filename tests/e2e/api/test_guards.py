"""Tests tokens, TLS, requests from other sites' pages, and the limits on clients."""

import contextlib
import json
import socket
import ssl
import stat

import grpc
import pytest
import websockets
from dotlight.v1 import controller_pb2 as api
from support import boards
from support.harness import (
    BUILD,
    TIMEOUT_S,
    Simulator,
    call,
    dotlight,
    eventually,
    refusal,
    request,
    run,
    synchronous,
)
from support.isolation import Neighbour
from support.tls import certificate

# A connection to this host's own network address does not count as loopback.
OURS = Neighbour.OUR_ADDRESS
OPEN = boards.single(listen="0.0.0.0", api={})
METHODS = api.DESCRIPTOR.services_by_name["ControllerService"].methods
STATUS = "/api/v1/GetStatus"
# These methods change nothing, but return more than the read-only token may see.
FOR_THE_OWNER = {"GetConfig", "DownloadBackup"}


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def grpc_code(channel, method, token=None):
    """Calls `method` with one empty request, and returns the name of the status code."""
    metadata = [("authorization", f"Bearer {token}")] if token else []
    replies = channel.stream_stream(method)(iter([b""]), metadata=metadata, timeout=TIMEOUT_S)
    try:
        next(replies)
        return "OK"
    except grpc.RpcError as error:
        return error.code().name


def test_every_method_needs_a_token_and_the_second_changes_nothing(start, neighbour):
    daemon = start(OPEN)
    owner, reader = daemon.token(), daemon.token("token-read-only")
    channel = grpc.insecure_channel(f"{OURS}:50051")
    for method in METHODS:
        path, name = f"/api/v1/{method.name}", f"/dotlight.v1.ControllerService/{method.name}"
        for token in [None, owner[:-1], owner + "0"]:
            assert grpc_code(channel, name, token) == "UNAUTHENTICATED"
            response = request("POST", path, "", token and bearer(token), OURS)
            assert (response.status, response.getheader("WWW-Authenticate")) == (401, "Bearer")
        verbs = "Get", "List", "Watch", "Read", "Preview", "Download", "Export"
        reads = method.name.startswith(verbs) and method.name not in FOR_THE_OWNER
        assert (grpc_code(channel, name, reader) != "PERMISSION_DENIED") == reads
        if method.name not in ("StreamFrames", "WatchStatus"):
            assert (request("POST", path, "", bearer(reader), OURS).status != 403) == reads
        assert grpc_code(channel, name, owner) not in ("UNAUTHENTICATED", "PERMISSION_DENIED")

    reflection = "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"
    assert [grpc_code(channel, reflection, token) for token in (None, reader)] == [
        "CANCELLED",
        "OK",
    ]
    assert grpc_code(channel, "/grpc.health.v1.Health/Check") == "OK"
    assert grpc_code(channel, "/grpc.health.v1.Health/Watch") == "CANCELLED"
    for path, status in {"/": 200, "/main.js": 200, "/healthz": 200, "/metrics": 401}.items():
        assert request("GET", path, host=OURS).status == status
    assert request("GET", "/metrics", headers=bearer(reader), host=OURS).status == 200
    assert owner not in daemon.log and "/state/token" in daemon.log


def test_another_host_gets_in_with_the_token(start, neighbour):
    daemon = start(boards.single(listen=OURS, api={}))
    assert {line.split()[3] for line in run("ss", "-Hltn").stdout.splitlines()} == {
        f"{OURS}:8080",
        f"{OURS}:50051",
    }
    command = [BUILD / "dotlight", "--server", OURS, "brightness", "30"]
    for token, status in [("", 4), (daemon.token("token-read-only"), 4), (daemon.token(), 0)]:
        result = neighbour.run("env", f"DOTLIGHT_TOKEN={token}", *command, check=False)
        assert result.returncode == status
    assert (
        json.loads(request("POST", STATUS, "", bearer(daemon.token()), OURS).text)["brightness"]
        == 0.3
    )


@synchronous
async def test_a_websocket_takes_the_token_as_a_header_or_a_protocol(start, neighbour):
    daemon = start(OPEN)
    url = f"ws://{OURS}:8080/ws"
    with pytest.raises(websockets.InvalidHandshake, match="401"):
        await websockets.connect(url)
    for token, allowed in [(daemon.token(), True), (daemon.token("token-read-only"), False)]:
        async with websockets.connect(
            url, subprotocols=["dotlight.v1", f"bearer.{token}"]
        ) as client:
            assert client.subprotocol == "dotlight.v1"
            for message in [bytes(198), '{"call": {"method": "SetStandby"}}']:
                await client.send(message)
                assert ("permission_denied" not in await client.recv()) == allowed
            await client.send('{"watch": {}}')
            assert json.loads(await client.recv())["watched"]["readOnly"] != allowed
    upgrade = {"Connection": "Upgrade", "Upgrade": "websocket", "Sec-WebSocket-Version": "13"}
    upgrade.update({"Sec-WebSocket-Key": "A" * 22 + "==", **bearer(daemon.token())})
    assert request("GET", "/ws", None, upgrade, OURS).status == 101


def test_loopback_is_trusted_unless_a_proxy_shows_or_it_is_told_not_to(start):
    daemon = start(boards.single(api={"hosts": ["Lamp.example"]}))
    for headers, status in [
        ({}, 200),
        ({"X-Forwarded-For": "192.0.2.9"}, 401),
        ({"Host": "lamp.example"}, 401),
        ({"Host": "lamp.example", **bearer(daemon.token())}, 200),
        (bearer("wrong"), 401),
    ]:
        assert request("POST", STATUS, "", headers).status == status
    daemon.stop()
    daemon = start(boards.single(api={"trust_loopback": False}))
    assert request("POST", STATUS).status == 401
    assert refusal(lambda: daemon.stub.GetStatus(api.GetStatusRequest()))[0] == "UNAUTHENTICATED"
    assert dotlight("--token", daemon.token(), "status")[0] == 0


def test_tokens_are_private_kept_and_easy_to_find(start, tmp_path):
    folder = tmp_path / "state"
    path, flags = folder / "token", ["--state-dir", folder]
    assert dotlight("token", *flags)[0] == 1
    start(OPEN, flags=flags).stop()
    token = path.read_text()
    assert dotlight("token", *flags) == (0, token)
    read_only = (folder / "token-read-only").read_text()
    assert dotlight("token", "--read-only", *flags) == (0, read_only)
    assert read_only not in ("", token)
    assert {stat.S_IMODE(file.stat().st_mode) for file in folder.iterdir()} == {0o600}

    path.write_bytes(b"\xef\xbb\xbfmy-own-token-0123456789 \r\n")
    path.chmod(0o644)
    start(OPEN, flags=flags)
    assert request("POST", STATUS, "", bearer("my-own-token-0123456789")).status == 200
    assert stat.S_IMODE(path.stat().st_mode) == 0o600


def test_other_sites_are_refused_unless_listed(start):
    start(boards.single(api={"origins": "HTTPS://app.example:443/"}))
    for method, path, headers, status in [
        ("POST", STATUS, {"Origin": "http://127.0.0.1:8080"}, 200),
        ("POST", STATUS, {"Origin": "http://127.0.0.1:8081"}, 403),
        ("POST", STATUS, {"Origin": "null"}, 403),
        ("POST", STATUS, {"Origin": "https://app.example.evil"}, 403),
        ("OPTIONS", STATUS, {"Origin": "https://evil.example"}, 403),
        ("GET", "/metrics", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "script"}, 403),
        ("GET", "/", {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}, 200),
        ("GET", "/", {"Host": socket.gethostname().split(".")[0].upper() + ".local:8080"}, 200),
        ("GET", "/", {"Host": socket.gethostname().split(".")[0] + "-2.local"}, 200),
        ("GET", "/", {"Host": socket.gethostname().split(".")[0] + "-x.local"}, 403),
        ("GET", "/", {"Host": "localhost.evil.example"}, 403),
        ("GET", "/healthz", {"Host": "192.0.2.77"}, 403),
    ]:
        response = request(method, path, None, headers)
        assert (response.status, response.getheader("Access-Control-Allow-Origin")) == (
            status,
            None,
        )
    for method in ["OPTIONS", "POST"]:
        response = request(method, STATUS, None, {"Origin": "https://app.example"})
        assert response.status == 200
        assert response.getheader("Access-Control-Allow-Origin") == "https://app.example"


@synchronous
async def test_tls_covers_grpc_http_and_the_websocket(start, tmp_path):
    files = certificate(tmp_path)
    daemon = start(boards.single(api={"tls": files}))
    assert "Dashboard: https://127.0.0.1:8080/" in daemon.log
    curl = [
        "curl",
        "-sS",
        "--cacert",
        files["certificate"],
        "--resolve",
        "lamp.test:8080:127.0.0.1",
    ]
    page = run(*curl, "https://lamp.test:8080/main.js")
    assert page.returncode == 0 and len(page.stdout) > 50_000
    assert dotlight("--ca", files["certificate"], "brightness", "50") == (0, "")
    tls_context = ssl.create_default_context(cafile=files["certificate"])
    async with websockets.connect("wss://127.0.0.1:8080/ws", ssl=tls_context) as client:
        await client.send(bytes([200]) * 198)
        await client.recv()
        await client.send('{"preview": {"rate": 30}}')
        assert await client.recv() == bytes([100]) * 198

    assert "takes only HTTPS" in request("GET", "/").text
    assert dotlight("status")[0] == 3
    assert dotlight("--ca", certificate(tmp_path, "other")["certificate"], "status")[0] == 3


def test_bad_tls_files_are_named(tmp_path):
    good, other = certificate(tmp_path), certificate(tmp_path, "other")
    locked = tmp_path / "locked.key"
    run("openssl", "pkey", "-in", good["key"], "-aes128", "-passout", "pass:abcd", "-out", locked)
    for change, cause in [
        ({"key": other["key"]}, "other.key for TLS: it is not the key of the certificate"),
        ({"key": str(locked)}, "has a passphrase"),
        ({"key": "none.pem"}, "none.pem for TLS: cannot read"),
        ({"certificate": good["key"]}, "holds no certificate"),
    ]:
        config = boards.single(api={"tls": {**good, **change}})
        result = run(*Simulator(tmp_path, config).command(), "--check")
        assert result.returncode == 2 and cause in result.stderr


def open_connections(stack, count, host, port):
    return [
        stack.enter_context(socket.create_connection((host, port), TIMEOUT_S)) for _ in range(count)
    ]


def test_connections_are_limited_and_strangers_cannot_lock_loopback_out(start, neighbour):
    start(OPEN)
    with contextlib.ExitStack() as stack:
        open_connections(stack, 32, OURS, 8080)
        assert request("GET", "/healthz", host=OURS).status == 503
        open_connections(stack, 32, OURS, 50051)
        assert open_connections(stack, 1, OURS, 50051)[0].recv(1) == b""
        assert dotlight("status")[0] == 0
        open_connections(stack, 128, "127.0.0.1", 8080)
        assert request("GET", "/healthz").status == 503
        open_connections(stack, 128, "127.0.0.1", 50051)
        assert dotlight("status")[0] == 3
    eventually(lambda: request("GET", "/healthz").status, 200)
    eventually(lambda: dotlight("status")[0], 0)


def test_idle_and_stalled_connections_are_closed(start):
    daemon = start(boards.single(api={"idle_timeout_s": 1}))
    stream = daemon.stream()
    stream.show(bytes(198), timeout_ms=60_000)
    upgrade = "Connection: Upgrade\r\nUpgrade: websocket\r\nSec-WebSocket-Version: 13\r\n"
    upgrade += f"Sec-WebSocket-Key: {'A' * 22}==\r\n"
    openings = [
        (8080, ""),
        (8080, "GET / HTTP/1.1\r\nHost"),
        (8080, "POST /api/v1/GetStatus HTTP/1.1\r\nContent-Length: 9\r\n\r\n{"),
        (
            8080,
            f"GET /ws HTTP/1.1\r\nHost: localhost\r\n{upgrade}\r\n",
        ),
        (50051, ""),
        (50051, "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\4\0\0\0\0\0"),
    ]
    clients = [socket.create_connection(("127.0.0.1", port), 2 * TIMEOUT_S) for port, _ in openings]
    for client, (_, opening) in zip(clients, openings):
        client.sendall(opening.encode())
    for client in clients:
        with client, contextlib.suppress(ConnectionResetError):
            while client.recv(4096):
                pass
    # A client that answers pings keeps its stream, and its frame.
    assert stream.show(bytes(198)).sequence == 2
    assert call("GetStatus")["sources"][-1]["live"]


def test_a_strangers_body_is_not_waited_for(start, neighbour):
    start(OPEN)
    for length, status in [(1000, b"401"), (10**12, b"413")]:
        with socket.create_connection((OURS, 8080), TIMEOUT_S) as client:
            client.sendall(f"POST {STATUS} HTTP/1.1\r\nContent-Length: {length}\r\n\r\n".encode())
            assert client.recv(100).split()[1] == status


def test_a_compressed_message_is_not_inflated(start):
    daemon = start(boards.single())
    status = daemon.channel.unary_unary("/dotlight.v1.ControllerService/GetStatus")
    refused = refusal(lambda: status(bytes(200 << 20), compression=grpc.Compression.Gzip))
    assert refused[0] == "UNIMPLEMENTED"
    with open(f"/proc/{daemon.process.pid}/status") as lines:
        assert next(int(line.split()[1]) for line in lines if line.startswith("VmHWM")) < 150_000
