"""Filling in a page's form as a browser does: with all that it already holds."""

from lxml import html


def form_at(client, url):
    page = html.fromstring(client.get(url).content.decode())
    return page.xpath("//*[@id='main']//form[contains(@class, 'card')]")[0]


def submit(client, url, /, **typed):
    form = form_at(client, url)
    assert typed.keys() <= set(form.inputs.keys())
    values = {}
    for name, value in form.form_values():
        values.setdefault(name, []).append(value)
    return client.post(url, values | typed, follow=True)


def errors_of(response):
    return {name: " ".join(texts) for name, texts in response.context["form"].errors.items()}


def secret_of(response):
    return html.fromstring(response.content.decode()).get_element_by_id("secret").text
