import os

import pytest

from fiscal_project.embedded.folder import DataFolder, FolderInUseError, replacing
from fiscal_project.embedded.processes import StartupError


@pytest.fixture
def folder(tmp_path, monkeypatch):
    for name in [name for name in os.environ if name.startswith("FISCAL_")]:
        monkeypatch.delenv(name)
    return DataFolder(tmp_path)


def test_secrets_are_made_once_and_kept_private(folder):
    folder.generate_secrets()
    first = folder.environment()
    folder.generate_secrets()
    assert folder.environment() == first
    assert len({first["FISCAL_SECRET_KEY"], first["FISCAL_ENCRYPTION_KEYS"]}) == 2
    assert folder.settings_file.stat().st_mode & 0o777 == 0o600


def test_a_lost_encryption_key_is_not_silently_replaced(folder):
    folder.postgres.mkdir()
    with pytest.raises(StartupError, match="FISCAL_ENCRYPTION_KEYS"):
        folder.generate_secrets()


def test_settings_are_read_as_editors_save_them(folder, monkeypatch):
    text = '\ufeff# Mail\r\n\r\nexport FISCAL_MAIL_FROM = "Café <a@example.com>"\r\n'
    folder.settings_file.write_text(f"{text}FISCAL_A=x=#y\nFISCAL_B=file", encoding="utf-8")
    monkeypatch.setenv("FISCAL_B", "shell")
    found = folder.environment()
    values = [found[name] for name in ("FISCAL_MAIL_FROM", "FISCAL_A", "FISCAL_B")]
    assert values == ["Café <a@example.com>", "x=#y", "shell"]


def test_a_bad_line_of_settings_is_named(folder):
    folder.settings_file.write_text("FISCAL_A=1\nsign-up on\n")
    with pytest.raises(StartupError, match="Line 2"):
        folder.environment()


def test_a_folder_has_one_owner_at_a_time(folder):
    with folder.claim():
        folder.running_file.write_text("{}")
        with pytest.raises(FolderInUseError), DataFolder(folder.path).claim():
            pass
        assert folder.running_file.exists()
    with folder.claim():
        assert not folder.running_file.exists()


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "demo.json"
    path.write_text("old")

    def write_half():
        with replacing(path) as draft:
            draft.write_text("ne")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        write_half()
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
