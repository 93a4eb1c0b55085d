//! Coq proofs of single outcomes.
