"""The command as a process: what it imports, and terminals and outputs that are less than ideal."""

import importlib
import io
import os
import pkgutil
import subprocess
import sys

import pytest

from loadsched_core import commands
from loadsched_core.cli import COMMANDS, main
from loadsched_core.commands._terminal import exit_status
from tests.conftest import ROOT


def help_and_imports(*words):
    script = "import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr)); "
    command = [sys.executable, "-c", script + "from loadsched_core.cli import main; main()", *words, "--help"]
    environment = {**os.environ, "PYTHONIOENCODING": "ascii"}
    finished = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, check=True)
    return finished.stdout, set(finished.stderr.split())


def test_the_list_of_commands_is_whole_and_needs_no_library():
    text, imported = help_and_imports()
    modules = {each.name for each in pkgutil.iter_modules(commands.__path__) if each.name[0] != "_"}
    assert set(COMMANDS) == modules <= set(text.split())
    assert "argparse" in imported
    assert not imported & {"numpy", "pydantic"}


def test_a_commands_help_imports_nothing_heavy_and_suits_an_ascii_terminal():
    text, imported = help_and_imports("run")
    assert "--plant-kw" in text and "W/m2" in text
    assert "pydantic" in imported
    assert not imported & {"pandas", "numba", "scipy", "plotly", "dash", "python_calamine"}


@pytest.mark.parametrize(
    ("encoding", "shown"), [("ascii", "Kuhl ?: -3-95 % W/m2"), ("cp1252", "Kühl ?: -3–95\u00a0% W/m²")]
)
def test_what_a_code_page_lacks_is_written_as_nearly_as_it_can_be(encoding, shown, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding))
    assert exit_status(lambda: print("Kühl 冷: −3–95\u00a0% W/m²", end="")) == 0
    assert sys.stdout.buffer.getvalue().decode(encoding) == shown


def test_ctrl_c_while_the_libraries_load_ends_quietly(monkeypatch):
    def interrupted(_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(importlib, "import_module", interrupted)
        assert main(["run", "home"]) == 130


def test_a_closed_output_is_no_failure(monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    assert exit_status(lambda: print("unheard")) == 0


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_behind_the_output_gives_a_message(capsys, monkeypatch):
    with open("/dev/full", "w") as full, monkeypatch.context() as patch:  # noqa: PTH123
        patch.setattr(sys, "stdout", full)
        assert exit_status(lambda: print("lost")) == 2
    assert "No space left" in capsys.readouterr().err
