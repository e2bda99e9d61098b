"""Tables, read in three steps. Each step imports only from the ones before it.

`cells` turns a file into typed cells, `rule` proposes a layout for them, and `building` makes
costs of that layout. `reading` runs the three, and docs/formats.md states the rule.

`Instance.from_dataframe` builds on this package, which therefore knows nothing of instances.
"""
