from pathlib import Path

import pytest

from islands.bench.experiment import Setting, parse_seeds, vary
from islands.bench.experiment_file import load_experiment
from islands.bench.instances import load_maps
from islands.bench.references import paper_figures
from islands.model.errors import InputError
from islands.search.config import load_config

SHIPPED = sorted((Path(__file__).parents[2] / "configs" / "experiments").glob("*.toml"))


@pytest.fixture
def load(tmp_path):
    for name in ("g10.dat", "g2.dat", "notes.md"):
        (tmp_path / "data" / "gdb").mkdir(parents=True, exist_ok=True)
        (tmp_path / "data" / "gdb" / name).touch()

    def load(text, instances='["gdb"]'):
        path = tmp_path / "trial.toml"
        path.write_text(f"instances = {instances}\n{text}")
        return load_experiment(path, tmp_path / "data")

    return load


@pytest.mark.parametrize(
    ("text", "seeds"), [("3", (1, 2, 3)), ("4-6", (4, 5, 6)), ("9, 0,2-3,9", (9, 0, 2, 3))]
)
def test_seeds_are_a_count_a_range_or_a_list(text, seeds):
    assert parse_seeds(text) == seeds


@pytest.mark.parametrize("text", ["", "0", "-1", "6-4", "few", "1.5", "1-99999999999"])
def test_other_seeds_are_refused(text):
    with pytest.raises(InputError, match="seeds are"):
        parse_seeds(text)


def test_a_setting_is_named_by_what_varies():
    fields = {"config": ["default", "paper"], "workers": [2], "time_limit": [5.0, 0.5]}
    assert [setting.label for setting in vary([Setting()], fields)] == [
        "default time_limit=5",
        "default time_limit=0.5",
        "paper time_limit=5",
        "paper time_limit=0.5",
    ]


def test_a_new_budget_replaces_the_old_and_new_values_add_to_the_old():
    before = Setting("hot", overrides={"cooling": 0.9, "population": 2}, time_limit=5)
    (after,) = vary([before], {"iterations": [7], "time_limit": []}, [("population", 3)])
    assert after == Setting("hot", "default", {"cooling": 0.9, "population": 3}, None, None, 7)


def test_settings_inherit_from_the_top_of_the_file(load, tmp_path):
    experiment = load(
        'workers = 2\nseeds = [7]\nset = { cooling = 0.9 }\n[[setting]]\nname = "a"\n'
        '[[setting]]\nname = "b"\nconfig = "mine.toml"\niterations = 5\nset = { population = 1 }'
    )
    assert experiment.seeds == (7,)
    assert experiment.settings == (
        Setting("a", "default", {"cooling": 0.9}, 2, None, None),
        Setting("b", str(tmp_path / "mine.toml"), {"cooling": 0.9, "population": 1}, 2, None, 5),
    )


@pytest.mark.parametrize("instances", ['["gdb"]', '["gdb/g*", "gdb/g2.dat"]', '["data/gdb"]'])
def test_instances_are_found_once_each_and_in_natural_order(load, instances):
    assert [file.name for file in load("", instances).files] == ["g2.dat", "g10.dat"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("worker = 2", "Did you mean `workers`"),
        ("workers = 0", "`workers` is 0"),
        ('time_limit = "1h"', "must be seconds"),
        ("time_limit = inf", "must be seconds"),
        ("seeds = [1.5]", "seeds are"),
        ("seeds = many", "line 2"),
        ('published = "mine"', "the paper has main"),
        ('compare = ["a", "b"]', "a list of pairs"),
        ("[[setting]]\nworkers = 2", "setting 1: `name` is missing"),
        ('[[setting]]\nname = "a"\n[[setting]]\nname = "a"', "setting 2: the name 'a' is taken"),
    ],
)
def test_a_faulty_experiment_file_is_refused_by_name(load, text, message):
    with pytest.raises(InputError, match=rf"trial\.toml: .*{message}"):
        load(text)


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.stem)
def test_the_shipped_experiments_can_be_run(data_dir, path):
    experiment = load_experiment(path, data_dir)
    labels = {setting.label for setting in experiment.settings}
    assert {name for pair in experiment.comparisons for name in pair} <= labels
    for setting in experiment.settings:
        load_config(setting.config, setting.overrides)
        if setting.published:
            assert paper_figures()[setting.published].keys() == {f.stem for f in experiment.files}


def test_an_experiment_may_have_maps_each_with_its_options(tmp_path):
    tables = (f'[[map]]\nfile = "village.csv"\ncapacity = {size}\n' for size in (1500, 3000))
    (path := tmp_path / "maps.toml").write_text("".join(tables))
    subjects = load_maps(load_experiment(path, Path(__file__).parents[2] / "examples").maps)
    assert [(subject.set, subject.name) for subject in subjects] == [("examples", "village")] * 2
    small, large = (instance.capacity for instance in subjects.values())
    assert large == 2 * small


def test_a_map_needs_a_file(load):
    with pytest.raises(InputError, match="each with a `file`"):
        load("[[map]]\ncapacity = 5")
