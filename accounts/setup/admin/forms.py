"""The forms for companies, locations and tills, put together from the regime's profile."""

from collections.abc import Iterable, Mapping
from typing import Any

from django import forms
from django.db.models import Model
from django.utils.translation import gettext_lazy as _

from accounts import console
from accounts.console.regime_fields import choices_for, label_for, regime_field, regime_values
from accounts.models import Company, Location, PointOfSale
from accounts.setup import configuration
from accounts.setup.admin.regime_settings import secrets_of, settings_of
from accounts.sites import first_till
from adapters.profile import Field, Profile, Scope

PREFIX = "country_config_"
"""With it, a problem at `country_config.nrc` lands on its own field."""
ADDRESS = ("street", "city", "postal_code", "region")
LOCATION = ("name", *ADDRESS, "email", "phone")


class RegimeForm(console.Form):
    _declared: tuple[Field, ...] = ()

    def add_columns(self, model: type[Model], names: Iterable[str], row: Any = None) -> list[str]:
        """Like the other `add_` methods, it returns the new fields' names, for `sections`."""
        columns = forms.fields_for_model(model, list(names))
        self.fields.update(columns)
        if row:
            self.initial.update({name: getattr(row, name) for name in columns})
        return list(columns)

    def add_taxpayer_type(self, profile: Profile, initial: str) -> list[str]:
        if not profile.taxpayer_types:
            return []
        choices = choices_for(profile.taxpayer_types)
        self.fields["taxpayer_type"] = forms.ChoiceField(
            label=_("taxpayer type"), choices=choices, required=False, initial=initial
        )
        return ["taxpayer_type"]

    def add_settings(self, fields: list[Field], stored: Mapping[str, Any]) -> list[str]:
        self._declared += tuple(fields)
        for each in fields:
            field = self.fields[PREFIX + each.name] = regime_field(each, stored.get(each.name))
            field.required = each.required and each.default is None
        return [PREFIX + each.name for each in fields]

    def values(self) -> dict[str, Any]:
        """What was changed, as the services take it."""
        changed = {name: self.cleaned_data[name] for name in self.changed_data}
        values = {name: value for name, value in changed.items() if not name.startswith(PREFIX)}
        if address := {name: values.pop(name) for name in ADDRESS if name in values}:
            values["address"] = address
        if settings := [each for each in self._declared if PREFIX + each.name in changed]:
            values["country_config"] = regime_values(settings, changed, PREFIX)
        return values


class CompanyForm(RegimeForm):
    def prepare(self) -> None:
        company: Company = self.call.row
        profile = company.regime_class.profile
        names = ("legal_name", "trade_name", "person_type", "credit_policy")
        self.add_columns(Company, names, company)
        self.add_taxpayer_type(profile, company.taxpayer_type)
        settings = self.add_settings(settings_of(profile, Scope.COMPANY), company.country_config)
        self.sections = [(settings_heading(profile), settings)]


class LocationForm(RegimeForm):
    def prepare(self) -> None:
        location: Location = self.call.row
        profile = location.company.regime_class.profile
        self.add_columns(Location, (*LOCATION, "time_zone"), location)
        settings = self.add_settings(settings_of(profile, Scope.LOCATION), location.country_config)
        self.sections = [(settings_heading(profile), settings)]


class TillForm(RegimeForm):
    def prepare(self) -> None:
        till: PointOfSale = self.call.row
        self.add_columns(PointOfSale, ("name",), till)
        fields = settings_of(till.company.regime_class.profile, Scope.TILL)
        self.add_settings(fields, till.country_config)


class NewTillForm(RegimeForm):
    def prepare(self) -> None:
        self.add_columns(PointOfSale, ("name",))
        self.fields["name"].required = False
        self.add_settings(settings_of(self.call.row.company.regime_class.profile, Scope.TILL), {})


class FurtherLocationForm(RegimeForm):
    def prepare(self) -> None:
        profile = self.call.row.regime_class.profile
        self.add_columns(Location, LOCATION)
        settings = self.add_settings(settings_of(profile, Scope.LOCATION, Scope.TILL), {})
        self.sections = [(settings_heading(profile), settings)]


class CredentialsForm(RegimeForm):
    def prepare(self) -> None:
        fields = secrets_of(self.call.row.company.regime_class.profile)
        stored = configuration.stored(first_till(self.call.row))
        held = [each for each in fields if each.name in stored]
        self.add_settings(fields, {})
        for each in held:
            field = self.fields[PREFIX + each.name]
            field.required = False
            field.widget.attrs["placeholder"] = _("Stored. Leave empty to keep it.")
        if held:
            self.fields["remove"] = forms.MultipleChoiceField(
                label=_("Remove"),
                choices=[(each.name, label_for(each)) for each in held],
                widget=forms.CheckboxSelectMultiple,
                required=False,
            )

    def values(self) -> dict[str, Any]:
        removed = dict.fromkeys(self.cleaned_data.get("remove", ()))
        return {"country_config": removed | super().values().get("country_config", {})}


def settings_heading(profile: Profile) -> str:
    return _("Settings for %s") % profile.authority
