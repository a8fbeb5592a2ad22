//! Antinode.
