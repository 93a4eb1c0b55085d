"""Translates Coq's JSON extraction of the interpreter to safe Rust."""
