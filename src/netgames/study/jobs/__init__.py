"""A study's jobs, a file for each. A key hashes a job's settings and all that its file imports."""
