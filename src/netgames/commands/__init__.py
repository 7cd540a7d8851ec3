"""The public functions: a file for each, under its name. `options` declares their keywords."""
