from dataclasses import replace

from django.http.response import HttpResponseBase
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.models import Account
from invoicing.export.archive import download


@console.extends(Account)
@console.row_action(
    _("Export all documents"),
    console.BOOKKEEP,
    confirm=_(
        "One ZIP file with every issued document: its legal file, each signed version, "
        "its payments, and the certificates that verify it. Test data has folders of its own."
    ),
    writes=False,
    icon="download",
    submit=_("Download"),
)
def export(call: console.Call) -> HttpResponseBase:
    # A partner acts in its merchant's account, as it does through the API.
    return download(replace(call.actor, account_id=call.row.id), call.row)
