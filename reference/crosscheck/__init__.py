"""Tests what no proof covers: that the Rust engine computes what the Coq interpreter does."""
