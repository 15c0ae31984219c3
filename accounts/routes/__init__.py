"""The routes of set-up and operations. Each is a few lines around a service function."""
