"""The routes, fields, commands and flags of a release, and whether they still work.

Each is a shape: a dict from a name to the shape below it, or to the name of one in `schemas`.
`name!` must be given, and `=value` is one of a set of choices.
"""

import inspect
import re
import sys
from argparse import ArgumentParser
from pkgutil import resolve_name
from unittest.mock import patch

from django.apps import apps
from django.conf import settings
from django.core.management import BaseCommand, get_commands, load_command_class
from django.urls import URLResolver, get_resolver
from drf_spectacular.generators import SchemaGenerator

from adapters.registry import REGIMES, regime_class
from fiscal_project.schedule import JOBS

METHODS = ("get", "post", "put", "patch", "delete")
PROGRAMS = {
    "fiscal": "fiscal_project.cli:main",
    "fiscal bench": "benchmarks.bench:main",
    "fiscal chaos": "benchmarks.chaos:main",
    "python -m sandbox": "sandbox.__main__:main",
}


def take():
    return {
        "route": dict(routes(get_resolver().url_patterns)),
        **api(SchemaGenerator().get_schema(public=True)),
        "regime": {name: regime(regime_class(name).profile) for name in REGIMES},
        "model": {each._meta.label: model(each) for each in apps.get_models() if _is_ours(each)},
        "command": {name: command(parser) for name, parser in _parsers()},
        "job": {name: {} for name in JOBS},
    }


def broken(record, now):
    """Each promise of the record that is not kept by `now`, which `take` has made."""

    def compare(was, found, path):
        if isinstance(was, str):
            if (was, str(found)) in compared:
                return
            compared.add((was, str(found)))
        was = record["schemas"][was] if isinstance(was, str) else was
        found = now["schemas"][found] if isinstance(found, str) else found
        has_choices = any(key.startswith("=") for key in found)
        for key, below in was.items():
            name = key.removesuffix("!")
            if key.startswith("="):
                if has_choices and key not in found:
                    yield f"{path} no longer takes {key[1:]}."
            elif (successor := found.get(name, found.get(f"{name}!"))) is None:
                yield f"{path} {name} is gone."
            else:
                yield from compare(below, successor, f"{path} {name}")
        needed = (key for key in found if key.endswith("!") and key not in was)
        yield from (f"{path} now needs {key[:-1]}." for key in needed)

    compared = set()
    for kind in sorted(now.keys() - {"schemas"}):
        yield from compare(record[kind], now[kind], f"The {kind}")


def routes(patterns, prefix="/"):
    """Each address, with its methods where the view declares them."""
    for each in patterns:
        path = prefix + str(each.pattern).lstrip("^").rstrip("$")
        if isinstance(each, URLResolver):
            yield from routes(each.url_patterns, path)
        else:
            yield _without_names(path), _choices(_methods(each.callback))


def _without_names(path):
    return re.sub(r"\(\?P<.*?\)|<.*?>|{.*?}", "{}", path)


def _methods(view):
    if cls := getattr(view, "view_class", None):
        allowed = view.view_initkwargs.get("http_method_names", cls.http_method_names)
        return [name.upper() for name in METHODS if name in allowed and hasattr(cls, name)]
    while inspect.isfunction(view):
        # Django's `require_POST` and its like keep the list here.
        if listed := inspect.getclosurevars(view).nonlocals.get("request_method_list"):
            return listed
        view = getattr(view, "__wrapped__", None)
    return []


