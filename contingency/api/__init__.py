"""The /v1/contingency routes."""
