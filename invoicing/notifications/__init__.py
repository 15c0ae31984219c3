"""What documents cause outside the books: webhooks, the buyer's mail and usage counts."""
