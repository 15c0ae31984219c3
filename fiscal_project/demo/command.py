import json
from argparse import Namespace
from contextlib import closing
from datetime import UTC, datetime
from typing import Any

from rich.console import Console

from fiscal_project.commands.servers import wait_until_stopped
from fiscal_project.demo.till import Sandbox, TourError, sale_body
from fiscal_project.embedded.folder import write_json
from fiscal_project.embedded.session import serving
from fiscal_project.embedded.stack import Layout, Stack
from fiscal_project.regimes import TOUR

# Sample data must never land in a database that the shell happens to name.
OWN_SERVICES = {"DATABASE_URL": "", "FISCAL_BASE_URL": ""}


def demo(arguments: Namespace) -> int:
    console = Console(highlight=False, markup=False, soft_wrap=True)
    console.print(f"Starting Fiscal on {arguments.folder.path}")
    with serving(arguments.folder, Layout(port=arguments.port, environment=OWN_SERVICES)) as stack:
        details = _prepare(stack)
        console.print(f"Ready at {details['base_url']}. The authorities are simulated.")
        with closing(Sandbox(details["sandbox_url"])) as sandbox:
            console.print(sandbox.call("GET", "/_control")["official_schemas"]["notice"])
        passed = arguments.no_tour or _tour(details, stack, console)
        _print_directions(details, stack, console)
        if not arguments.exit:
            wait_until_stopped()
    return 0 if passed else 1


def _prepare(stack: Stack) -> dict[str, Any]:
    from fiscal_project.demo.samples import seed

    environment = stack.environment
    details = {
        "base_url": stack.local_url,
        "sandbox_url": environment["FISCAL_SANDBOX_URL"],
        "database_url": environment["DATABASE_URL"],
        "metrics_token": environment["FISCAL_METRICS_TOKEN"],
        **seed(stack.folder),
    }
    write_json(stack.folder.demo_file, details)
    return details


def _tour(details: dict[str, Any], stack: Stack, console: Console) -> bool:
    from fiscal_project.demo.tour import Tour

    try:
        Tour(details, console).run()
    except TourError as error:
        console.print(f"The tour failed: {error}\nThe logs are in {stack.folder.logs}", style="red")
        return False
    return True


def _print_directions(details: dict[str, Any], stack: Stack, console: Console) -> None:
    url, login = details["base_url"], details["admin"]
    sale = sale_body(details["locations"][TOUR.sample]["id"], datetime.now(UTC))
    console.print(f"""
Console   {url}/admin/
Username  {login["username"]}
Password  {login["password"]}
API docs  {url}/docs
Keys and the locations of every country: {stack.folder.demo_file}

Make a sale:
curl {url}/v1/transactions -H 'Authorization: Bearer {details["api_key"]}' \
-H 'Content-Type: application/json' -d '{json.dumps(sale)}'
""")
