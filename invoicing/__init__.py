"""The books: what was sold, its legal record, and the way of that record to the authority."""
