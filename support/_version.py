"""The version of the package, which results record."""

VERSION = "0.1.0"
