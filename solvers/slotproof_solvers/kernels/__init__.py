"""The hot loops, compiled by numba and cached on disk. Importing any module here loads numba."""
