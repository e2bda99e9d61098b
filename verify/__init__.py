"""The checker, cross-checks, audits, baselines and the tables of the paper."""
