"""The native search. docs/architecture.md describes its steps."""
