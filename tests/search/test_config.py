from pathlib import Path

import pytest

from islands import Config, InputError
from islands.search.config import parse_assignment

CONFIGS = Path(__file__).parents[2] / "configs"


def test_the_default_file_spells_out_every_default():
    text = (CONFIGS / "default.toml").read_text()
    assert Config.load(CONFIGS / "default.toml") == Config()
    assert all(f"\n{key} = " in text for key in Config().as_dict())


def test_the_paper_has_its_published_settings():
    paper = Config.load("paper")
    published = (5, 100, 0.999, 40, (0.3, 0.35, 0.4, 0.8))
    settings = ("population", "start_temperature", "cooling", "inner_steps", "thresholds")
    assert tuple(getattr(paper, name) for name in settings) == published


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_reads_alike_however_it_was_saved(tmp_path, encoding):
    path = tmp_path / "mine.toml"
    path.write_bytes('# Großstadt\r\n\r\nTopology = "None"\r\n'.encode(encoding))
    assert Config.load(path) == Config(topology="none")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("colling = 0.9", "Did you mean 'cooling'"),
        ("cooling = 1.5", "cooling is 1.5"),
        ("population = true", "whole number"),
        ("thresholds = [0.9, 0.1, 0.2, 0.3]", "rising"),
        ("start_temperature = 1\nend_temperature = 2", "above end_temperature"),
        ("version = 2", "version 2"),
        ("\ntopology = ring", "line 2"),
    ],
)
def test_a_bad_file_is_named_with_the_cause(tmp_path, text, message):
    (tmp_path / "mine.toml").write_text(text)
    with pytest.raises(InputError, match=rf"mine\.toml.*{message}"):
        Config.load(tmp_path / "mine.toml")


@pytest.mark.parametrize(
    ("text", "value"),
    [("k=3", 3), ("k = ring", "ring"), ("k=0.2,0.4", [0.2, 0.4]), ("k=[0.2, 0.4]", [0.2, 0.4])],
)
def test_a_setting_on_the_command_line_needs_no_quotes(text, value):
    assert parse_assignment(text) == ("k", value)
