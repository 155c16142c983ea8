//! Tests of whether an estimate deserves its stated variance.
