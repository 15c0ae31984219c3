"""Clients and products from CSV or XLSX files, as people save them: all of a file or nothing."""
