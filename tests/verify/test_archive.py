"""An archive holds for every kind of problem, and any change to it is caught and named."""

import gzip
import hashlib
import json
import random
import subprocess
import sys
import zipfile

import pytest
from limited import limited_case, stated_options

import axial
from axial.verify._archive import standalone

from helpers import KINDS, TINY


def faults_in(path):
    return standalone.check_archive(path, lambda done, total: None).faults


@pytest.mark.parametrize("seed", range(12))
def test_every_kind_of_costs_numbers_and_rules(seed, tmp_path):
    case = limited_case(seed, kinds=[*KINDS, "blocks"])
    limit = random.Random(seed).choice([None, None, 0])
    path = tmp_path / "proofs.zip"
    options = stated_options(case.options)
    axial.baseline([case.instance], archive=path, time_limit=limit, jobs=1, **options)
    assert standalone.check_archive(path, lambda done, total: None) == ([], 1, 0, 0)


def test_python_alone_checks_it_and_a_resumed_run_writes_all_of_it(cli):
    assert cli("baseline", "bs-4-1", "-o", "t.csv", "--archive", "proofs.zip").code == 0
    cli("baseline", "bs-4-1", "bs-8-2", "absent.txt", "-o", "t.csv", "--archive", "proofs.zip")
    verdict = "accepted: all 2 proofs hold; 1 rows are errors, and claim nothing\n"
    assert subprocess.check_output([sys.executable, "-I", "-S", "proofs.zip"], text=True) == verdict
    assert cli("check", "proofs.zip").out == verdict
    assert "cannot be used with an archive" in cli("check", "proofs.zip", "--maximize").err


@pytest.fixture(scope="module")
def members(tmp_path_factory):
    path = tmp_path_factory.mktemp("archive") / "proofs.zip"
    instances = [axial.Instance(TINY, name="tiny"), "bs-4-1"]
    axial.compare({"mine": "native"}, instances, archive=path, jobs=1)
    assert faults_in(path) == []
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def rewritten(members, path, prefix, old, new, covers_up=False):
    """Change one member. A forger who covers up also brings the digests up to date."""
    (name,) = (own for own in members if own.startswith(prefix))
    is_packed = name.endswith(".gz")
    text = (gzip.decompress(members[name]) if is_packed else members[name]).decode()
    assert old in text
    text = text.replace(old, new, 1)
    changed = {**members, name: gzip.compress(text.encode()) if is_packed else text.encode()}
    if covers_up:
        manifest = json.loads(members["manifest.json"])
        manifest["sha256"][name] = hashlib.sha256(changed[name]).hexdigest()
        if name in manifest["rows"]:
            rows = [line.split(",") for line in text.splitlines()[1:]]
            manifest["rows"][name] = {standalone.row_digest(row): "" for row in rows}
        changed["manifest.json"] = json.dumps(manifest)
    with zipfile.ZipFile(path, "w") as archive:
        for own, content in changed.items():
            archive.writestr(own, content)
    return path


FALSE_CLAIMS = {
    "a chosen cost": ("instances/tiny", "[[[1,", "[[[3,", "the row tiny: line"),
    "a cheaper other cost": ("instances/tiny", "[9, 5]", "[9, -50]", "the row tiny: line"),
    "a row's cost": ("optima.csv", "optimal,46,46", "optimal,45,46", "bs-4-1: the cost is 46"),
    "a row's bound": ("optima.csv", "optimal,46,46", "optimal,46,47", "bs-4-1: the proved bound"),
    "a row's status": ("optima.csv", "optimal,46", "feasible,46", "bs-4-1: the status is"),
    "a row's sense": ("optima.csv", "minimize", "maximize", "the row tiny: line"),
    "a proof": ("certificates/bs-4-1", "optimal 46 46", "optimal 45 45", "the row bs-4-1: line"),
    "a run's cost": ("runs.csv", "bs-4-1,0,46", "bs-4-1,0,40", "mine on bs-4-1 (seed 0): its sol"),
}
SLIPS = {
    "an unused cost": ("instances/tiny", "[9, 5]", "[9, 6]", "the file instances/tiny"),
    "a weaker bound": ("optima.csv", "optimal,46,46", "optimal,46,3", "bs-4-1 was changed"),
    "a row's name": ("optima.csv", "bs-4-1,optimal", "bs-4-2,optimal", "bs-4-1 was removed"),
    "the checker": ("checker.py", "import copy", "import copy, os", "checker.py was changed"),
    "the summary": ("table.txt", "46", "40", "table.txt was changed"),
}


@pytest.mark.parametrize("name", FALSE_CLAIMS)
def test_a_false_claim_is_named_even_with_fresh_digests(name, members, tmp_path):
    *change, message = FALSE_CLAIMS[name]
    (fault,) = faults_in(rewritten(members, tmp_path / "p.zip", *change, covers_up=True))
    assert message in fault


@pytest.mark.parametrize("name", SLIPS)
def test_any_other_change_is_named(name, members, cli, tmp_path):
    *change, message = SLIPS[name]
    run = cli("check", rewritten(members, tmp_path / "p.zip", *change))
    assert run.code == 1
    assert message in run.out


def test_another_zip_is_bad_input(cli):
    with zipfile.ZipFile("other.zip", "w") as archive:
        archive.writestr("costs.txt", "1")
    run = cli("check", "other.zip")
    assert (run.code, "no archive of proofs" in run.err) == (2, True)
