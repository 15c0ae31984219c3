from economics_sync.models.connections import (
    CustomerMapping,
    EconomicsConnection,
    SupplierMapping,
    TaxMapping,
)
from economics_sync.models.uploads import Cause, EconomicsUpload, UploadAttempt

__all__ = [
    "Cause",
    "CustomerMapping",
    "EconomicsConnection",
    "EconomicsUpload",
    "SupplierMapping",
    "TaxMapping",
    "UploadAttempt",
]
