"""`fiscal new-regime`. `.ci/check-new-regime` installs what it writes, and sells with it."""

import json
import re
from base64 import b64decode

import pytest

from fiscal_project.cli import parse
from fiscal_project.embedded.processes import StartupError
from fiscal_project.new_regime.command import new_regime
from fiscal_project.new_regime.template import files_for

SPECIFICATION = "§ 1. El número tiene nueve dígitos."


@pytest.fixture
def generate(tmp_path, monkeypatch):
    """Runs the command, and returns the text of each file in its folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FISCAL_DATA_DIR")
    (tmp_path / "spec.txt").write_text(SPECIFICATION)

    def run(name, *options):
        assert new_regime(parse(["new-regime", name, "--out", "out", *options])) == 0
        paths = (path for path in (tmp_path / "out").rglob("*") if path.is_file())
        return {str(path.relative_to(tmp_path / "out")): path.read_text() for path in paths}

    return run


@pytest.fixture
def model(receiver, monkeypatch):
    """A local stand-in for the Messages API."""
    monkeypatch.setenv("FISCAL_ANTHROPIC_API_KEY", "made-up")
    monkeypatch.setenv("FISCAL_ANTHROPIC_API_URL", receiver.url)
    monkeypatch.setenv("FISCAL_DRAFTING_MODEL", "a-model")
    receiver.say = lambda text: receiver.answer(200, {"content": [{"type": "text", "text": text}]})
    receiver.say("{}")
    return receiver


def test_the_package_bears_the_given_name_throughout(generate):
    files = generate("san_marino")

    assert 'san_marino = "fiscal_san_marino.regime:SanMarinoRegime"' in files["pyproject.toml"]
    assert "class SanMarinoRegime(Regime)" in files["fiscal_san_marino/regime.py"]
    assert not re.search("new.?land", json.dumps(files), re.IGNORECASE)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        *((name, "cannot name") for name in ("San Marino", "san-marino", "../up", "9", "a" * 31)),
        *((name, "is taken") for name in ("italy", "bizkaia", "project")),
    ],
)
def test_a_bad_name_is_refused(generate, tmp_path, name, message):
    with pytest.raises(StartupError, match=message):
        generate(name)
    assert not (tmp_path / "out").exists()


def test_no_file_is_overwritten(generate, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "README.md").write_text("Mine")

    with pytest.raises(StartupError, match="not an empty folder"):
        generate("sample_isle")
    assert (tmp_path / "out" / "README.md").read_text() == "Mine"


def test_a_draft_is_put_beside_the_package_and_never_run(generate, model, tmp_path):
    code = f"open({str(tmp_path / 'ran')!r}, 'w')\n"
    package = files_for("sample_isle")
    modules = [name.partition("/")[2] for name in package if name.startswith("fiscal_sample_isle/")]
    parts = {name.removesuffix(".py"): code for name in (*modules, "../tests/conftest")}
    model.say(json.dumps({**parts, "notes": "The address is not given."}))

    files = generate("sample_isle", "--from-docs", "spec.txt")

    drafted = {name: files.pop(name) for name in [*files] if name.startswith("draft/")}
    assert files == package
    assert (
        drafted["draft/client.py"] == f"# Drafted by a-model. Not reviewed, and never run.\n{code}"
    )
    assert "The address is not given." in drafted["draft/NOTES.md"]
    assert not (tmp_path / "ran").exists()
    (request,) = model.requests
    assert (request.path, request.json()["model"]) == ("/v1/messages", "a-model")
    examples, specification = request.json()["messages"][0]["content"]
    assert "class Regime(ABC)" in examples["text"]
    assert "class SampleIsleRegime(Regime)" in examples["text"]
    assert SPECIFICATION in specification["text"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_specification_is_read_as_it_was_saved(generate, model, tmp_path, encoding):
    (tmp_path / "spec.txt").write_text(SPECIFICATION, encoding=encoding)

    generate("sample_isle", "--from-docs", "spec.txt")

    assert f"\n{SPECIFICATION}\n" in model.requests[0].json()["messages"][0]["content"][1]["text"]


def test_a_pdf_is_sent_as_it_is(generate, model, tmp_path):
    (tmp_path / "spec.pdf").write_bytes(b"%PDF-1.7\n\0\xff")

    generate("sample_isle", "--from-docs", "spec.pdf")

    source = model.requests[0].json()["messages"][0]["content"][1]["source"]
    assert (source["media_type"], b64decode(source["data"])) == (
        "application/pdf",
        b"%PDF-1.7\n\0\xff",
    )


def test_an_answer_that_was_cut_off_is_kept(generate, model):
    model.say('{"profile": "PROFILE = Prof')

    notes = generate("sample_isle", "--from-docs", "spec.txt")["draft/NOTES.md"]

    assert "cut off" in notes
    assert "PROFILE = Prof" in notes


@pytest.mark.parametrize(
    ("content", "message"),
    [(None, "cannot be read"), (b" \n", "is empty"), (b"PK\3\4\0\0", "neither a PDF nor text")],
)
def test_a_bad_specification_is_not_sent(generate, model, tmp_path, content, message):
    if content:
        (tmp_path / "spec.docx").write_bytes(content)

    with pytest.raises(StartupError, match=message):
        generate("sample_isle", "--from-docs", "spec.docx")
    assert model.requests == []


@pytest.mark.parametrize(
    ("reply", "message"),
    [((401, {"error": {"message": "invalid key"}}), "invalid key"), ((200, b"<p>"), "be read")],
)
def test_a_failed_call_is_named_and_writes_nothing(generate, model, tmp_path, reply, message):
    model.answer(*reply)

    with pytest.raises(StartupError, match=message):
        generate("sample_isle", "--from-docs", "spec.txt")
    assert not (tmp_path / "out").exists()


def test_with_no_key_it_says_so(generate, tmp_path):
    with pytest.raises(StartupError, match="FISCAL_ANTHROPIC_API_KEY is not set"):
        generate("sample_isle", "--from-docs", "spec.txt")
    assert not (tmp_path / "out").exists()
