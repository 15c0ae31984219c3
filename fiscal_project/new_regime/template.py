"""The package that a new regime starts from: working code, for a country named New Land."""

import re
from pathlib import Path

_TEMPLATE = Path(__file__).with_name("package-template")
_PLACEHOLDER = "new_land"


def package_name(regime: str) -> str:
    return f"fiscal_{regime}"


def files_for(regime: str) -> dict[str, str]:
    """Each file's path and text, with the regime's name in the place of the template's."""
    renamed = dict(zip(_spellings(_PLACEHOLDER), _spellings(regime), strict=True))

    def rename(text: str) -> str:
        return re.sub("|".join(renamed), lambda found: renamed[found[0]], text)

    files = {}
    for path in sorted(_TEMPLATE.rglob("*")):
        if path.is_file() and path.suffix != ".pyc":
            # The suffix keeps tools from taking the template for a project of its own.
            name = path.relative_to(_TEMPLATE).as_posix().removesuffix("-tpl")
            files[rename(name)] = rename(path.read_text(encoding="utf-8"))
    return files


def _spellings(name: str) -> list[str]:
    title = name.replace("_", " ").title()
    return [name, name.replace("_", "-"), title, title.replace(" ", "")]
