//! A builder and a result for each kind of model, so that the compiler checks the names.
//!
//! ```
//! use filterlab::nalgebra::{Matrix1, Matrix1x2, Matrix2};
//! use filterlab::typed::Kalman;
//! use filterlab::{Data, Sample};
//!
//! // A cart with a position and a velocity, of which the position is measured.
//! let (f, h) = (Matrix2::new(1.0, 1.0, 0.0, 1.0), Matrix1x2::new(1.0, 0.0));
//! let cart = Kalman::builder(f, h, Matrix2::identity() * 0.01, Matrix1::new(4.0)).build()?;
//!
//! let result = cart.estimate(&Data::new(vec![vec![1.0, 3.0, f64::NAN, 7.0]]))?;
//! assert!((result.x[1][3] - 2.0).abs() < 1e-12);
//!
//! let mut stream = cart.stream()?;
//! // One position says nothing of the velocity.
//! assert_eq!(stream.push(Sample::new(&[1.0]))?.unwrap().variance[1], f64::INFINITY);
//! # Ok::<(), filterlab::Error>(())
//! ```
//!
//! A builder checks what it was given just as [`Model::from_json`](crate::Model::from_json) does. A typed
//! model dereferences to a [`Model`](crate::Model), so it also goes into [`simulate`](crate::simulate),
//! [`fit`](crate::fit::fit) and the [diagnostics](crate::diagnostics). Models, data and results all
//! serialise and deserialise with serde.

#[macro_use]
mod declare;
mod arguments;
mod builder;
#[macro_use]
mod state_space;
mod learning;
mod nonlinear;
mod polynomial;
mod structural;

#[doc(inline)]
pub use crate::estimators::nonlinear::{Closures, Method, Moment};
pub use arguments::{IntoMatrix, IntoVarying, IntoVector, PerRow};
pub use builder::Builder;
pub use learning::{Adaptive, AdaptiveEstimate, SelfTuning, SelfTuningEstimate};
pub use nonlinear::{Nonlinear, NonlinearEstimate, Switching, SwitchingEstimate};
pub use polynomial::{Channel, Deconvolution, DeconvolutionEstimate, Signal, Wiener, WienerEstimate};
pub use state_space::{
    Conditional, ConditionalEstimate, Continuous, Kalman, KalmanEstimate, StateSpace, TimeUnit,
};
pub use structural::{Parts, Structural, StructuralEstimate};
