import ast
import copy
import json
import pickle
import re
from dataclasses import asdict

import orjson
import pytest
from django.utils import translation

from adapters.errors import Invalid, Problem, SetupProblem
from adapters.messages import Message, about, either, joined
from adapters.wire import storable
from tests.support import ROOT

EXPIRED = Message("It expired on %(day)s. %(advice)s", day=5, advice=Message("Void it."))

# Which argument is the sentence. It can also be given by one of the keywords.
TAKERS = {
    **dict.fromkeys(("Problem", "at"), 2),
    **dict.fromkeys(("ServiceError", "Unavailable", "OutOfTime", "NotSent", "SetupProblem"), 1),
    **dict.fromkeys(("Throttled", "Fault", "Remark"), 1),
    **dict.fromkeys(("Refused", "BrokenEntry", "Ruling"), 0),
}
KEYWORDS = ("message", "summary")
# These hold legal wording, samples, texts in their own languages and help for the catalogue.
DECLARATIONS = ("explanations", "fields", "legends", "printing", "profile", "system", "terms")
FOR_DEVELOPERS = ("KeyError", "LookupError", "NotImplementedError", "TypeError", "ReceiptField")
SENTENCE = re.compile(r"(?:[A-Z]|… ).*[a-z]{2}.*(?:\.|[.:] …)")
PARAMETER = re.compile(r"%\((\w+)\)s")


def name_of(call):
    return getattr(call.func, "id", None) or getattr(call.func, "attr", None)


def calls_in(tree):
    return [node for node in ast.walk(tree) if isinstance(node, ast.Call)]


def literals_in(node):
    """Those that are no message's id, with … for an f-string's values."""
    match node:
        case ast.Expr(ast.Constant()):
            return
        case ast.Call() if name_of(node) in FOR_DEVELOPERS:
            return
        case ast.Call(args=[ast.Constant(), *_]) if name_of(node) == "Message":
            for each in node.keywords:
                yield from literals_in(each)
        case ast.Constant(str(text)):
            yield text
        case ast.JoinedStr(parts):
            yield "".join(each.value if isinstance(each, ast.Constant) else "…" for each in parts)
        case _:
            for child in ast.iter_child_nodes(node):
                yield from literals_in(child)


def plain_sentences(source, *, declares=False):
    """Whatever reads as a sentence, and any words that are handed to an error or a remark."""
    tree = ast.parse(source)
    found = set() if declares else set(filter(SENTENCE.fullmatch, literals_in(tree)))
    for call in (each for each in calls_in(tree) if name_of(each) in TAKERS):
        handed = call.args[TAKERS[name_of(call)] :][:1]
        handed += [each.value for each in call.keywords if each.arg in KEYWORDS]
        names = {each.id for each in handed if isinstance(each, ast.Name)}
        handed += [
            node.value
            for node in (ast.walk(tree) if names else ())
            if isinstance(node, ast.Assign) and getattr(node.targets[0], "id", None) in names
        ]
        texts = (text for each in handed for text in literals_in(each))
        found |= {text for text in texts if re.search(r"[a-z]{2} | [a-z]{2}", text)}
    return found


@pytest.fixture(scope="module")
def sources():
    return {path: path.read_text() for path in (ROOT / "adapters").rglob("*.py")}


def test_every_sentence_of_an_adapter_is_a_message(sources):
    found = {}
    for path, source in sources.items():
        declares = path.stem in DECLARATIONS and path.parent.name != "adapters"
        if plain := plain_sentences(source, declares=declares):
            found[str(path.relative_to(ROOT))] = plain
    assert found == {}


@pytest.mark.parametrize(
    "source",
    [
        'Problem("total", "invalid", "too large")',
        'Invalid.at("total", "invalid", message=f"above {limit}")',
        'reason = "is down: " + why\nraise Unavailable(service, reason)',
        'faults.append(f"{name} is missing.")',
        'Message(f"Give {name}.")',
        'Message("No certificate. %(advice)s", advice="Upload one.")',
    ],
)
def test_a_plain_sentence_is_noticed(source):
    assert len(plain_sentences(source)) == 1


def test_every_message_has_spanish_with_the_same_parameters(sources):
    calls = (call for source in sources.values() for call in calls_in(ast.parse(source)))
    written = [c for c in calls if name_of(c) == "Message" and isinstance(c.args[0], ast.Constant)]
    assert len(written) > 250
    for call in written:
        english, given = call.args[0].value, {each.arg for each in call.keywords}
        with translation.override("es"):
            spanish = translation.gettext(english)
        assert spanish != english, "Run .ci/messages and fill this in."
        for text in (english, spanish):
            assert set(PARAMETER.findall(text)) == given, text
            assert not given or "%" not in PARAMETER.sub("", text).replace("%%", ""), text


def test_a_message_is_its_english_sentence():
    assert EXPIRED == "It expired on 5. Void it."
    assert json.dumps([EXPIRED]) == orjson.dumps([EXPIRED]).decode() == f'["{EXPIRED}"]'
    assert Message("It is 5 % on %(nothing)s.") == "It is 5 % on %(nothing)s."
    assert Message("%(id)s pays 5 %%.", id="%(id)s %d {0}") == "%(id)s %d {0} pays 5 %."
    assert joined([EXPIRED, "", "100%"], " % ") == f"{EXPIRED} % 100%"
    assert (joined([]), either([1]), either([1, 2, 3])) == ("", "1", "1 or 2 or 3")
    assert about(7, EXPIRED) == f"7: {EXPIRED}"


@pytest.mark.parametrize(
    "carry",
    [
        copy.copy,
        copy.deepcopy,
        storable,
        lambda message: pickle.loads(pickle.dumps(message, 0)),
        lambda message: pickle.loads(pickle.dumps(message)),
        lambda message: asdict(Problem("", "", message))["message"],
        lambda message: str(Invalid.at("", "", message)),
        lambda message: str(SetupProblem("", message)),
    ],
)
def test_a_message_keeps_its_id_and_parameters_on_the_way(carry):
    carried = carry(EXPIRED)
    assert (carried, carried.id, carried.params) == (EXPIRED, EXPIRED.id, EXPIRED.params)
    assert carried.params["advice"].id == "Void it."
