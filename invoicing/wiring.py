from collections.abc import Iterable
from pathlib import Path


def present(modules: Iterable[str]) -> list[str]:
    root = Path(__file__).parent.parent
    return [name for name in modules if (root / f"{name.replace('.', '/')}.py").exists()]
