"""The console's pages for webhooks and mail."""

from accounts.notifications.admin import mail, webhooks

__all__ = ["mail", "webhooks"]
