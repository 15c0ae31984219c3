"""`Idempotency-Key`: a request takes effect once, and every repeat gets the first reply.

A key's row is committed together with what the request made, so a crash leaves both or neither.
While the transaction runs, an advisory lock turns repeats away; after it, a lease does.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any, TypeVar, cast, overload
from uuid import UUID

from django.db import transaction
from rest_framework.request import Request
from rest_framework.response import Response

from accounts.actors import Actor
from accounts.api.claims import Claim, Earlier, fingerprint_of
from accounts.api.problems import problem_for
from accounts.models import new_id
from adapters.errors import Invalid

HEADER = "Idempotency-Key"
MAX_KEY_LENGTH = 255
MIN_ANONYMOUS_KEY_LENGTH = 20

Handler = TypeVar("Handler", bound=Callable[..., Response])


@overload
def idempotent(handler: Handler, /) -> Handler: ...
@overload
def idempotent(*, secret: bool) -> Callable[[Handler], Handler]: ...
def idempotent(handler: Any = None, /, *, secret: bool = False) -> Any:
    """For a POST handler that makes no network call: it runs in one transaction with its key.

    `secret` says that the request or the reply holds one.
    """

    def decorate(handler: Handler) -> Handler:
        @wraps(handler)
        def post(view: Any, request: Request, *args: Any, **kwargs: Any) -> Response:
            return atomically(
                request, lambda: handler(view, request, *args, **kwargs), secret=secret
            )

        return cast(Handler, post)

    return decorate(handler) if handler else decorate


def idempotent_call(*, seconds: float, secret: bool = False) -> Callable[[Handler], Handler]:
    """For a POST handler that uses the network and is safe to run again after a crash."""

    def decorate(handler: Handler) -> Handler:
        @wraps(handler)
        def post(view: Any, request: Request, *args: Any, **kwargs: Any) -> Response:
            def answer(_id: UUID) -> Response:
                return handler(view, request, *args, **kwargs)

            claim = _claim_of(request, secret=secret)
            if claim is None:
                return answer(new_id())
            return _in_two_steps(claim, new_id, answer, seconds, keeps_refusals=False)

        return cast(Handler, post)

    return decorate


def atomically(
    request: Request, handle: Callable[[], Response], *, secret: bool = False
) -> Response:
    """What `@idempotent` does, for a handler that has something to do beforehand."""
    claim = _claim_of(request, secret=secret)
    with transaction.atomic():
        if claim and (earlier := claim.lock()):
            return earlier.replay()
        response = handle()
        if response.status_code >= 400:
            transaction.set_rollback(True)
        elif claim:
            claim.insert(reply=response)
    return response


def earlier_reply(request: Request, *, secret: bool = False) -> Response | None:
    """Lets a handler skip slow preparation for a request that is only a repeat."""
    claim = _claim_of(request, secret=secret)
    earlier = claim.lock() if claim else None
    return earlier.replay() if earlier else None


def in_two_steps(
    request: Request,
    commit: Callable[[], UUID],
    answer: Callable[[UUID], Response],
    *,
    seconds: float,
    permanent: bool = False,
    required: bool = False,
) -> Response:
    """`commit` runs in one transaction with the key's claim, and `answer` after it, outside.

    The reply is stored unless it is a 5xx. A repeat after a 5xx, or after a crash once `seconds`
    have passed, calls only `answer`. An exception in `commit` leaves no key.
    """
    claim = _claim_of(request, permanent=permanent)
    if required and claim is None:
        raise Invalid.at(HEADER, "idempotency_key_required", "This route needs the header.")
    return _in_two_steps(claim, commit, answer, seconds)


def once(
    actor: Actor,
    key: str | None,
    body: Any,
    commit: Callable[[], UUID],
    answer: Callable[[UUID], Response],
    *,
    seconds: float,
    permanent: bool = False,
    path: str = "/v1/transactions",
) -> Response:
    """`in_two_steps` for a batch's item, as if `body` had been posted to `path` by itself."""
    claim = None
    if key is not None:
        _check(key, "idempotency_key")
        claim = Claim(actor, key, fingerprint_of(path, body), permanent=permanent)
    return _in_two_steps(claim, commit, answer, seconds)


class TwoSteps:
    """`in_two_steps` for a view that spells the steps out: `committing`, and then `answer`."""

    def __init__(self, claim: Claim | None, seconds: float, *, keeps_refusals: bool = True) -> None:
        self.target_id: UUID | None = None
        self._claim, self._seconds, self._keeps_refusals = claim, seconds, keeps_refusals
        self._earlier: Earlier | None = None

    @classmethod
    def of(cls, request: Request, *, seconds: float, permanent: bool = False) -> "TwoSteps":
        """Return the steps for a request, under its `Idempotency-Key` if it has one."""
        return cls(_claim_of(request, permanent=permanent), seconds)

    @contextmanager
    def committing(self) -> Iterator[bool]:
        """Open the transaction that stores the key, and yield whether the request is new.

        If it is, the block does the work and sets `target_id` to what it made.
        """
        claim = self._claim
        with transaction.atomic():
            self._earlier = earlier = claim.lock() if claim else None
            self.target_id = earlier.target_id if earlier else None
            yield earlier is None
            if claim and earlier is None:
                claim.insert(target_id=self.target_id, seconds=self._seconds)
            elif claim and earlier and not earlier.status:
                claim.take_over(self._seconds)

    def answer(self, answer: Callable[[UUID], Response]) -> Response:
        """Return the reply stored under the key, or else call `answer` and store its reply."""
        if self._earlier and self._earlier.status:
            return self._earlier.replay()
        claim = self._claim
        try:
            response = _answered(answer, cast(UUID, self.target_id))
        except Exception:
            if claim:
                claim.release()
            raise
        if claim is None:
            return response
        if response.status_code >= 400 and not self._keeps_refusals:
            claim.drop()
        elif response.status_code >= 500:
            claim.release()
        else:
            claim.store(response)
        return response


def _in_two_steps(
    claim: Claim | None,
    commit: Callable[[], UUID],
    answer: Callable[[UUID], Response],
    seconds: float,
    *,
    keeps_refusals: bool = True,
) -> Response:
    steps = TwoSteps(claim, seconds, keeps_refusals=keeps_refusals)
    with steps.committing() as is_new:
        if is_new:
            steps.target_id = commit()
    return steps.answer(answer)


def _answered(answer: Callable[[UUID], Response], target_id: UUID) -> Response:
    try:
        return answer(target_id)
    except Exception as error:
        if problem := problem_for(error):
            return problem.response()
        raise


def _claim_of(request: Request, *, permanent: bool = False, secret: bool = False) -> Claim | None:
    # Read first, so that no transaction is open while a slow client sends its body.
    body = request.data
    key = request.META.get("HTTP_IDEMPOTENCY_KEY")
    if key is None:
        return None
    _check(key, HEADER)
    actor: Actor = cast(Any, request.parser_context)["view"].actor
    if actor.account_id is None and len(key) < MIN_ANONYMOUS_KEY_LENGTH:
        message = "Give a random key, such as a UUID: whoever guesses it can fetch the reply."
        raise Invalid.at(HEADER, "invalid", message)
    fingerprint = fingerprint_of(request.path_info, body, secret=secret)
    return Claim(actor, key, fingerprint, permanent=permanent, secret=secret)


def _check(key: object, field: str) -> None:
    if not (isinstance(key, str) and 0 < len(key) <= MAX_KEY_LENGTH and key.isprintable()):
        raise Invalid.at(field, "invalid", f"Give 1 to {MAX_KEY_LENGTH} printable characters.")
