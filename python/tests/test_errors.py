"""Errors and warnings, worded for Python. These need NumPy alone."""

import logging
import pickle
import warnings
from pathlib import Path

import numpy as np
import pytest

import souspoint
from souspoint import _options


@pytest.mark.parametrize(
    ("job", "kind", "words"),
    [
        (lambda study: souspoint.open("missing.med"), souspoint.FileError, "missing.med"),
        (lambda study: souspoint.open(3), souspoint.UsageError, "expected a path"),
        (lambda study: souspoint.open("two.med"), souspoint.AmbiguousError, "`mesh`"),
        (lambda study: souspoint.open("frame.rmed", concept="cara"), souspoint.UsageError, "`model`"),
        (lambda study: souspoint.open("frame.rmed", unit={21: "section.mail"}), souspoint.UsageError, "`model`"),
        (lambda study: souspoint.open("frame.mail", model="sensors.csv"), souspoint.InvalidError, "sensors.csv"),
        (lambda study: souspoint.project("two.med", study), souspoint.AmbiguousError, "`source_mesh`"),
        (lambda study: study.table(), souspoint.AmbiguousError, "`field`"),
        (lambda study: study.table("DEPL", group="VOLT"), souspoint.NotFoundError, "VAULT"),
        (lambda study: study.table("DEPL")["dz"], souspoint.NotFoundError, "did you mean `DZ`"),
        (lambda study: study.table("DEPL", groups="PIPE"), souspoint.UsageError, "did you mean `group`"),
        (lambda study: study.table("DEPL", model="frame.comm"), souspoint.UsageError, r"souspoint\.open"),
        (lambda study: study.table("DEPL", group=[]), souspoint.UsageError, "at least one"),
        (lambda study: study.table("DEPL", step=1.5), souspoint.UsageError, "see `time`"),
        (lambda study: study.table("DEPL", at=(1, 2)), souspoint.UsageError, "three numbers"),
        (lambda study: study.table("DEPL", derive="mises"), souspoint.UsageError, "von-mises"),
        (lambda study: study.table("DEPL", over="time"), souspoint.UsageError, "`envelope`"),
        (lambda study: study.table("DEPL", by="DZ"), souspoint.UsageError, "`top`"),
        (lambda study: study.table("DEPL", no_fields=True), souspoint.UsageError, "`no_fields`"),
        (lambda study: study.table("DEPL", solid=True), souspoint.UsageError, "`solid`"),
        (lambda study: study.table("DEPL", output="t.txt", format="aster", digits=99), souspoint.UsageError, "17"),
        (lambda study: study.table("DEPL", derive="von-mises"), souspoint.UnsuitableError, "tensor"),
        (lambda study: study.cloud(output="c.vtu", ascii=True, compress=True), souspoint.UsageError, "`ascii`"),
        (lambda study: study.integrate("DEPL", about=(0, 0, 0)), souspoint.UsageError, "resultant=True"),
        (
            lambda study: souspoint.project(study, study, max_distance=-1, quiet=2).fields,
            souspoint.UsageError,
            "max_distance",
        ),
        (lambda study: souspoint.diff(study, study, tolerance=-1), souspoint.UsageError, "not negative"),
        (lambda study: souspoint.completions("dos"), souspoint.UsageError, "bash"),
        (lambda study: pickle.dumps(study.convert()), souspoint.UsageError, "write it"),
    ],
)
def test_an_error_has_a_kind_and_names_keywords(study, job, kind, words):
    with pytest.raises(kind, match=words) as caught:
        job(study)
    assert "--" not in str(caught.value) and "<<" not in str(caught.value)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


@pytest.mark.filterwarnings("ignore::souspoint.Warning")
def test_any_value_of_any_keyword_gives_a_result_or_an_error_of_ours(study):
    values = [0, -1, 2**70, 1e308, np.nan, True, "", "\0", "\udc80", b"x", [], [[]], [None], {}, {1: 2}, object()]
    values += [np.array(3), np.zeros((2, 2)), [1, "a"], {"A": None}, (1e308, -1e308, 0)]
    jobs = {
        _options.TableOptions: lambda keywords: study.table("SIEF_ELGA", **keywords),
        _options.ProjectOptions: lambda keywords: souspoint.project(study, "sensors.csv", **keywords).table(),
        _options.ConvertFileOptions: lambda keywords: souspoint.convert("block.mail", "o.vtu", **keywords),
    }
    refusals = 0
    for options, job in jobs.items():
        for keyword in options.__annotations__:
            for value in values:
                try:
                    job({keyword: value})
                except souspoint.Error as error:
                    assert type(error) is not souspoint.Error, (keyword, value, error)
                    refusals += 1
    assert refusals > 2000


def test_a_warning_points_at_the_users_line_and_comes_at_each_call(study):
    for _ in range(2):
        with pytest.warns(souspoint.Warning, match="away|far|nearest") as caught:
            study.table("SIEF_ELGA", at=(90, 0, 0))
        assert caught[0].filename == __file__


def test_quiet_silences_notes_and_then_warnings(study, caplog):
    caplog.set_level(logging.INFO, "souspoint")
    study.table("SIEF_ELGA", quiet=1)
    assert not caplog.text
    study.table("SIEF_ELGA")
    assert "local" in caplog.text
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        study.table("SIEF_ELGA", at=(90, 0, 0), quiet=2)


def test_a_failed_job_leaves_the_old_file(study):
    Path("t.csv").write_text("old")
    with pytest.raises(souspoint.NotFoundError):
        study.table("DEPL", time=9, output="t.csv")
    assert Path("t.csv").read_text() == "old"
