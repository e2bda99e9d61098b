"""One zip with a table, its instances, their certificates and the standalone checker."""
