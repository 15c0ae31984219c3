from functools import partial

from accounts.background import in_parallel
from accounts.models import Account
from invoicing.chain_health.services import check, watched


def check_chains(*, force: bool = False) -> None:
    running = watched().exclude(company__account__status=Account.Status.CANCELLED)
    in_parallel(partial(check, every_month=force), list(running))
