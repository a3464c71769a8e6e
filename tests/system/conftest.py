import os
from pathlib import Path

import pytest
from guest import Guest

# The watchdog is off, because on a busy host the whole guest can stand still for longer than it
# allows.
SIMULATE = """[Service]
ExecStart=
ExecStart=/usr/bin/dotlightd --config /etc/dotlight/dotlight.yaml --simulate
WatchdogSec=0
"""
CLEAN_UP = """
systemctl stop dotlight other || true
systemctl reset-failed
rm -rf /etc/dotlight/{*.csv*,*.last-good,.[a-z]*} /var/lib/dotlight
rm -f /etc/systemd/system/*.wants/{dotlight,other}.service
journalctl --rotate --vacuum-time=1us
"""


@pytest.fixture(scope="session")
def machine(tmp_path_factory):
    variables = {"new.deb": "DOTLIGHT_PACKAGE", "released.deb": "DOTLIGHT_RELEASED_PACKAGE"}
    if not all(variable in os.environ for variable in variables.values()):
        pytest.exit("run these tests with ./dev system", returncode=2)
    files = {name: Path(os.environ[variable]) for name, variable in variables.items()}
    made = Guest(tmp_path_factory.mktemp("guest"), files)
    yield made
    made.close()


@pytest.fixture
def guest(machine):
    """Yields the running guest, with no daemon and no state. A failure's report has the journal.

    Booting and installing take long, so the tests share both. A guest that cannot be cleaned is
    replaced.
    """
    if not (machine.is_on and machine.succeeds(CLEAN_UP)):
        machine.boot_afresh()
        machine.write("/etc/systemd/system/dotlight.service.d/simulate.conf", SIMULATE)
    print(f"The guest runs under {machine.accelerator}.")
    yield machine
    if machine.is_on:
        print(machine.output("journalctl --unit dotlight --lines 60"))
