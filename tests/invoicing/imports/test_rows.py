from decimal import Decimal

from accounts.models import AuditEntry
from invoicing.imports import command, storing
from invoicing.imports.services import MAX_PROBLEMS
from invoicing.ledger.checks import balances
from invoicing.models import Client, Product
from tests.support.books import expect
from tests.support.racing import race

CLIENTS = (
    "Razón social;NIT;NRC;Código de actividad;Actividad económica;Dirección;Ciudad;"
    "Departamento;País;Límite de crédito;Vendedor\n"
    "Peña, S.A. de C.V.;0614-250590-102-3;765432-1;46900;Venta al por mayor;Calle 1;Santa Tecla;"
    "La Libertad;El Salvador;1.000,00;Luis\n"
    "Ana Núñez;;;;;;;;;;\n"
)
PRODUCTS = "SKU;Nombre;Precio;Existencias;Tipo;IVA\nC-1;Café;25,00;10;Bien;13 %\n"


def test_a_bad_row_is_named_and_nothing_is_half_imported(load, refused, monkeypatch):
    monkeypatch.setattr(storing, "BATCH", 2)
    load(PRODUCTS)
    rows = [
        *("C-1;Renamed;1;5;;", "C-2;Té;1;;;", "C-3;Té;caro;;;", ""),
        *("C-2;Té;1;;;", "C-4;;1;;;", "C-5;Té;-1;;;", "C-6;Té;1;;;21"),
    ]

    messages = refused("\n".join([PRODUCTS.splitlines()[0], *rows]))

    assert [message.partition(":")[0] for message in messages] == [
        "Row 4, column Precio",
        "Row 6, column SKU",
        "Row 7, column Nombre",
        "Row 8, column Precio",
        "Row 9, column IVA",
    ]
    assert list(Product.objects.values_list("name", "stock_quantity")) == [("Café", 10)]


def test_a_file_of_bad_rows_gets_a_short_answer(refused):
    messages = refused("sku,name,price\n" + "A,Tea,dear\n" * 500)

    assert (len(messages), messages[-1]) == (MAX_PROBLEMS + 1, "There are further errors.")


def test_a_second_import_updates_and_an_empty_cell_changes_nothing(load):
    load(PRODUCTS)

    outcome = load("sku,name,price,stock,vat\nC-1,Café,30,7,\nS-1,Repair,5,,Exento\n")

    coffee, repair = Product.objects.order_by("sku")
    assert outcome.counts == {"created": 1, "updated": 1, "unchanged": 0}
    assert (coffee.unit_price, coffee.stock_quantity, coffee.tax_category) == (30, 7, "standard")
    assert (repair.track_stock, repair.tax_category) == (False, "exempt")
    assert list(balances()) == []
    assert AuditEntry.objects.filter(action="products.imported").count() == 2


def test_clients_are_recognised_by_tax_id_or_else_by_name(load, refused):
    assert load(CLIENTS, "clients").table.ignored == ["Vendedor"]
    Client.objects.update(current_balance=5)

    again = "name,tax_id,email\nPeña SA,SV06142505901023,\nANA NÚÑEZ,,ana@example.com\n"
    assert load(again, "clients").counts == {"created": 0, "updated": 2, "unchanged": 0}

    firm = Client.objects.get(tax_id="06142505901023")
    assert (firm.legal_name, firm.credit_limit, firm.current_balance) == ("Peña SA", 1000, 5)
    assert (firm.country_config["nrc"], firm.city) == ("765432-1", "Santa Tecla")
    assert refused("name,NIT\nLuis,123\n", "clients")[0].startswith("Row 2, column NIT: A NIT has")


def test_a_row_of_totals_is_no_client(refused):
    assert refused("name,credit limit\nAna,5\nTotal,5\n", "clients")[0].startswith("Row 3")


def test_a_name_that_several_clients_have_updates_none(load, refused):
    load("name,NIT\nAna,06142505901023\nAna,06142505901031\n", "clients")

    assert "Several clients" in refused("name,phone\nAna,22000000\n", "clients")[0]


def test_the_same_file_twice_at_once_makes_each_client_once(load):
    outcomes = race(lambda _turn: load(CLIENTS, "clients"), range(2))

    assert sorted(outcome.created for outcome in outcomes) == [0, 2]


def test_the_command_says_what_it_did(shop, tmp_path, capsys):
    path, location = tmp_path / "products.csv", str(shop.id)
    assert command.run("products", path, location) == 1
    path.write_text(PRODUCTS)
    assert command.run("products", path, "Centro") == 1
    assert command.run("products", path, location, dry_run=True) == 0
    assert not Product.objects.exists()
    assert command.run("products", path, location) == 0

    out, err = capsys.readouterr()
    assert out.endswith("1 created, 0 updated, 0 unchanged.\n")
    assert "No such file" in err
    assert 'No location has the id "Centro"' in err


def test_from_an_imported_catalogue_to_a_void(api, shop, load, sandbox):
    load(CLIENTS.encode("cp1252"), "clients")
    load(PRODUCTS.encode("utf-16"))

    def get(path, **query):
        return expect(200, api.get(f"/v1/{path}", query))

    def standing():
        (sales,) = get("reports/sales")["totals"]
        balance = get(f"clients/{client['id']}")["current_balance"]
        assert get("reports/statement")["totals"][0]["closing_balance"] == balance
        return balance, get(f"products/{product['id']}")["stock_quantity"], sales["total"]

    (client,), (product,) = get("clients", search="Peña")["data"], get("products")["data"]
    lines = [{"item_id": product["id"], "quantity": 4}]
    body = {"location_id": str(shop.id), "client_id": client["id"], "payment_terms": "cuenta"}
    draft = expect(201, api.post("/v1/invoices", {**body, "line_items": lines}))
    path = f"/v1/invoices/{draft['id']}"

    sealed = expect(200, api.post(f"{path}/finalize"))
    assert sealed["fiscal_data"]["el_salvador"]["sello_recibido"]
    assert standing() == (113, 6, 113)
    expect(201, api.post(f"{path}/payments", {"amount": 13, "payment_method": "cash"}))
    assert standing() == (100, 6, 113)
    one = {"line_items": [{"line_number": 1, "quantity": 1}]}
    expect(201, api.post(f"{path}/credit-notes", one))
    assert standing() == (Decimal("71.75"), 7, Decimal("84.75"))
    expect(200, api.post(f"{path}/void", {"reason": "Pedido cancelado"}))
    assert standing() == (-13, 10, 0)
    assert [each["state"] for each in sandbox.documents("hacienda")] == ["accepted"] * 3
    assert list(balances()) == []
