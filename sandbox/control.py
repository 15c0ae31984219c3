"""The `/_control` routes, through which tests and the demo steer the sandbox."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import UTC, datetime

from sandbox.authority import as_pem
from sandbox.messages import Request, Response, json_response
from sandbox.service import MODES, Service
from sandbox.world import World


class Control:
    def __init__(self, world: World, services: Mapping[str, Service]) -> None:
        self.world = world
        self.services = services

    def handle(self, request: Request) -> Response:
        try:
            return self._dispatch(request)
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            return json_response({"error": f"Bad control request: {error!r}"}, 400)

    def _dispatch(self, request: Request) -> Response:
        name, _, rest = request.path.lstrip("/").partition("/")
        match request.method, name:
            case "GET", "":
                return self._describe()
            case "POST", "reset":
                return self._reset()
            case "PUT", "clock":
                now = datetime.fromisoformat(request.json()["now"])
                self.world.clock_offset = now - datetime.now(UTC)
                return json_response({"now": self.world.now()})
            case "POST", "certificates":
                return self._issue_certificate(request)
        if name not in self.services:
            return json_response({"error": f"Services: {', '.join(self.services)}."}, 404)
        service = self.services[name]
        with service.lock:
            return self._steer(service, replace(request, path=f"/{rest}"))

    def _describe(self) -> Response:
        schemas = {"validating": self.world.schemas.complete, "notice": self.world.schemas.notice}
        return json_response({"services": list(self.services), "official_schemas": schemas})

    def _reset(self) -> Response:
        for service in self.services.values():
            with service.lock:
                service.reset()
        self.world.reset()
        return json_response({})

    def _issue_certificate(self, request: Request) -> Response:
        wanted = request.json()
        days = float(wanted.get("days", 730))
        identity = self.world.ca.issue(wanted["subject"], now=self.world.now(), days=days)
        return Response(200, as_pem(*identity), "application/x-pem-file")

    def _steer(self, service: Service, request: Request) -> Response:
        match request.method, request.path:
            case "PUT", "/":
                _configure(service, request)
                return _status(service)
            case "GET", "/":
                return _status(service)
            case "GET", "/documents":
                return json_response(service.list_documents())
        found = service.find_route(request, is_control=True)
        return service.handle(found, request) if found else Response(404)


def _configure(service: Service, request: Request) -> None:
    wanted = request.json()
    mode, count, only = wanted.get("mode"), wanted.get("count"), wanted.get("only")
    options = wanted.get("options", {})
    if (mode is not None or not options) and mode not in MODES:
        raise ValueError(f"mode must be one of {', '.join(MODES)}")
    if count is not None and (type(count) is not int or count < 1):
        raise ValueError("count must be a positive integer")
    if only is not None and only not in {each.operation for each in service.routes}:
        raise ValueError(f"{service.name} has no operation {only}")
    if unknown := options.keys() - service.options.keys():
        raise ValueError(f"{service.name} has no option {', '.join(unknown)}")
    service.options.update(options)
    if mode is not None:
        service.set_mode(mode, count, only)


def _status(service: Service) -> Response:
    status = {"mode": service.mode, "count": service.count, "options": service.options}
    return json_response({**status, "calls": service.calls})
