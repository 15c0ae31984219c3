"""Compact JWS with RS512, made here or by the Ministry's signer, the firmador."""

from base64 import urlsafe_b64decode, urlsafe_b64encode
from collections.abc import Sequence
from dataclasses import replace

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.padding import PKCS1v15
from cryptography.hazmat.primitives.hashes import SHA512

from adapters import exact_json
from adapters.credentials import Credential, load_public_key
from adapters.el_salvador import endpoints
from adapters.el_salvador.codes import FIRMADOR
from adapters.el_salvador.parties import Block
from adapters.errors import SetupProblem
from adapters.messages import Message
from adapters.records import Artifact
from adapters.site import Site
from adapters.wire import Call, Reply, Wire

JWS = "application/jose"
HEADER = b'{"alg":"RS512"}'


def uses_firmador(site: Site) -> bool:
    return site.config.get("signer") == FIRMADOR


def sign_here(payload: bytes, credential: Credential) -> str:
    message = _encode(HEADER) + b"." + _encode(payload)
    signature = credential.key.sign(message, PKCS1v15(), SHA512())
    return (message + b"." + _encode(signature)).decode()


def sign_with_firmador(payload: bytes, site: Site, wire: Wire) -> str:
    password = site.secrets.get("key_password", "")
    if not password:
        raise SetupProblem(
            FIRMADOR, Message("Set country_config.key_password: the firmador needs it.")
        )
    document = exact_json.loads(payload)
    request = {"nit": site.issuer.tax_id, "activo": True, "passwordPri": password}
    call = Call(
        service=FIRMADOR,
        operation="firmardocumento",
        url=endpoints.firmador(site),
        headers={"Content-Type": "application/json"},
        body=exact_json.dumps({**request, "dteJson": document}),
        timeout=endpoints.TRY_SECONDS,
        # The password as JSON escapes it.
        secrets=(exact_json.dumps(password)[1:-1].decode(),),
    )
    return read_signed(wire.call(call), document)


def read_signed(reply: Reply, document: Block) -> str:
    """The firmador answers 200 to its own errors too."""
    match reply.json() if reply.status == 200 else None:
        case {"status": "OK", "body": str(jws)} if _holds(jws, document):
            return jws
        case {"status": "ERROR", "body": {"codigo": code, "mensaje": said}}:
            reason = " ".join(map(str, said)) if isinstance(said, list) else said
            raise SetupProblem(
                FIRMADOR, Message("The firmador refused: %(reason)s", reason=reason), code=str(code)
            )
    raise reply.unreadable()


def _holds(jws: str, document: Block) -> bool:
    """The firmador writes the JSON anew, so it is compared by value."""
    try:
        _, payload, signature = jws.encode("ascii").split(b".")
        return bool(_decode(signature)) and exact_json.loads(_decode(payload)) == document
    except ValueError:
        return False


def with_signature(artifact: Artifact, jws: str) -> Artifact:
    return replace(
        artifact,
        content=jws.encode(),
        media_type=JWS,
        signature=jws.rpartition(".")[2],
        awaits_signature=False,
    )


def payload_of(artifact: Artifact) -> Block:
    content = artifact.content
    document: Block = exact_json.loads(
        content if artifact.awaits_signature else _decode(content.split(b".")[1])
    )
    return document


def faults_of(artifact: Artifact, public_keys: Sequence[str]) -> list[str]:
    try:
        code = payload_of(artifact)["identificacion"]["codigoGeneracion"]
        # A taxpayer who signs only through the firmador may have given us no certificate.
        unchecked = artifact.awaits_signature or (artifact.facts["firmador"] and not public_keys)
        signed = unchecked or any(_is_signed_by(artifact.content, key) for key in public_keys)
    except (ValueError, LookupError, TypeError):
        return [Message("The stored document cannot be read.")]
    faults: list[str] = (
        [] if signed else [Message("The signature matches none of the company's certificates.")]
    )
    if code != artifact.fiscal_id:
        faults.append(
            Message(
                "The document's generation code is %(code)s, not %(fiscal_id)s.",
                code=code,
                fiscal_id=artifact.fiscal_id,
            )
        )
    return faults


def _is_signed_by(jws: bytes, public_pem: str) -> bool:
    message, _, signature = jws.rpartition(b".")
    try:
        load_public_key(public_pem).verify(_decode(signature), message, PKCS1v15(), SHA512())
    except InvalidSignature:
        return False
    return True


def _encode(data: bytes) -> bytes:
    return urlsafe_b64encode(data).rstrip(b"=")


def _decode(text: bytes) -> bytes:
    return urlsafe_b64decode(text + b"==")
