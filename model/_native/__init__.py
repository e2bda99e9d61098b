"""The native solver. docs/architecture.md describes its steps."""
