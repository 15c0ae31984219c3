"""From an empty server or account to a location: first where it sells, then who sells."""

from dataclasses import asdict
from typing import Any

from django import forms
from django.http import Http404, HttpResponseRedirect
from django.http.response import HttpResponseBase
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.models import Account, Company, Location
from accounts.models.taxpayers import ENVIRONMENTS
from accounts.models.tenants import LANGUAGES
from accounts.setup.admin.forms import LOCATION, PREFIX, RegimeForm, settings_heading
from accounts.setup.admin.regime_settings import secrets_of, settings_of
from accounts.setup.admin.wording import regime_name
from accounts.setup.connection import obstacles
from accounts.setup.opening import create_first_location, create_location
from adapters.profile import Profile, Scope
from adapters.registry import REGIMES, regime_class
from adapters.site import Environment

_WAYS = {
    Environment.SANDBOX: _("Sandbox: a simulated authority. Nothing is needed to start."),
    Environment.AUTHORITY_TEST: _("The authority's test service, with its test credentials."),
    Environment.PRODUCTION: _("Production: documents with legal effect."),
}


class WhereForm(console.Form):
    regime = forms.ChoiceField(label=_("Where do you sell?"), widget=forms.RadioSelect)
    environment = forms.ChoiceField(
        label=_("Where do the documents go?"),
        choices=[(environment.value, text) for environment, text in _WAYS.items()],
        widget=forms.RadioSelect,
        initial=Environment.SANDBOX.value,
    )

    def prepare(self) -> None:
        field: Any = self.fields["regime"]
        field.choices = sorted(((name, regime_name(name)) for name in REGIMES), key=lambda c: c[1])


class WhoForm(RegimeForm):
    """In the sandbox it starts out filled with a made-up taxpayer."""

    def __init__(self, call: console.Call, profile: Profile, environment: str, *data: Any) -> None:
        self.profile, self.in_sandbox = profile, environment == Environment.SANDBOX
        super().__init__(call, *data)

    def prepare(self) -> None:
        profile = self.profile
        account = self._ask_for_the_account() if self.call.actor.account_id is None else []
        company = self.add_columns(Company, ("legal_name", "tax_id", "trade_name"))
        company += self.add_taxpayer_type(profile, "")
        declared = settings_of(profile, *Scope)
        company += self.add_settings([each for each in declared if each.required], {})
        sections: list[tuple[Any, list[str]]] = [
            (_("Company"), company),
            (_("Location"), self.add_columns(Location, LOCATION)),
        ]
        if self.in_sandbox:
            self._suggest_the_sample()
        else:
            optional = self.add_settings([each for each in declared if not each.required], {})
            secrets = self.add_settings(secrets_of(profile), {})
            sections += [(settings_heading(profile), optional), (_("Credentials"), secrets)]
        self.sections = [*sections, (_("Account"), account)]

    def _ask_for_the_account(self) -> list[str]:
        """The operator picks an account, or names the first. Returns the latter's fields."""
        accounts = Account.objects.order_by("name")
        if some := list(accounts[:2]):
            only = some[0] if len(some) == 1 else None
            self.fields["account"] = forms.ModelChoiceField(
                accounts, label=_("account"), initial=only
            )
            return []
        self.fields["account_name"] = forms.CharField(
            label=_("Account name"),
            max_length=150,
            required=False,
            help_text=_(
                "An account holds your companies, users and keys. "
                "Leave this empty to name it after the company."
            ),
        )
        self.fields["account_email"] = forms.EmailField(
            label=_("e-mail for alerts"), max_length=254, required=False
        )
        return ["account_name", "account_email"]

    def first_account(self) -> dict[str, Any]:
        """Its language is the country's, where the console speaks that."""
        data, language = self.cleaned_data, self.profile.language
        return {
            "name": data["account_name"] or data["legal_name"][:150],
            "email": data["account_email"],
            "language": language if language in dict(LANGUAGES) else "en",
        }

    def _suggest_the_sample(self) -> None:
        """Only on the empty form, so that a suggestion which is kept counts as typed."""
        if not self.is_bound:
            issuer = next(iter(self.profile.samples.values())).issuer
            config = {PREFIX + name: v for name, v in issuer.country_config.items()}
            self.initial = {**asdict(issuer), **asdict(issuer.address), **config}
            self.initial["name"] = issuer.address.city


@console.page("setup/", "setup", console.MANAGE, writes=True)
def choose_regime(call: console.Call) -> HttpResponseBase:
    form = WhereForm(call, call.request.GET or None)
    if form.is_valid():
        return HttpResponseRedirect(reverse("admin:setup_location", kwargs=form.cleaned_data))
    return console.render(call, "console/setup/where.html", _("New location"), form=form)


@console.page("setup/<regime>/<environment>/", "setup_location", console.MANAGE, writes=True)
def describe_location(call: console.Call, regime: str, environment: str) -> HttpResponseBase:
    if regime not in REGIMES or environment not in _WAYS:
        raise Http404
    profile, request = regime_class(regime).profile, call.request
    form = WhoForm(call, profile, environment, request.POST if request.method == "POST" else None)
    if form.is_valid():
        values = {**form.values(), "country": profile.country, "environment": environment}
        values.setdefault("country_config", {})["system"] = regime
        try:
            if "account_name" in form.fields:
                return opened(call, create_first_location(call.actor, form.first_account(), values))
            account_id = call.actor.account_id or form.cleaned_data["account"].id
            return opened(call, create_location(call.actor, account_id, values))
        except console.REFUSALS as error:
            console.add_refusal(form, error)
    title = f"{_('New location')} · {regime_name(regime)} · {dict(ENVIRONMENTS)[environment]}"
    is_test = environment != Environment.PRODUCTION
    return console.render(call, "console/setup/who.html", title, form=form, test_data=is_test)


def opened(call: console.Call, location: Location) -> HttpResponseBase:
    if location.company.environment == Environment.SANDBOX and not obstacles(location):
        call.succeed(_("%s is ready to sell.") % location)
    else:
        call.succeed(_("%s is saved. Follow the steps below before its first sale.") % location)
    return HttpResponseRedirect(console.url_of(location))
