"""Files, messages and tables: all that reads or writes a user's text."""
