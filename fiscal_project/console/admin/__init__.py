"""Pages about the console itself: people, alerts and the periodic jobs."""

from fiscal_project.console.admin import alerts, jobs, profile, users

__all__ = ["alerts", "jobs", "profile", "users"]
