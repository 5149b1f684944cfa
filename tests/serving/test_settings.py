import re

import pytest

from loadsched_core import InputError
from server.settings import MB, Settings, read_settings, variable_name
from tests.conftest import ROOT


def test_without_settings_nothing_but_a_folder_is_needed():
    settings = read_settings({"REDIS_URL": " "})
    assert settings.redis_url is None
    assert settings.max_request_mb * MB > 50 * MB * 4 / 3 + MB


@pytest.mark.parametrize("written", ["a/b", "/a/b", "/a//b/"])
def test_a_prefix_gets_its_slashes(written):
    assert read_settings({"LOADSCHED_PATH_PREFIX": written}).path_prefix == "/a/b/"


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("LOADSCHED_MAX_JOBS", "many"),
        ("LOADSCHED_JOB_TIMEOUT_S", "nan"),
        ("LOADSCHED_PATH_PREFIX", '/"><b>'),
        ("LOADSCHED_PATH_PREFIX", "/../"),
        ("LOADSCHED_SECRET_KEY", "hunter2"),
        ("REDIS_URL", "example.invalid:6379"),
        ("REDIS_URL", "redis://:hunter2@/0"),  # without a host, the clients would pick their own
        ("REDIS_URL", "redis://user:hunter2@:6379"),
    ],
)
def test_a_bad_setting_is_named_and_not_repeated(name, value):
    with pytest.raises(InputError, match=name) as caught:
        read_settings({name: value})
    assert value not in str(caught.value)


def test_the_manual_lists_every_setting_with_its_default():
    rows = dict(
        re.findall(r"^\| `(\w+)` \| (.*?) \|", (ROOT / "docs/deployment.md").read_text("utf-8"), re.M)
    )
    for name, field in Settings.model_fields.items():
        stated = rows[variable_name(name)]
        assert not isinstance(field.default, int) or stated == str(field.default)
