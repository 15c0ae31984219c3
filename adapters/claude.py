"""Questions to Claude, through the Anthropic API that the operator has configured."""

from typing import Any

from adapters.messages import Message
from adapters.site import Operator

DEFAULT_URL = "https://api.anthropic.com"


class NoAnswerError(Exception):
    pass


def is_configured(operator: Operator) -> bool:
    return bool(operator.get("ANTHROPIC_API_KEY"))


def ask(
    operator: Operator,
    *,
    model: str,
    instructions: str,
    content: Any,
    schema: dict[str, Any],
    max_tokens: int,
    seconds: float,
) -> str:
    """The answer's text, which is JSON in that schema unless it was cut off. Makes one try."""
    # Imported here because few processes need it, and it is large.
    import anthropic

    try:
        with anthropic.Anthropic(
            api_key=operator.get("ANTHROPIC_API_KEY"),
            base_url=operator.get("ANTHROPIC_API_URL", DEFAULT_URL),
            timeout=seconds,
            max_retries=0,
        ) as client:
            reply = client.messages.create(
                model=model,
                max_tokens=max_tokens,
                system=instructions,
                messages=[{"role": "user", "content": content}],
                output_config={"format": {"type": "json_schema", "schema": schema}},
            )
        text = "".join(block.text for block in reply.content if block.type == "text")
    except anthropic.APIError as error:
        raise NoAnswerError(error.message) from error
    except (ValueError, TypeError, AttributeError) as error:
        raise NoAnswerError(Message("The model's reply cannot be read.")) from error
    if not text.strip():
        raise NoAnswerError(Message("The model's answer is empty."))
    return text
