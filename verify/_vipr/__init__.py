"""Export of a certificate to VIPR 1.0, so that a checker written by others confirms it."""
