"""Tests of what is handed over: the libraries, the packages, the manual and the benchmarks."""
