import json

import pytest

from accounts.models import MachineTranslation
from accounts.translations import explain
from accounts.translations.scrubbing import scrub
from adapters.errors import Explanation
from adapters.registry import regime_class

MESSAGE = "RECEPTOR ANA PEREZ CON NIT 0614-010190-101-3 NO ESTA ACTIVO"


def explained(language="en"):
    return explain("el_salvador", "X99", MESSAGE, language, private=["Ana Perez"])


@pytest.fixture
def model(db, receiver, operator_sets):
    """A local mock of the Messages API."""
    operator_sets(
        ANTHROPIC_API_KEY="made-up", ANTHROPIC_API_URL=receiver.url, TRANSLATION_MODEL="a-model"
    )
    answer = json.dumps({"meaning": "The buyer is not active.", "steps": ["Check the\nNIT."]})
    receiver.answer(200, {"type": "message", "content": [{"type": "text", "text": answer}]})
    return receiver


def test_the_adapters_table_comes_first(model):
    code, texts = next(iter(regime_class("el_salvador").profile.explanations.items()))
    assert explain("el_salvador", code, MESSAGE, "es-sv") == texts["es"]
    assert not MachineTranslation.objects.exists()


def test_with_no_key_the_original_is_shown(db):
    assert explained() == Explanation(MESSAGE, ())
    assert not MachineTranslation.objects.exists()


def test_an_unknown_code_is_translated_once_in_a_worker_without_personal_data(
    model, run_job, nudges
):
    assert [explained().meaning, explained().meaning] == [MESSAGE, MESSAGE]
    assert (model.requests, nudges) == ([], [("translations", 0)])
    run_job("translations", "translations")
    (request,) = model.requests
    assert (request.path, request.json()["model"]) == ("/v1/messages", "a-model")
    sent = json.loads(request.json()["messages"][0]["content"])
    assert sent["message"] == "RECEPTOR […] CON NIT […] NO ESTA ACTIVO"
    marked = "The buyer is not active. (Machine translation.)"
    assert explained() == Explanation(marked, ("Check the NIT.",))
    assert MachineTranslation.objects.get().status == "unreviewed"
    MachineTranslation.objects.update(status="rejected")
    assert explained().meaning == MESSAGE


@pytest.mark.parametrize(
    "reply", [(529, {}), (200, b"<html>"), (200, {"content": [{"type": "text", "text": "[1"}]})]
)
def test_a_failed_translation_leaves_the_original_and_waits(model, run_job, reply):
    model.answer(*reply)
    explained()
    run_job("translations", "translations", force=False)
    assert (len(model.requests), explained().meaning) == (1, MESSAGE)


@pytest.mark.parametrize(
    ("message", "left"),
    [
        ("NIF:B12345674, NOMBRE_RAZON:CAFE DE EJEMPLO SL", "[…] NOMBRE_RAZON: […]"),
        ("Nombre o razón social: Ejemplo SL; no consta", "Nombre o razón social: […] ; no consta"),
        ("Scrivere a ana@example.com per l'errore", "Scrivere a […] per l'errore"),
        ("La valeur 'Dupont' n'est pas valide", "La valeur […] n'est pas valide"),
        ("El cliente María de Ejemplo no existe", "El cliente […] no existe"),
    ],
)
def test_scrubbing_takes_out_ids_names_and_addresses(message, left):
    assert scrub(message) == left
