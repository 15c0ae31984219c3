"""The console as a whole: its site, sign-in, sidebar and home page."""
