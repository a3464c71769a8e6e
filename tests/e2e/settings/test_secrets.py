"""Tests that the MQTT password is kept from all who should not see it."""

import stat

import pytest
from support.backups import download
from support.config_text import MQTT, TEXT, FromText
from support.harness import BUILD, call, refused, request, run

LOGIN = "mqtt:\n  host: 127.0.0.1\n  username: lamp\n"


@pytest.mark.parametrize(
    "mistake",
    [
        MQTT % "ab,SECRET",
        MQTT % "*SECRET",
        MQTT % '"ab"SECRET"',
        MQTT.replace("password: ", "password ") % "SECRET",
        MQTT.replace("password: ", "password:") % "SECRET",
        MQTT.replace("password: ", "") % "SECRET",
        LOGIN + "  password SECRET\n",
        LOGIN + "  pasword: SECRET\n",
        LOGIN + "  password_file: SECRET\n",
        LOGIN + "  password: a\n  password: SECRET\n",
        "mqtt: {host: 'mqtt://lamp:SECRET@127.0.0.1'}\n",
    ],
)
def test_a_mistyped_password_is_shown_nowhere(start, mistake):
    daemon = start(TEXT, FromText)
    daemon.hardware.config_path.write_text(TEXT + mistake)
    check = run(BUILD / "dotlightd", "--config", daemon.hardware.config_path, "--check")
    assert check.returncode == 2 and "lamp.yaml:1" in check.stderr
    seen = [check.stderr, refused("ReloadConfig"), call("GetStatus"), call("GetLog"), daemon.log]
    seen += [request("POST", "/api/v1/GetConfig", "{}").text, download()]
    assert "SECRET" not in str(seen)


def test_a_backup_has_no_password_from_a_comment_or_an_address(start):
    login = "mqtt:\n  host: lamp:SECRET@127.0.0.1:1\n  # password: SECRET\n"
    daemon = start(TEXT + login + "  username: lamp password SECRET\n", FromText)
    data, _ = download()
    assert b"Visitors see this" in data
    assert "SECRET" not in str([data, call("GetStatus"), daemon.log])


def test_a_saved_password_is_closed_to_other_users(start):
    daemon = start(TEXT, FromText)
    path = daemon.hardware.config_path
    path.chmod(0o664)
    call("SaveConfig", text=TEXT.replace("Hall", "Porch"))
    assert stat.S_IMODE(path.stat().st_mode) == 0o664
    for text in [TEXT + MQTT % "SECRET", TEXT]:
        path.chmod(0o664)
        call("SaveConfig", text=text)
        assert {stat.S_IMODE(each.stat().st_mode) for each in path.parent.iterdir()} == {0o660}
