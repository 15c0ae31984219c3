"""Recomputes a chain from its stored bytes, and holds each link against its invoice.

A signature takes milliseconds to verify, and a chain only grows. So the links that verified are
sealed with the server's secret key, and while their seal still holds they are only hashed.
"""

import hmac
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import orjson
from django.conf import settings
from django.db.models import F

from adapters.messages import joined
from adapters.oversight import Installed
from invoicing import chains, checks
from invoicing.chain_health.faults import Finding
from invoicing.chain_health.models import ChainFault
from invoicing.models import Chain, RecordVersion

Kind = ChainFault.Kind


@dataclass(slots=True)
class Recomputation:
    findings: list[Finding] = field(default_factory=list)
    sound_links: int = 0
    seal: str = ""


def recompute(chain: Chain, sound_links: int = 0, seal: str = "") -> Recomputation:
    """`sound_links` and `seal` are those of the last time."""
    result, running, is_sound = Recomputation(), "", True
    company, keys = chain.company, checks.public_keys(chain.company)
    breaks: list[str] = []
    for count, (version, previous) in enumerate(chains.walk(chain, _links(chain), breaks), 1):
        running = _sealed(running, version)
        if count == sound_links and running != seal:
            return recompute(chain)
        if count > sound_links and (wrong := checks.wrong_with(company, version, keys, previous)):
            is_sound = False
            result.findings.append(Finding(Kind.ALTERED, chain.key, str(version), joined(wrong)))
        elif difference := _difference(chain, version):
            result.findings.append(Finding(Kind.DIFFERS, chain.key, str(version), difference))
        if is_sound:
            result.sound_links, result.seal = count, running
    if is_sound and result.sound_links < sound_links:
        return recompute(chain)
    result.findings += (Finding(Kind.BROKEN, chain.key, detail=each) for each in breaks)
    return result


def _links(chain: Chain) -> Iterator[RecordVersion]:
    versions = RecordVersion.objects.filter(chain=chain).annotate(
        booked_total=F("record__invoice__total"), booked_currency=F("record__invoice__currency")
    )
    return versions.order_by("position").iterator(checks.ROWS_AT_A_TIME)


def _sealed(before: str, version: RecordVersion) -> str:
    names = (version.fiscal_id, version.legal_number, version.signature)
    beside = orjson.dumps((before, version.position, names, version.link, version.facts))
    return hmac.new(settings.SECRET_KEY.encode(), beside + version.content, "sha256").hexdigest()


def _difference(chain: Chain, version: Any) -> str:
    regime = chain.company.regime_class
    if not issubclass(regime, Installed) or version.booked_currency != regime.profile.currency:
        return ""
    try:
        stated = regime.stated_total(version.artifact)
    except (ArithmeticError, AttributeError, TypeError, ValueError):
        return ""  # The link was changed, which its seal is about to show.
    return "" if stated in (None, version.booked_total) else f"{version.booked_total} ≠ {stated}"
