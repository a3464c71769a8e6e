"""What the end-to-end tests share with each other, the benchmarks, the soak and the fuzzers."""
