from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from invoicing.models import Product
from tests.support.accounts import AccountFactory
from tests.support.browser import screenshot
from tests.support.console import address, text_of

PRODUCTS = "Código;Nombre;Precio;Color\nC-1;Café <b>;1.234,50;Negro\n"


def upload(user, company, text):
    file = SimpleUploadedFile("precios.csv", text.encode("cp1252"))
    return user.post(reverse("admin:import_products"), {"company": company.id, "file": file})


def test_a_file_is_previewed_and_then_imported(shop, visit, tmp_path, settings):
    path = tmp_path / "precios.csv"
    path.write_text(PRODUCTS, "cp1252")
    page = visit(address(Product), role="accountant")
    page.locator("#main").get_by_role("link", name="Import").click()
    page.get_by_label("File").set_input_files(path)
    page.get_by_role("button", name="Preview").click()
    confirm = page.get_by_role("button", name="Import", exact=True)
    confirm.wait_for()

    screenshot(page, "import-preview")
    for words in ("Café <b>", "$1,234.50", "left out: Color"):
        assert words in page.inner_text("#main")
    assert not Product.objects.exists()

    confirm.click()
    page.get_by_text("Imported: 1 new").wait_for()
    assert Product.objects.get().name == "Café <b>"
    assert list((settings.MEDIA_ROOT / "imports").iterdir()) == []


def test_bad_rows_are_listed(shop, signed_in):
    reply = upload(signed_in(), shop.company, PRODUCTS + "C-2;Té;caro;\n")

    assert 'Row 3, column Precio: "caro" is not a number.' in text_of(reply)


def test_only_the_previewed_file_is_imported(shop, signed_in):
    owner = signed_in()
    confirmation = dict(upload(owner, shop.company, PRODUCTS).context["carried"])
    upload(owner, shop.company, PRODUCTS.replace("1.234", "9"))

    assert "replaced" in text_of(owner.post(reverse("admin:import_products"), confirmation))
    assert not Product.objects.exists()


def test_a_lesser_role_and_another_account_cannot_import(shop, signed_in):
    assert upload(signed_in("finance"), shop.company, PRODUCTS).status_code == 403
    stranger = signed_in(account=AccountFactory())
    assert "valid choice" in text_of(upload(stranger, shop.company, PRODUCTS))
