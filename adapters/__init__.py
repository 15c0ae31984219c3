"""Everything that knows an outside service. Plain Python: no Django, no database."""
