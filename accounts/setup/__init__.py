"""Setting up accounts, companies, locations, tills and certificates, for API and console."""
