"""Media types. A route has one format, or takes it from the query, so `Accept` is ignored."""

from typing import Any

from rest_framework.negotiation import BaseContentNegotiation

from accounts.api.problems import ApiProblem


class Negotiation(BaseContentNegotiation):
    def select_parser(self, request: Any, parsers: Any) -> Any:
        given = request.content_type.partition(";")[0].strip().lower() or "application/json"
        for parser in parsers:
            if parser.media_type == given:
                return parser
        detail = f"Send the body with Content-Type: {' or '.join(p.media_type for p in parsers)}."
        raise ApiProblem(415, "unsupported_media_type", detail, field="Content-Type")

    def select_renderer(self, request: Any, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type
