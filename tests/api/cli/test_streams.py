"""Nothing is lost, and there is no traceback, whatever the state of the standard streams."""

import os
import shlex
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from helpers import AXIAL

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it needs sh and /dev/full")


@pytest.fixture
def shell(tmp_path, monkeypatch):
    """Run a line of sh, in which `axial` is the command."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)

    def run(line, **options):
        script = f'axial() {{ {shlex.join(AXIAL)} "$@"; }}; {line}'
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        done = subprocess.run(["sh", "-c", script], text=True, timeout=300, **options)
        assert "Traceback" not in done.stderr
        assert "Exception ignored" not in done.stderr
        return done

    return run


@pytest.mark.parametrize(
    ("command", "files"),
    [
        ("solve bs-4-1 --output a.sol --certificate a.cert", {"a.sol", "a.cert"}),
        ("combine bs-4-1 p.sol p.sol --output a.sol --plot a.png", {"a.sol", "a.png"}),
        ("reproduce table2 --sizes 4 --instances 1 --jobs 1 --output a.csv", {"a.csv"}),
    ],
)
def test_files_are_written_although_the_reader_has_left(command, files, shell):
    Path("p.sol").write_text("0 0 0\n1 1 1\n2 2 2\n3 3 3\n")
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        assert shell(f"axial {command}", stdout=pipe).returncode == 141
    assert set(os.listdir()) == {"p.sol", *files}


@pytest.mark.parametrize(
    ("redirection", "code", "complaint"),
    [
        (">&-", 0, ""),
        ("<&- >&- 2>&-", 0, ""),
        ("2>/dev/full", 0, ""),
        (">/dev/full", 2, "standard output: No space left"),
    ],
)
def test_closed_and_full_streams_lose_no_file(redirection, code, complaint, shell):
    done = shell(f"axial solve bs-4-1 --solver cbc --output best.sol {redirection}")
    assert done.returncode == code
    assert complaint in done.stderr
    assert "cost: 46" in Path("best.sol").read_text()


@pytest.mark.parametrize(
    ("line", "complaint"),
    [
        ("axial solve - <&-", "standard input: it is closed"),
        ("axial solve absent 2>/dev/full", ""),
        ("axial solve absent 2>&-", ""),
        ("axial solve 2>/dev/full", ""),
        ("axial --help >/dev/full", "No space left"),
    ],
)
def test_a_bad_stream_leaves_the_exit_code_of_bad_input(line, complaint, shell):
    done = shell(line)
    assert (done.returncode, done.stdout) == (2, "")
    assert complaint in done.stderr


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "log"])
def test_an_output_to_a_log_adds_to_it(name, shell):
    Path("log").write_text("earlier\n")
    done = shell(f"axial solve bs-4-1 --output {name} --certificate {name} >> log")
    assert done.returncode == 0
    lines = Path("log").read_text().splitlines()
    assert lines[0] == "earlier"
    assert {"cost: 46", "claim optimal 46 46", "bs-4-1 (4x4x4): optimal, cost 46"} <= set(lines)


def test_a_file_that_fails_loses_neither_the_other_nor_the_printed_answer(cli):
    run = cli("solve", "bs-4-1", "--output", "/dev/full", "--certificate", "proof")
    assert (run.code, "cost 46" in run.out, "No space left" in run.err) == (2, True, True)
    assert cli("check", "bs-4-1", "proof").code == 0


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_mode(mode, cli):
    path = Path("best.sol")
    path.write_text("old")
    path.chmod(mode)
    cli("solve", "bs-4-1", "--output", path)
    assert (stat.S_IMODE(path.stat().st_mode), "cost: 46" in path.read_text()) == (mode, True)
