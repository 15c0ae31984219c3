"""The console through Django's test client."""

import pytest
from django.test import Client
from django.urls import reverse
from lxml import html

from tests.support.accounts import UserFactory


def user_with(role, account):
    if role == "operator":
        return UserFactory(account=None, is_superuser=True)
    return UserFactory(account=account, role=role)


def address(target, view=None):
    """Of a model's list or a row's page. `view` is `add`, `history` or an action's method."""
    prefix = f"admin:{target._meta.app_label}_{target._meta.model_name}"
    if isinstance(target, type):
        return reverse(f"{prefix}_{view or 'changelist'}")
    return reverse(f"{prefix}_{view or 'change'}", args=[target.pk])


def text_of(response):
    """What a person reads on the page, without the sidebar."""
    assert response.status_code == 200, response
    page = html.fromstring(response.content.decode())
    for unread in page.xpath("//script | //style | //*[@class='material-symbols-outlined']"):
        unread.drop_tree()
    main = page.get_element_by_id("main", page)
    return " ".join(" ".join(main.itertext()).split())


def act_on(client, rows, action, **data):
    """Tick rows in their list, choose a bulk action and confirm it."""
    ticked = {"action": action, "_selected_action": [row.pk for row in rows], "_confirmed": "1"}
    return client.post(address(type(rows[0])), {**ticked, **data}, follow=True)


@pytest.fixture
def signed_in(account):
    """A client with a `user`: `owner`, `accountant`, `finance`, `viewer` or `operator`."""

    def sign_in(role="owner", *, account=account):
        client = Client()
        client.user = user_with(role, account)
        client.force_login(client.user, "django.contrib.auth.backends.ModelBackend")
        return client

    return sign_in
