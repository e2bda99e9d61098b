"""Problems and solutions as data, file formats, benchmark sets and published values."""
