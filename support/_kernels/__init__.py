"""What all compiled kernels share, and those that know nothing of assignment."""
