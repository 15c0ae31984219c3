"""The public Python names of a release, and whether they still work.

The record maps `module` and `module:Class` to words. A word is a name, with its parameters if it
is called: `f(a,/,b=,*c,d,**e)`, where `=` marks an optional one. `name!` is an abstract method,
and `<module:Class` a base class, whose members are promised too.
"""

import ast
import inspect
import pkgutil
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from inspect import Parameter
from textwrap import dedent

PROTOCOLS = {"__call__", "__contains__", "__enter__", "__exit__", "__getitem__", "__iter__"}
POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
STARS = {Parameter.VAR_POSITIONAL: "*", Parameter.VAR_KEYWORD: "**"}
# Importing this one runs the command.
SCRIPTS = {"fiscal_project.__main__"}
GONE = object()


def take(packages):
    """The record of these packages as they are now."""
    record = {}
    for package in map(import_module, packages):
        below = pkgutil.walk_packages(package.__path__, f"{package.__name__}.")
        for name in filter(_is_public_path, [package.__name__, *(each.name for each in below)]):
            record[name] = ""
            if name not in SCRIPTS:
                module = import_module(name)
                names = [*_declared_in(module), *getattr(module, "__all__", ())]
                record |= _entries(name, module, names, packages)
    return record


def _entries(path, owner, names, packages):
    entries, words = {}, []
    for name in sorted(set(names)):
        value = _member(owner, name) if _is_public(name) else GONE
        if value is GONE:
            continue
        words.append(name + (_parameters(value, packages) or ""))
        if inspect.isclass(value) and _is_from(packages, value):
            entries |= _class_entries(_path_below(path, name), value, packages)
    return {path: " ".join(words), **entries}


def _class_entries(path, cls, packages):
    if path != _path_of(cls) and _has_public_name(cls):
        return {path: f"<{_path_of(cls)}"}
    names, bases = _members_and_bases(cls, packages)
    # Django reads `Meta`, and `interfaces` has a model's fields.
    fields = getattr(getattr(cls, "_meta", None), "fields", None) or ()
    names -= {"Meta", *(getattr(field, "name", "") for field in fields)}
    entries = _entries(path, cls, names, packages)
    marks = [*(f"<{base}" for base in bases), *(f"{name}!" for name in sorted(_abstract(cls)))]
    entries[path] = " ".join([*marks, *entries[path].split()])
    return entries


def _members_and_bases(cls, packages):
    """What a private base gives counts as the class's own."""
    names, bases = {*_declared_in(cls), *_set_on_self(cls)}, []
    for base in cls.__bases__:
        if not _has_public_name(base):
            if _is_from(packages, base):
                more_names, more_bases = _members_and_bases(base, packages)
                names, bases = names | more_names, bases + more_bases
        elif base.__module__ not in ("abc", "typing") and base is not object:
            bases.append(_path_of(base))
    return names, bases


def _parameters(value, packages):
    """As in the record, or None for what is not a function or constructor of ours."""
    if inspect.isclass(value):
        if not (_is_from(packages, value.__init__) or hasattr(value, "_field_defaults")):
            return None
    elif not (_is_from(packages, value) and _is_function(value)):
        return None
    words = []
    for each in inspect.signature(value).parameters.values():
        if each.kind is Parameter.KEYWORD_ONLY and not any(word[0] == "*" for word in words):
            words.append("*")
        optional = "" if each.default is Parameter.empty else "="
        words.append(f"{STARS.get(each.kind, '')}{each.name}{optional}")
        if each.kind is Parameter.POSITIONAL_ONLY:
            words = [*(word for word in words if word != "/"), "/"]
    return f"({','.join(words)})"


def broken(record):
    """Each promise of the record that the code, as it imports now, does not keep."""
    packages = {path for path in record if path.isidentifier()}
    for path in record:
        try:
            owner = find_spec(path) if path in SCRIPTS else _resolve(path)
        except (ImportError, AttributeError) as error:
            # A class that is gone is reported with its module.
            if ":" not in path:
                yield f"The module {path} is gone ({error})."
            continue
        if owner is None:
            yield f"The module {path} is gone."
        elif ":" in path and not inspect.isclass(owner):
            yield f"{path} is no longer a class."
        else:
            yield from _broken_in(path, owner, record, packages)


def _broken_in(path, owner, record, packages):
    for name, parameters in _promised(path, record).items():
        value = _member(owner, name)
        if value is GONE:
            yield f"{_path_below(path, name)} is gone."
        elif parameters is not None or (inspect.isclass(value) and _parameters(value, packages)):
            for fault in _call_faults(parameters or "", value):
                yield f"{_path_below(path, name)}: {fault}."
        elif _parameters(value, packages):
            yield f"{_path_below(path, name)} was a value, and now has to be called."
    if not inspect.isclass(owner):
        return
    for base in _bases(path, record):
        if not _is_subclass(owner, base):
            yield f"{path} is no longer a {base}."
    for name in sorted(_abstract(owner) - _was_abstract(path, record)):
        yield f"{path}.{name} is newly abstract, so every subclass would have to define it."


def _promised(path, record):
    """Each name with its parameters, those of the recorded bases included."""
    promised = {}
    for base in reversed(_bases(path, record)):
        promised |= _promised(base, record)
    for word in record.get(path, "").split():
        if word[0] != "<" and word[-1] != "!":
            name, is_called, parameters = word.partition("(")
            promised[name] = parameters.removesuffix(")") if is_called else None
    return promised


def _bases(path, record):
    return [word[1:] for word in record.get(path, "").split() if word[0] == "<"]


