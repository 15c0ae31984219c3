"""El Salvador's contingency: report the outage in an event, then send its documents in lotes."""
