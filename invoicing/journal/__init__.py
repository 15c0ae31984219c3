"""The signed journal of each till, for the regimes whose law wants one."""
