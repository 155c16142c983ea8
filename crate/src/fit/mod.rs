//! Maximum-likelihood fitting.
