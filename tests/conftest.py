import json
import os
import shutil
import signal
import subprocess
import sysconfig
import threading

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")

# A shell's background job ignores Ctrl-C, and so would every command that the tests start.
if threading.current_thread() is threading.main_thread():
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def program():
    return shutil.which("maxtotal", path=sysconfig.get_path("scripts"))


@pytest.fixture
def cli(program, tmp_path):
    """Run the installed command in an empty folder, and demand an exit code and no traceback."""

    def run(*arguments, code=0, stdin=None):
        done = subprocess.run(
            [program, *map(str, arguments)], cwd=tmp_path, input=stdin, capture_output=True, encoding="utf-8"
        )
        assert done.returncode == code, done.stdout + done.stderr
        assert "Traceback" not in done.stderr
        done.json = json.loads(done.stdout) if "--json" in arguments and done.stdout else None
        return done

    return run


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs every outside program, so that a skip there hides a test."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
    return report
