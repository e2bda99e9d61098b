"""`compare`: methods on instances with seeds, audited and held against C*."""
