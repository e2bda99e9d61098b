"""The second step: the rule proposes a layout for a table's cells, or asks the user."""
