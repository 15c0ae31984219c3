"""Italy: the SdI takes a file, and pushes its verdict later."""

from fiscal_project.regimes.features import PUSHED_VERDICTS
from fiscal_project.regimes.parts import Declaration, Entry, Feature, Simulator

_SDI = Feature(
    menu=(
        Entry(
            "SdI", "mark_email_read", ["invoicing.AuthorityNotification", "invoicing.FileToSend"]
        ),
    )
)

DECLARATION = Declaration(
    simulator=Simulator(
        package="sandbox.italy",
        service="sdi",
        pushes_verdicts=True,
        fiscal_id_in=lambda file_name: file_name.removesuffix(".xml"),
    ),
    features=(PUSHED_VERDICTS, _SDI),
)
