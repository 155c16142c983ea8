//! Matrix polynomials in the backward shift q⁻¹.
