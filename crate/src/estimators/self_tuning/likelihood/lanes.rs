//! Arithmetic on numbers that carry their derivatives. Such a number is a slice of *lanes*: its
//! value, then its derivative by each parameter. A number of one lane is a plain value.

/// In wasm a call of `memcpy` costs far more than these few numbers do.
#[inline]
pub(super) fn copy(to: &mut [f64], from: &[f64]) {
    // Adding zero keeps the compiler from turning the loop into that call.
    to.iter_mut().zip(from).for_each(|(to, from)| *to = from + 0.0);
}

/// `target += factor · from`, where the factor is a constant.
#[inline]
pub(super) fn add_multiple(target: &mut [f64], factor: f64, from: &[f64]) {
    target.iter_mut().zip(from).for_each(|(target, from)| *target += factor * from);
}

/// `target −= left · right`, by the product rule, in as many lanes as the target has.
#[inline]
pub(super) fn subtract_product(target: &mut [f64], left: &[f64], right: &[f64]) {
    let (a, b) = (left[0], right[0]);
    let value = target[0] - a * b;
    target.iter_mut().zip(left).zip(right).for_each(|((target, da), db)| *target -= da * b + a * db);
    target[0] = value;
}

/// `target += left · right`, likewise.
#[inline]
pub(super) fn add_product(target: &mut [f64], left: &[f64], right: &[f64]) {
    let (a, b) = (left[0], right[0]);
    let value = target[0] + a * b;
    target.iter_mut().zip(left).zip(right).for_each(|((target, da), db)| *target += da * b + a * db);
    target[0] = value;
}

/// `quotient = top / bottom`, by the quotient rule.
#[inline]
pub(super) fn divide(quotient: &mut [f64], top: &[f64], bottom: &[f64]) {
    let (value, inverse) = (top[0] / bottom[0], bottom[0].recip());
    for ((quotient, top), bottom) in quotient.iter_mut().zip(top).zip(bottom) {
        *quotient = (top - value * bottom) * inverse;
    }
    quotient[0] = value;
}
