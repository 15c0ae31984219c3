"""Who may do what. The operator may do whatever anyone may."""

from dataclasses import dataclass

from django.http import HttpRequest
from django.utils import timezone

from accounts.models import Account, User

Role = User.Role


@dataclass(frozen=True, slots=True)
class Permission:
    roles: tuple[str, ...]
    name: str = ""
    """A Django permission, `app_label.codename`, that grants it to a user of any role."""
    operator: bool = True

    def allows(self, request: HttpRequest, *, writes: bool = True) -> bool:
        user = request.user
        if not isinstance(user, User) or not may_enter(user):
            return False
        if user.is_superuser or user.account is None:
            return self.operator
        if writes and user.account.status != Account.Status.ACTIVE:
            return False
        return user.role in self.roles or bool(self.name and user.has_perm(self.name))


READ = Permission(tuple(Role))
COLLECT = Permission((Role.OWNER, Role.ACCOUNTANT, Role.FINANCE))
"""Payments and other money matters."""
BOOKKEEP = Permission((Role.OWNER, Role.ACCOUNTANT))
"""Documents, the catalogue and outages."""
MANAGE = Permission((Role.OWNER,))
"""Set-up, secrets and people."""
OPERATE = Permission(())
NOBODY = Permission((), operator=False)


def may_enter(user: User) -> bool:
    if not (user.is_active and user.is_staff):
        return False
    if user.is_superuser or user.account is None:
        return user.is_superuser
    until = user.account.readable_until
    return until is None or timezone.now() < until
