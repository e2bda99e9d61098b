"""The third step: one layout, or several, become costs with their names."""
