"""`fiscal new-regime`: a new country as an installable package."""
