import unicodedata

import pytest

from asmdsl.api.arguments import prepare
from asmdsl.api.checking import evaluate
from asmdsl.diagnostics import SpecError, UsageError
from asmdsl.formats.plans import read_plan
from asmdsl.language.parser import parse
from tests.support.reports import written

PRODUCT = parse("cycle 10\ntask 1 time 6\ntask é time 6")


def test_a_line_to_start_from_may_spell_names_its_own_way():
    line = {1: 2, unicodedata.normalize("NFD", "é"): 1}
    assert list(prepare(PRODUCT, from_plan=line).goal.home) == [1, 0]


def test_a_plan_that_was_read_for_its_notes_stands_for_its_file(tmp_path):
    notes = []
    path = written(tmp_path, "line.csv", "step,station\n1,20\né,10\n")
    saved = read_plan(path, on_note=notes.append)
    assert [note.code for note in notes] == ["station-numbers"]
    assert list(prepare(PRODUCT, from_plan=saved).goal.home) == [1, 0]
    assert evaluate(PRODUCT, plan=saved) == evaluate(PRODUCT, plan=path)


def test_a_step_on_two_stations_is_refused(tmp_path):
    path = written(tmp_path, "line.csv", "step,station\n1,1\né,2\n1,3\n")
    with pytest.raises(SpecError) as raised:
        prepare(PRODUCT, from_plan=path)
    assert [error.code for error in raised.value.diagnostics] == ["repeated-step"]


@pytest.mark.parametrize("station", [0, 1.5, 10**9])
def test_a_station_that_no_line_has_is_refused(station):
    with pytest.raises(UsageError):
        prepare(PRODUCT, from_plan={"1": station})


def test_a_spec_s_text_in_place_of_its_path_points_to_parse():
    with pytest.raises(UsageError, match="parse"):
        prepare("cycle 10\ntask a time 6")
