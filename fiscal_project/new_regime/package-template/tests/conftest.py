"""Fiscal's fixtures: the database, the sandbox and the API. Run these with `./run test DIR`."""

pytest_plugins = ["tests.conftest"]
