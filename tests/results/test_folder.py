import json
import os
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fem.errors import DamfemError, InputError
from fem.results.folder import MANIFEST, check_folder, safe_name, safe_names, staged


def write(out, files, kind="run", **options):
    with staged(out, kind, **options) as folder:
        for name, text in files.items():
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(text)


def contents(out):
    files = (path for path in out.rglob("*") if path.is_file() and path.name != MANIFEST)
    return {path.relative_to(out).as_posix(): path.read_text() for path in files}


def test_a_second_run_replaces_the_first_and_leaves_the_users_files(tmp_path):
    write(tmp_path, {"a": "1", "stale": "1", "edited": "1", "series/0": "1", "kept": "1"})
    (tmp_path / "edited").write_text("mine now")
    (tmp_path / "notes").write_text("mine")
    write(tmp_path, {"a": "2"}, keep=["k*"])
    assert contents(tmp_path) == {"a": "2", "edited": "mine now", "notes": "mine", "kept": "1"}
    assert not (tmp_path / "series").exists()


@pytest.mark.parametrize(("name", "why"), [("b", "not written by damfem"), ("a", "changed since")])
def test_a_users_file_is_never_overwritten(tmp_path, name, why):
    write(tmp_path, {"a": "1", "c": "1"})
    (tmp_path / name).write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(InputError, match=why):
        check_folder(tmp_path, "run", ["[ab]"])
    with pytest.raises(InputError, match=why):
        write(tmp_path, {"a": "2", "b": "2", "c": "2"})
    assert contents(tmp_path) == before


def test_a_link_or_a_folder_in_the_way_is_refused(tmp_path):
    (tmp_path / "a").symlink_to(tmp_path / "nowhere")
    (tmp_path / "b").mkdir()
    (tmp_path / "c").write_text("mine")
    for name in ("a", "b", "c/0"):
        with pytest.raises(InputError, match="not written by damfem"):
            write(tmp_path, {name: "1"})
    with pytest.raises(InputError, match="is a file"):
        check_folder(tmp_path / "c" / "out", "run")


def test_a_failed_run_changes_nothing(tmp_path):
    write(tmp_path / "old", {"a": "1"})
    for out in (tmp_path / "old", tmp_path / "new" / "deep"):
        with pytest.raises(KeyboardInterrupt), staged(out, "run") as folder:
            (folder / "a").write_text("2")
            raise KeyboardInterrupt
    assert contents(tmp_path) == {"old/a": "1"}
    assert sorted(path.name for path in tmp_path.rglob("*")) == [MANIFEST, "a", "old"]


@pytest.mark.parametrize("failing", range(1, 7))
@pytest.mark.parametrize("fault", [KeyboardInterrupt, PermissionError])
def test_a_failure_at_any_move_restores_the_earlier_run(tmp_path, monkeypatch, failing, fault):
    write(tmp_path, {"a": "1", "b": "1", "stale": "1"})
    replace, calls = Path.replace, []

    def unreliable(source, target):
        calls.append(source)
        if len(calls) == failing:
            raise fault
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", unreliable)
    with pytest.raises((KeyboardInterrupt, DamfemError)):
        write(tmp_path, {"a": "2", "b": "2"})
    assert contents(tmp_path) == {"a": "1", "b": "1", "stale": "1"}
    write(tmp_path, {"a": "3"})
    assert contents(tmp_path) == {"a": "3"}


def test_one_command_does_not_clear_anothers_folder(tmp_path):
    write(tmp_path, {"a": "1"})
    with pytest.raises(InputError, match="damfem run"):
        write(tmp_path, {"b": "1"}, kind="compare")


def test_a_manifest_cannot_claim_a_file_outside_its_folder(tmp_path):
    write(tmp_path / "out", {"a": "1"})
    (tmp_path / "outside").write_text("1")
    manifest = json.loads((tmp_path / "out" / MANIFEST).read_text())
    manifest["files"]["../outside"] = manifest["files"]["a"]
    (tmp_path / "out" / MANIFEST).write_text(json.dumps(manifest))
    write(tmp_path / "out", {"b": "1"})
    assert contents(tmp_path) == {"outside": "1", "out/b": "1"}


def test_only_an_old_staging_folder_is_cleared(tmp_path):
    for name in ("old", "busy"):
        (tmp_path / f".damfem-staging-{name}").mkdir()
    os.utime(tmp_path / ".damfem-staging-old", (0, 0))
    write(tmp_path, {"a": "1"})
    assert [path.name for path in tmp_path.glob(".damfem-staging-*")] == [".damfem-staging-busy"]


def test_ordinary_names_survive():
    names = ["pine-flat", "../crest 1/2", "Staumauer_Süd", "con", "..", "कोयना"]
    assert list(map(safe_name, names)) == ["pine-flat", "crest-1-2", "Staumauer_Süd", "con_", "unnamed", "कोयना"]


@given(st.lists(st.text(max_size=200) | st.sampled_from(["a", "A", "a-2", "a ", "a/"])))
def test_names_are_short_distinct_and_stay_in_the_folder(texts):
    names = list(safe_names(texts).values())
    assert len({name.casefold() for name in names}) == len(set(texts))
    assert all(0 < len(name.encode()) < 100 and not set(name) & set('./\\:*?"<>| \0') for name in names)
