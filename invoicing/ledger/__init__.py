"""The business side: sales, drafts, notes, payments, balances and stock."""
