"""What knows nothing of assignment: errors, files, compiling, clocks and processes."""
