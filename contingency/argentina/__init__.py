"""Argentina's outage procedure: vouchers issued under a CAEA and reported to ARCA afterwards."""
