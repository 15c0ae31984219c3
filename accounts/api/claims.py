"""The stored side of idempotency: one key's row, its lease and its reply."""

import logging
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Context, Decimal
from hashlib import sha256
from typing import Any
from uuid import UUID

import orjson
from django.core.files.uploadedfile import UploadedFile
from django.db import Error as DatabaseFailure
from django.http import QueryDict
from django.utils import timezone
from django.utils.crypto import salted_hmac
from rest_framework.response import Response

from accounts import leases, sql
from accounts.actors import Actor
from accounts.api.problems import MEDIA_TYPE, ApiProblem
from accounts.api.rendering import to_json
from accounts.encryption import decrypt, encrypt
from accounts.models import IdempotencyKey
from adapters import exact_json

KEPT_FOR = timedelta(hours=48)
REPLAYED_HEADER = "X-Idempotent-Replayed"
_NO_ACCOUNT = UUID(int=0)
_EXACT = Context(prec=100)

_THIS_KEY = "account_id = %(account)s AND live = %(live)s AND key = %(key)s"
_LOCK = f"""
    SELECT pg_try_advisory_xact_lock(hashtextextended(%(name)s, 0)),
           fingerprint, target_id, status, reply, secret_reply
    FROM (VALUES (1)) AS always LEFT JOIN accounts_idempotencykey ON {_THIS_KEY}
"""
_INSERT = """
    INSERT INTO accounts_idempotencykey (
        account_id, live, key, fingerprint, target_id, leased_until, status, reply, secret_reply,
        expires_at
    ) VALUES (
        %(account)s, %(live)s, %(key)s, %(fingerprint)s, %(target)s, %(lease)s, %(status)s,
        %(reply)s, %(secret_reply)s, %(expires)s
    ) ON CONFLICT DO NOTHING
"""
# Not worth a disk flush: if a crash loses the reply, a repeat makes it again from `target_id`.
_STORE = f"""
    UPDATE accounts_idempotencykey
    SET status = %(status)s, reply = %(reply)s, secret_reply = %(secret_reply)s, leased_until = NULL
    WHERE {_THIS_KEY} AND status IS NULL
    RETURNING set_config('synchronous_commit', 'off', true)
"""

logger = logging.getLogger(__name__)


@dataclass(frozen=True, slots=True)
class Earlier:
    target_id: UUID
    status: int | None
    reply: str

    def replay(self) -> Response:
        if self.status is None:
            raise _still_running()
        refused = self.status >= 400
        return Response(
            exact_json.loads(self.reply),
            self.status if refused else 200,
            headers={REPLAYED_HEADER: "true"},
            content_type=MEDIA_TYPE if refused else None,
        )


class Claim:
    def __init__(
        self, actor: Actor, key: str, fingerprint: str, *, permanent: bool, secret: bool = False
    ) -> None:
        self._key = {
            "account": actor.account_id or _NO_ACCOUNT,
            "live": bool(actor.live),
            "key": key,
        }
        self._fingerprint = fingerprint
        self._permanent = permanent
        self._secret = secret
        self._until: datetime | None = None

    def lock(self) -> Earlier | None:
        """Return what an earlier request left, or None: the key is then ours until the commit."""
        name = ":".join(map(str, self._key.values()))
        found = sql.fetch(_LOCK, {**self._key, "name": name})
        locked, fingerprint, target_id, status, reply, secret_reply = found[0]
        if fingerprint is None:
            if not locked:
                raise _still_running()
            return None
        if fingerprint != self._fingerprint:
            detail = "This key was used for another request. Give each request a key of its own."
            raise ApiProblem(422, "idempotency_key_reused", detail, field="Idempotency-Key")
        return Earlier(target_id, status, decrypt(secret_reply) if secret_reply else reply)

    def insert(
        self, *, target_id: UUID | None = None, seconds: float = 0, reply: Response | None = None
    ) -> None:
        """Store the key with its `reply`, or else with `target_id` and a lease of `seconds`."""
        self._until = None if reply else leases.end_after(timedelta(seconds=seconds))
        row = {
            **self._key,
            **self._reply_columns(reply),
            "fingerprint": self._fingerprint,
            "target": target_id,
            "lease": self._until,
            "expires": None if self._permanent else timezone.now() + KEPT_FOR,
        }
        if not sql.execute(_INSERT, row):
            # Its first holder committed between our look and our lock. This undoes our work.
            raise _still_running()

    def take_over(self, seconds: float) -> None:
        """Lease the key of a request that ended without a reply. Raises a 409 if it still runs."""
        lease = self._lease(seconds)
        if not lease.take():
            raise _still_running()
        self._until = lease.until

    def store(self, reply: Response) -> None:
        """Keep the reply for repeats, and end the lease.

        This needs no fence: any holder answers for the same committed work, and the first stays.
        """
        try:
            sql.execute(_STORE, {**self._key, **self._reply_columns(reply)})
        except DatabaseFailure:
            # The work is committed, so the caller gets its reply. The lease will run out.
            logger.warning("A reply could not be stored under its key.", exc_info=True)

    def release(self) -> None:
        """Let a repeat answer for the committed work at once."""
        self._lease().release()

    def drop(self) -> None:
        """Forget the key, so that a repeat counts as a new request."""
        self._lease().held().delete()

    def _lease(self, seconds: float = 0) -> leases.Lease:
        unanswered = IdempotencyKey.objects.filter(pk=tuple(self._key.values()), status=None)
        return leases.Lease(unanswered, timedelta(seconds=seconds), until=self._until)

    def _reply_columns(self, reply: Response | None) -> dict[str, Any]:
        if reply is None:
            return {"status": None, "reply": "", "secret_reply": ""}
        text = to_json(reply.data).decode()
        plain, secret = ("", encrypt(text)) if self._secret else (text, "")
        return {"status": reply.status_code, "reply": plain, "secret_reply": secret}


def fingerprint_of(path: str, body: Any, *, secret: bool = False) -> str:
    """Return a hash of the request that ignores spacing, order of fields and trailing zeros."""
    body = dict(body.lists()) if isinstance(body, QueryDict) else body
    canonical = orjson.dumps(["POST", path.lower(), body], _canonical, orjson.OPT_SORT_KEYS)
    if secret:
        # Keyed, or a stolen table would let someone try out passwords against it.
        return salted_hmac("idempotency", canonical, algorithm="sha256").hexdigest()
    return sha256(canonical).hexdigest()


def _canonical(value: object) -> object:
    if isinstance(value, Decimal):
        return orjson.Fragment(format(value.normalize(_EXACT), "f"))
    if isinstance(value, UploadedFile):
        digest = sha256()
        for chunk in value.chunks():
            digest.update(chunk)
        value.seek(0)
        return digest.hexdigest()
    raise TypeError(type(value).__name__)


def _still_running() -> ApiProblem:
    detail = "The first request with this key is still running. Repeat it in a moment."
    headers = {"Retry-After": "1"}
    return ApiProblem(
        409, "idempotency_key_in_use", detail, field="Idempotency-Key", headers=headers
    )
