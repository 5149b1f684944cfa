import pytest

from loadsched_core import InputError
from loadsched_core.studies.forms import Form, texts_of
from tests.studies.sites import SMALL


def test_an_empty_form_runs_the_values_that_it_hints_at():
    form = Form(SMALL, {"y": "loads[0].min_on_s", "y_count": "2"})
    study = form.sweep().run()
    assert [form.hints[key] for key in ("x", "x_from", "x_to", "y_to")] == [
        "Battery capacity",
        "0",
        "0.5",
        "6 min",
    ]
    assert [(axis.values[0], axis.values[-1], len(axis.values)) for axis in study.axes] == [
        (0, 0.5, 11),
        (0, 360, 2),
    ]


@pytest.mark.parametrize(
    ("question", "texts"),
    [
        (Form.sweep, {"x": "battery.soc_start", "x_from": "12,5", "x_to": "80 %", "x_count": "2"}),
        (Form.spread, {"error": "35", "seeds": "2"}),
        (Form.sizing, {"capacity_from": "200 Wh", "capacity_to": "0.2", "power_from": "5", "spill": "7"}),
        (Form.split, {"loads": "2", "like": "Fan"}),
    ],
)
def test_a_studys_own_texts_ask_for_it_again(question, texts):
    study = question(Form(SMALL, texts)).run()
    assert question(Form(SMALL, texts_of(study))).run() == study


@pytest.mark.parametrize(
    ("question", "texts", "fields"),
    [
        (Form.sweep, {"x_from": "-1", "x_count": "1e9"}, ["x_from", "x_count"]),
        (Form.sweep, {"y": "battery.capacity_kwh"}, ["y"]),
        (Form.spread, {"error": "much"}, ["error"]),
        (Form.sizing, {"power_from": "5", "power_to": "2", "shortfall": "101"}, ["power_to", "shortfall"]),
        (Form.sizing, {"capacity_to": "1,500"}, ["capacity_to"]),
    ],
)
def test_each_fault_names_its_field(question, texts, fields):
    with pytest.raises(InputError) as refusal:
        question(Form(SMALL, texts))
    assert [problem.path[0] for problem in refusal.value.problems] == fields
