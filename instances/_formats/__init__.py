"""File formats: decode once, parse per format, build one `Instance`."""
