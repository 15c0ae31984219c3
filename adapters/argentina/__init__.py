"""Argentina: vouchers authorized by ARCA through WSAA (login) and WSFEv1 (invoicing)."""
