"""The synchronous Argentine routes: a request ends in an authorized voucher or in nothing."""
