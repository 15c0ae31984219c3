"""France: a signed journal for each till, and invoices to businesses through a platform."""

from fiscal_project.regimes.features import TILL_JOURNAL
from fiscal_project.regimes.parts import Declaration, Feature, Load, Simulator

DECLARATION = Declaration(
    simulator=Simulator(package="sandbox.france", service="france"),
    features=(TILL_JOURNAL, Feature(archive_check="adapters.france.archive:verify_archive")),
    load=Load(business_sales_only=True),
)
