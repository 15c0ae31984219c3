"""Sales, taxes, aging, statements and regimes' books, as JSON, CSV or XLSX."""
