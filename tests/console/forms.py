"""Filling in a page's form as a browser without scripts would."""

from lxml import html

from invoicing.models import Invoice


def values_on(client, path):
    response = client.get(path)
    assert response.status_code == 200, response
    page = html.fromstring(response.content.decode())
    for unused in page.xpath("//template"):
        unused.drop_tree()
    return dict(page.xpath("//*[@id='content']//form[@method='post']")[0].form_values())


def submit(client, path, /, **changes):
    """Send a page's form with its own values, but for `changes`. `a__b` stands for `a-b`."""
    typed = {name.replace("__", "-"): value for name, value in changes.items()}
    return client.post(path, {**values_on(client, path), **typed}, follow=True)


def stored(reply):
    return Invoice.objects.get(id=reply["id"])
