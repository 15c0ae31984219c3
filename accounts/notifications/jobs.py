from functools import partial

from accounts.background import in_parallel, nudge
from accounts.notifications import delivering, mailing

MAILS_PER_RUN = 50


def send_due(*, force: bool = False) -> None:
    """Receivers and the mail server each have threads of their own, so neither delays the other."""
    endpoints = delivering.endpoints_due(force=force)
    mails = mailing.mail_due(force=force, limit=None if force else MAILS_PER_RUN)
    queues = [
        partial(in_parallel, partial(delivering.serve, force=force), endpoints),
        partial(in_parallel, partial(mailing.send, force=force), mails),
    ]
    if endpoints or mails:
        in_parallel(lambda work_off: work_off(), queues)
    if len(mails) == MAILS_PER_RUN:
        nudge("notifications")
