"""docs/architecture.md says what the code does."""

import re
import sys
from pathlib import Path

from django.dispatch import Signal

import accounts.signals
import invoicing.signals
from tests.support import ROOT

ENGINE = ("invoicing/ledger/", "invoicing/fiscal/", "invoicing/delivery/")
SIGNALS = {
    name: value
    for module in (accounts.signals, invoicing.signals)
    for name, value in vars(module).items()
    if isinstance(value, Signal)
}


def table(heading):
    """The first two cells of each row of the table whose heading begins so."""
    page = (ROOT / "docs" / "architecture.md").read_text()
    rows = re.search(rf"^{re.escape(heading)}.*\n.*\n((?:\|.*\n)+)", page, re.MULTILINE)[1]
    return [tuple(cell.strip(" `") for cell in row.split("|")[1:3]) for row in rows.splitlines()]


def calls_during(action):
    """Each of our functions as `(file, name)` with its docstring, in order of first call."""
    codes = {}
    sys.setprofile(lambda frame, event, _: event == "call" and codes.setdefault(frame.f_code))
    try:
        action()
    finally:
        sys.setprofile(None)
    return {
        (str(Path(code.co_filename).relative_to(ROOT)), code.co_qualname): code.co_consts[:1]
        for code in codes
        if Path(code.co_filename).is_relative_to(ROOT)
    }


def test_every_signal_and_receiver_is_listed():
    listed, signal = set(), ""
    for named, receiver in table("| Signal | Receiver |"):
        signal = named or signal
        listed.add((signal, receiver))
    connected = {
        (name, f"{receiver.__module__}.{receiver.__qualname__}")
        for name, each in SIGNALS.items()
        for receiver in each._live_receivers(None)[0]
    }

    assert listed == {each for each in connected if not each[1].startswith("tests.")}
    assert {name for name, _ in table("| Signal | Sent when |")} == set(SIGNALS)


def test_a_sale_goes_the_documented_way(open_location, sell):
    shop = open_location("gipuzkoa")
    calls = calls_during(lambda: sell(shop, key="first"))
    steps = table("| File | Function |")

    assert [call for call in calls if call in steps] == steps
    assert not {file for file, _ in calls} & {
        "invoicing/ledger/voids.py",
        "invoicing/ledger/reversals.py",
    }
    unexplained = [
        (file, name)
        for (file, name), first_constant in calls.items()
        if file.startswith(ENGINE) and not re.search(r"(^|\.)[_<]", name)
        if not any(isinstance(each, str) for each in first_constant)
    ]
    assert unexplained == []
