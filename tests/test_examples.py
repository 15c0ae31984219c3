"""The golden examples give the files that are stored beside them, and these are valid."""

import hashlib
import shutil
import ssl
from base64 import urlsafe_b64decode
from functools import cache
from pathlib import Path

import pytest
from jsonschema import Draft7Validator, FormatChecker
from lxml import etree

from adapters import exact_json
from invoicing.checks import public_keys
from sandbox.spain.grammar import official_schema
from tests.adapters.france.official_rules import SCHEMA as FACTUR_X_SCHEMA
from tests.adapters.ticketbai.test_files import SCHEMAS as TICKETBAI_SCHEMAS
from tests.support import ROOT
from tests.support.golden import examples_in

EXAMPLES = ROOT / "examples"
HACIENDA_SCHEMAS = {
    "01": "fe-f-v2",
    "03": "fe-ccf-v4",
    "05": "fe-nc-v4",
    "06": "fe-nd-v4",
    "11": "fe-fex-v3",
    "14": "fe-fse-v2",
    "18": "fe-eret-v1",
    "invalidation": "invalidacion-schema-v3",
}
xml_schema = cache(official_schema)


def mask_jws_payload(text, files):
    """The payload of `firmaElectronica` is the document again, in Base64."""
    for file in files:
        document = exact_json.loads(file.content)
        jws = document.pop("firmaElectronica")
        document.pop("selloRecibido")
        payload = jws.split(".")[1]
        assert jws.encode() == file.record.version.artifact.content
        assert exact_json.loads(urlsafe_b64decode(f"{payload}==")) == document
        text = text.replace(payload, "[this document]")
    return text


def mask_ticketbai_link(text, files):
    """A file cites the first 100 characters of the signature before it."""
    for file in files:
        cited = file.record.version.artifact.signature[:100]
        text = text.replace(cited, f"[start of the signature of {Path(file.name).stem}]")
    return text


def mask_thumbprint(text, files):
    for pem in public_keys(files[0].record.company):
        thumbprint = hashlib.sha256(ssl.PEM_cert_to_DER_cert(pem)).hexdigest()
        text = text.replace(thumbprint, "[thumbprint of the certificate]")
    return text


def validate_el_salvador(file, reference):
    name = HACIENDA_SCHEMAS[file.record.document_type]
    schema = exact_json.loads((reference / f"el_salvador/schemas/current/{name}.json").read_bytes())
    document = exact_json.loads(file.content)
    # The schemas describe what is signed, without the two members that the buyer's copy adds.
    del document["firmaElectronica"], document["selloRecibido"]
    Draft7Validator(schema, format_checker=FormatChecker()).validate(document)


def validate_argentina(file, reference):
    wsdl = etree.parse(reference / "argentina/wsdl/wsfev1-production.wsdl")
    (definition,) = wsdl.iter("{http://www.w3.org/2001/XMLSchema}schema")
    schema = etree.XMLSchema(etree.fromstring(etree.tostring(definition)))
    schema.assertValid(etree.fromstring(file.content))


def validate_verifactu(file, reference):
    schema = xml_schema(reference / "verifactu/xsd/SuministroInformacion.xsd")
    schema.assertValid(etree.fromstring(file.content))


def validate_ticketbai(file, reference):
    root = etree.fromstring(file.content)
    name = TICKETBAI_SCHEMAS[etree.QName(root).localname]
    xml_schema(reference / f"ticketbai/xsd/{name}.xsd").assertValid(root)


def validate_italy(file, reference):
    root = etree.fromstring(file.content)
    name = "Schema_VFSM10_v1.0.2" if root.get("versione") == "FSM10" else "Schema_VFPR12_v1.2.3"
    xml_schema(reference / f"italy/xsd/{name}.xsd").assertValid(root)


MASKS = {
    "el_salvador": mask_jws_payload,
    "ticketbai": mask_ticketbai_link,
    "france": mask_thumbprint,
}
VALIDATORS = {
    "el_salvador": validate_el_salvador,
    "argentina": validate_argentina,
    "verifactu": validate_verifactu,
    "ticketbai": validate_ticketbai,
    "italy": validate_italy,
}


@pytest.mark.parametrize("example", examples_in(*sorted(EXAMPLES.glob("[!._]*/"))))
def test_the_requests_give_the_stored_files(example, golden, subtests, request):
    regime = example.parent.name

    files = golden(example, mask=MASKS.get(regime))

    assert {each.record.company.regime for each in files} == {regime}
    if regime == "france":
        # Its schema comes with the factur-x package. A ticket has no official format.
        for invoice in (each for each in files if each.name.endswith(".xml")):
            xml_schema(FACTUR_X_SCHEMA).assertValid(etree.fromstring(invoice.content))
    else:
        with subtests.test("official schema"):
            for file in files:
                VALIDATORS[regime](file, request.getfixturevalue("reference"))


@pytest.fixture
def outdated(tmp_path):
    """A copy of an example, with a wrong total and a file that no request gives."""
    example = shutil.copytree(EXAMPLES / "argentina/consumer-sale", tmp_path / "consumer-sale")
    sale = example / "sale.xml"
    sale.write_text(sale.read_text().replace("<ImpTotal>", "<ImpTotal>1"))
    (example / "stale.xml").write_text("<Stale/>\n")
    return example


def test_a_changed_or_stale_file_fails_with_its_diff(golden, outdated, pytestconfig, monkeypatch):
    monkeypatch.setattr(pytestconfig.option, "update_examples", False)

    with pytest.raises(pytest.fail.Exception) as failure:
        golden(outdated)

    lines = ["".join(each.split()) for each in str(failure.value).splitlines()]
    assert [each for each in lines if each.startswith(("-<", "+<"))] == [
        "-<ImpTotal>18599.98</ImpTotal>",
        "+<ImpTotal>8599.98</ImpTotal>",
        "-<Stale/>",
    ]


def test_updating_rewrites_files_and_removes_stale_ones(
    golden, outdated, pytestconfig, monkeypatch
):
    monkeypatch.setattr(pytestconfig.option, "update_examples", True)

    golden(outdated)

    assert sorted(each.name for each in outdated.iterdir()) == ["requests.json", "sale.xml"]
    assert "<ImpTotal>8599.98<" in (outdated / "sale.xml").read_text()
