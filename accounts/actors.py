"""Who is acting. Every query is scoped by an actor and every audit entry names one."""

from dataclasses import dataclass
from uuid import UUID


@dataclass(frozen=True, slots=True, kw_only=True)
class Actor:
    kind: str
    """`api_key`, `jwt`, `user` or `system`."""
    name: str
    id: str = ""
    account_id: UUID | None = None
    live: bool | None = None
    """Which mode it sees. None: both, as in the console."""
    sees_all_accounts: bool = False
    address: str | None = None
    user_agent: str = ""
    request_id: str = ""


SYSTEM = Actor(kind="system", name="Fiscal", sees_all_accounts=True)
