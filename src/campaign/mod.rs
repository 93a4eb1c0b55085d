//! Runs cases, keeps findings, counts.
