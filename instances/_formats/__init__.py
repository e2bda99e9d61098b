"""File formats: the choice of one, a folder of readers, and a folder of writers."""