def _was_abstract(path, record):
    own = {word[:-1] for word in record.get(path, "").split() if word[-1] == "!"}
    return own.union(*(_was_abstract(base, record) for base in _bases(path, record)))


def _is_subclass(cls, path):
    try:
        return _resolve(path) in cls.__mro__
    except (ImportError, AttributeError):
        return False


def _call_faults(parameters, value):
    """Why a call that the recorded parameters allowed would now fail, or mean something else."""
    if not callable(value):
        yield "it can no longer be called"
        return
    old, new = _parse(parameters), list(inspect.signature(value).parameters.values())
    if old and old[0].name == "self" and not (new and new[0].name == "self"):
        old = old[1:]  # It has become a class method or a static one.
    stars = {each.kind for each in new if each.kind in STARS}
    new = [each for each in new if each.kind not in STARS]
    always_given = set()
    for place, was in enumerate(old):
        now, fault = _successor(was, place, new, stars)
        if fault:
            yield fault
        if now and was.default is Parameter.empty:
            always_given.add(now.name)
    for each in new:
        if each.default is Parameter.empty and each.name not in always_given:
            yield f"it now needs the argument `{each.name}`"


def _successor(was, place, new, stars):
    """The parameter that takes the argument now, and what is wrong with that."""
    gone = f"the parameter `{STARS.get(was.kind, '')}{was.name}` is gone"
    if was.kind in STARS:
        return None, "" if was.kind in stars else gone
    by_place = [each for each in new if each.kind in POSITIONAL][place : place + 1]
    named = [each for each in new if each.name == was.name and each.kind != each.POSITIONAL_ONLY]
    if was.kind is Parameter.POSITIONAL_ONLY:
        named = by_place
    if not named:
        if was.kind is Parameter.KEYWORD_ONLY:
            return None, "" if Parameter.VAR_KEYWORD in stars else gone
        return None, "" if stars == STARS.keys() and not by_place else gone
    if was.kind in POSITIONAL and by_place != named:
        return named[0], f"the parameter `{was.name}` has moved"
    return named[0], ""


def _parse(parameters):
    found, kind = [], Parameter.POSITIONAL_OR_KEYWORD
    for word in filter(None, parameters.split(",")):
        name, default = word.strip("*="), None if word[-1] == "=" else Parameter.empty
        if word == "/":
            found = [each.replace(kind=Parameter.POSITIONAL_ONLY) for each in found]
        elif word.startswith("**"):
            found.append(Parameter(name, Parameter.VAR_KEYWORD))
        elif word.startswith("*"):
            found += [Parameter(name, Parameter.VAR_POSITIONAL)] if name else []
            kind = Parameter.KEYWORD_ONLY
        else:
            found.append(Parameter(name, kind, default=default))
    return found


def _member(owner, name):
    """Its value, None for an attribute that only instances have, or `GONE`."""
    try:
        return getattr(owner, name)
    except AttributeError:
        for cls in owner.__mro__ if inspect.isclass(owner) else ():
            if name in vars(cls) or name in inspect.get_annotations(cls):
                return None
        for cls in owner.__mro__ if inspect.isclass(owner) else ():
            if name in _set_on_self(cls):
                return None
    return GONE


def _abstract(cls):
    """What a subclass, or a class that follows a protocol, has to define."""
    if vars(cls).get("_is_protocol"):
        return set(filter(_is_public, [*vars(cls), *inspect.get_annotations(cls)]))
    return set(getattr(cls, "__abstractmethods__", ()))


def _declared_in(module_or_class):
    """The names that its source defines. An import defines none."""
    statements = list(_source_of(module_or_class))
    while statements:
        match statement := statements.pop():
            case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
                yield statement.name
            case ast.Assign(targets=targets):
                nodes = (node for target in targets for node in ast.walk(target))
                yield from (node.id for node in nodes if _is_stored(node, ast.Name))
            case ast.AnnAssign(target=ast.Name(id=name)):
                yield name
            case ast.If() | ast.Try() | ast.With():
                statements += ast.iter_child_nodes(statement)


def _set_on_self(cls):
    nodes = (node for statement in _source_of(cls) for node in ast.walk(statement))
    stored = (node for node in nodes if _is_stored(node, ast.Attribute))
    return {node.attr for node in stored if getattr(node.value, "id", "") == "self"}


def _is_stored(node, kind):
    return isinstance(node, kind) and isinstance(node.ctx, ast.Store)


@cache
def _source_of(module_or_class):
    try:
        tree = ast.parse(dedent(inspect.getsource(module_or_class)))
    except (OSError, TypeError):  # It is empty, built in, or made by a call.
        return []
    return tree.body[0].body if inspect.isclass(module_or_class) else tree.body


def _resolve(path):
    module, _, names = path.partition(":")
    found = import_module(module)
    for name in filter(None, names.split(".")):
        found = getattr(found, name)
    return found


def _path_of(cls):
    return f"{cls.__module__}:{cls.__qualname__}"


def _path_below(path, name):
    return f"{path}{'.' if ':' in path else ':'}{name}"


def _is_function(value):
    return callable(value) and inspect.isroutine(inspect.unwrap(value))


def _is_from(packages, value):
    return str(getattr(value, "__module__", "")).partition(".")[0] in packages


def _is_public(name):
    return not name.startswith("_") or name in PROTOCOLS


def _has_public_name(cls):
    return _is_public_path(_path_of(cls)) and _is_subclass(cls, _path_of(cls))


def _is_public_path(path):
    parts = path.replace(":", ".").split(".")
    return all(part == "__main__" or part[0] not in "_<" for part in parts)
