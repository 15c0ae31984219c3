"""The sandboxes find what our adapters never send, so that their acceptance means something."""

import re
from dataclasses import replace

from adapters.records import Outcome
from tests.adapters.spain.tools import Shop, codes

ACCEPTED, REJECTED = Outcome.ACCEPTED, Outcome.REJECTED


def answer_to(shop, old, new):
    record = shop.issue()
    content, count = re.subn(old, new, record.built.content, count=1)
    assert count
    [verdict] = shop.send(replace(record, artifact=replace(record.built, content=content)))
    return verdict.outcome, codes(verdict)


def test_aeat_rejects_or_remarks_as_its_validations_say(sandbox):
    shop = Shop(sandbox, "verifactu")
    for old, new, expected in [
        (rb"(T\d\d:\d\d:\d\d)\+", rb"\1.5+", (REJECTED, ["1244"])),
        (b">F2<", b">F1<", (REJECTED, ["1189"])),
        (b"Impositivo>21.00", b"Impositivo>13.00", (REJECTED, ["1124"])),
        (b"Repercutida>21.00", b"Repercutida>41.00", (REJECTED, ["1142"])),
        (b"<sf:TipoHuella>01</sf:TipoHuella>", b"", (REJECTED, ["4102"])),
        (b"Total>121.00", b"Total>121.01", (ACCEPTED, ["2000"])),
    ]:
        assert answer_to(shop, old, new) == expected
    shop.head = None
    assert codes(shop.send(shop.issue())[0]) == ["2007"]


def test_a_broken_signature_is_a_warning_in_gipuzkoa_and_a_rejection_in_bizkaia(sandbox):
    change = (b"con leche", b"solo")
    assert answer_to(Shop(sandbox, "gipuzkoa"), *change) == (ACCEPTED, ["008"])
    assert answer_to(Shop(sandbox, "bizkaia"), *change) == (REJECTED, ["B4_2000070"])


def test_wrong_sums_and_a_missing_element_are_rejected(sandbox):
    shop = Shop(sandbox, "araba")
    assert answer_to(shop, b"Factura>121.00", b"Factura>122.00") == (REJECTED, ["5016"])
    assert answer_to(shop, b"<Claves>.*</Claves>", b"") == (REJECTED, ["002"])


def test_a_fork_is_noticed(sandbox):
    for province, code in (("gipuzkoa", "010"), ("bizkaia", "B4_2000061")):
        shop = Shop(sandbox, province)
        first, second = shop.issue(), shop.issue()
        shop.head = first.built.link
        assert [codes(each) for each in shop.send(first, second, shop.issue())] == [[], [], [code]]
