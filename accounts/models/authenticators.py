import secrets
import time
from base64 import b32encode
from urllib.parse import quote, urlencode

from django.db import models
from django_otp.models import Device, ThrottlingMixin
from django_otp.oath import TOTP

from accounts.encryption import EncryptedTextField


def new_key() -> str:
    return secrets.token_hex(20)


class Authenticator(ThrottlingMixin, Device):
    """A TOTP app (RFC 6238). The library's own model would store the key unencrypted."""

    user = models.ForeignKey("accounts.User", models.CASCADE, related_name="+")
    key = EncryptedTextField(default=new_key)
    last_step = models.BigIntegerField(default=-1)
    """No code works twice."""

    @property
    def typed_key(self) -> str:
        return b32encode(bytes.fromhex(self.key)).decode()

    @property
    def uri(self) -> str:
        label = quote(f"Fiscal:{self.user.get_username()}")
        return f"otpauth://totp/{label}?{urlencode({'secret': self.typed_key, 'issuer': 'Fiscal'})}"

    def verify_token(self, token: str) -> bool:
        """Call with the row locked. Each failure doubles the wait before the next try counts."""
        if not self.verify_is_allowed()[0]:
            return False
        totp = TOTP(bytes.fromhex(self.key))
        totp.time = time.time()
        if not (token.isdecimal() and totp.verify(int(token), 1, self.last_step + 1)):
            self.throttle_increment()
            return False
        self.last_step = totp.t()
        self.throttle_reset()
        return True

    def get_throttle_factor(self) -> int:
        return 1
