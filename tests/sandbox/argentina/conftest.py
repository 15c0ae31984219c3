from tests.adapters.argentina.conftest import regime

__all__ = ["regime"]