def api(description):
    """The operations of an OpenAPI description, and the schemas that they refer to."""
    components, schemas = description["components"]["schemas"], {}

    def shape(schema, *, is_request):
        parts = [part for kind in ("allOf", "anyOf", "oneOf") for part in schema.get(kind, ())]
        parts += [schema[kind] for kind in ("items", "additionalProperties") if schema.get(kind)]
        if "$ref" in schema:
            name = schema["$ref"].rpartition("/")[2]
            if name not in schemas:
                schemas[name] = {}
                schemas[name] = shape(components[name], is_request=is_request)
            return name
        own = _choices(schema.get("enum", ()) if is_request else ())
        for name, field in schema.get("properties", {}).items():
            is_required = is_request and name in schema.get("required", ())
            own[_key(name, is_required)] = shape(field, is_request=is_request)
        return merged([own, *(shape(p, is_request=is_request) for p in parts if p is not True)])

    def merged(shapes):
        shapes = [each for n, each in enumerate(shapes) if each and each not in shapes[:n]]
        if len(shapes) == 1:
            return shapes[0]
        opened = (schemas[each] if isinstance(each, str) else each for each in shapes)
        return {key: below for each in opened for key, below in each.items()}

    def content(messages, *, is_request=False):
        kinds = (kind for each in messages for kind in each.get("content", {}).values())
        return merged([shape(kind.get("schema", {}), is_request=is_request) for kind in kinds])

    def operation(described):
        body, replies = described.get("requestBody", {}), described["responses"]
        parameters = {
            _key(each["name"], each.get("required")): shape(each["schema"], is_request=True)
            for each in described.get("parameters", ())
            if each["in"] != "path"
        }
        return {
            **parameters,
            "body": content([body], is_request=True),
            "reply": content(each for status, each in replies.items() if status < "400"),
            "error": content(each for status, each in replies.items() if status >= "400"),
        }

    operations = {
        f"{method.upper()} {_without_names(path)}": operation(described)
        for path, methods in description["paths"].items()
        for method, described in methods.items()
    }
    return {"operation": operations, "schemas": schemas}


def regime(profile):
    """What requests may say in this regime. OpenAPI has these as free text and free objects."""
    found = {}
    for kind in ("config_fields", "client_fields", "document_fields"):
        found[kind] = {
            _key(each.name, each.required and each.default is None): _choices(each.choices)
            for each in getattr(profile, kind)
        }
    for kind in ("certificate_types", "document_types", "taxpayer_types"):
        found[kind] = {name: {} for name in getattr(profile, kind)}
    return found


def model(cls):
    """A field is required if a row cannot be saved without it."""
    found = {each.get_accessor_name(): {} for each in cls._meta.related_objects}
    for field in [*cls._meta.fields, *cls._meta.many_to_many]:
        is_filled = field.null or field.has_default() or field.has_db_default() or field.blank
        is_filled = is_filled or field.empty_strings_allowed or field.many_to_many
        found[_key(field.name, not is_filled)] = _choices(key for key, _ in field.flatchoices)
    return found


def _is_ours(cls):
    return cls.__module__.partition(".")[0] in settings.FISCAL_APPS


def command(parser):
    found, place = {}, 0
    for action in parser._actions:
        if action.dest == "help":
            continue
        if action.option_strings:
            value = {} if action.nargs == 0 else _value("a value", action)
            longest = max(action.option_strings, key=len)
            for flag in action.option_strings:
                found[_key(flag, action.required and flag == longest)] = value
        elif isinstance(action.choices, dict):
            found |= {name: command(each) for name, each in action.choices.items()}
        else:
            place += 1
            found |= _value(f"argument {place}", action)
    return found


def _value(name, action):
    return {_key(name, action.nargs not in ("?", "*", "...")): _choices(action.choices or ())}


class _Parsing(Exception):  # noqa: N818
    pass


def _parsers():
    for name, main in PROGRAMS.items():
        yield name, _parser_of(resolve_name(main))
    shared = {each.dest for each in BaseCommand().create_parser("", "")._actions}
    for name, app in get_commands().items():
        if app.partition(".")[0] in (*settings.FISCAL_APPS, "fiscal_project"):
            parser = load_command_class(app, name).create_parser("", name)
            parser._actions = [each for each in parser._actions if each.dest not in shared]
            yield f"fiscal manage {name}", parser


def _parser_of(main):
    """Stops the program at the moment when it reads its arguments."""

    def stop(parser, *args, **kwargs):
        raise _Parsing(parser)

    with (
        patch.object(ArgumentParser, "parse_known_args", stop),
        patch.object(sys, "argv", ["", "--help"]),
    ):
        try:
            main(["--help"]) if inspect.signature(main).parameters else main()
        except _Parsing as stopped:
            return stopped.args[0]
    raise AssertionError(f"{main.__module__} no longer reads its arguments with argparse.")


def _key(name, is_required):
    return f"{name}!" if is_required else name


def _choices(values):
    return {f"={value}": {} for value in values if value is not None}
