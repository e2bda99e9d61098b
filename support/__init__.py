"""What knows nothing of assignment: errors, files, clocks and processes."""
