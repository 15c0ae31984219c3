"""Rows through which processes agree with one another. No person reads them."""

from django.db import models

from accounts.encryption import EncryptedTextField


class IdempotencyKey(models.Model):
    pk = models.CompositePrimaryKey("account_id", "live", "key")
    account_id = models.UUIDField()
    live = models.BooleanField()
    key = models.CharField(max_length=255)
    fingerprint = models.CharField(max_length=64)
    target_id = models.UUIDField(null=True)
    """What the request made, from which a repeat can be answered after a crash."""
    leased_until = models.DateTimeField(null=True)
    status = models.PositiveSmallIntegerField(null=True)
    """Null until a reply is stored."""
    reply = models.TextField(blank=True)
    secret_reply = EncryptedTextField(blank=True)
    expires_at = models.DateTimeField(null=True)
    """Null: kept for good."""

    class Meta:
        indexes = [
            models.Index(
                fields=["expires_at"],
                condition=models.Q(expires_at__isnull=False),
                name="idempotency_by_expiry",
            )
        ]

    def __str__(self) -> str:
        return self.key


class RequestCount(models.Model):
    """One caller's requests in one minute. The table is unlogged, so counting costs no disk
    flush; a crash of PostgreSQL resets the rate limits and loses the last hour's counts.
    """

    pk = models.CompositePrimaryKey("caller", "minute", "country")
    caller = models.TextField()
    minute = models.BigIntegerField()
    """Since the Unix epoch."""
    country = models.CharField(max_length=2, blank=True)
    """The row with no country counts all requests, and each other row a part of them."""
    account_id = models.UUIDField(null=True)
    live = models.BooleanField()
    requests = models.IntegerField()

    def __str__(self) -> str:
        return self.caller


class StoredToken(models.Model):
    """A login token or ticket from an outside service."""

    key = models.TextField(primary_key=True)
    value = EncryptedTextField(blank=True)
    expires_at = models.DateTimeField(null=True)
    renewing_until = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.key
