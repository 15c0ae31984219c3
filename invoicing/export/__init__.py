"""All of an account's issued documents as one ZIP file."""
