//! Saves the state of a running estimator as 64-bit words, and loads it back bit for bit.
//!
//! Loading writes over an estimator that was just started from the same model, so only what changes
//! from row to row is saved. The order of the words is part of the format of a saved stream.

use crate::{Matrix, Text, Vector, Warning};
use std::collections::VecDeque;

/// Implements [`Persist`] for a struct, from the fields that change: `persist!(Belief: mean, root)`.
macro_rules! persist {
    ($type:ty: $($field:tt),* $(,)?) => {
        impl $crate::persist::Persist for $type {
            persist_fields!($($field),*);
        }
    };
}

/// The body of such an implementation, for a generic struct.
macro_rules! persist_fields {
    ($($field:tt),*) => {
        fn save(&self, words: &mut Vec<u64>) {
            $($crate::persist::Persist::save(&self.$field, words);)*
        }

        fn load(&mut self, words: &mut &[u64]) -> Option<()> {
            $($crate::persist::Persist::load(&mut self.$field, words)?;)*
            Some(())
        }
    };
}

pub(crate) trait Persist {
    /// Appends the state to `words`.
    fn save(&self, words: &mut Vec<u64>);

    /// Takes the state from the front of `words`. Gives `None` if they do not fit.
    fn load(&mut self, words: &mut &[u64]) -> Option<()>;
}

#[cfg(not(partial))]
pub(crate) use Persist as Saveable;

/// The page's partial modules save no stream, so there an estimator need not bring the code for it along.
#[cfg(partial)]
pub(crate) trait Saveable {}

#[cfg(partial)]
impl<T: Persist> Saveable for T {}

#[cfg(partial)]
impl Persist for dyn crate::estimators::Estimator {
    fn save(&self, _: &mut Vec<u64>) {
        unreachable!("this module saves no stream")
    }

    fn load(&mut self, _: &mut &[u64]) -> Option<()> {
        None
    }
}

/// Loads a value that needs no model to be made.
pub(crate) fn take<T: Persist + Default>(words: &mut &[u64]) -> Option<T> {
    let mut value = T::default();
    value.load(words).map(|()| value)
}

/// Loads the length of a list, which cannot exceed the words that are left.
pub(crate) fn take_length(words: &mut &[u64]) -> Option<usize> {
    take(words).filter(|&length| length <= words.len())
}

macro_rules! one_word {
    ($($type:ty: $to_word:expr, $from_word:expr;)*) => {$(
        impl Persist for $type {
            fn save(&self, words: &mut Vec<u64>) {
                words.push($to_word(*self));
            }

            fn load(&mut self, words: &mut &[u64]) -> Option<()> {
                *self = $from_word(*words.split_off_first()?)?;
                Some(())
            }
        }
    )*};
}

one_word! {
    u64: u64::from, Some;
    f64: f64::to_bits, |word| Some(f64::from_bits(word));
    bool: u64::from, |word| Some(word != 0);
    usize: |count| count as u64, |word| usize::try_from(word).ok();
}

impl Persist for u128 {
    fn save(&self, words: &mut Vec<u64>) {
        words.extend([*self as u64, (*self >> 64) as u64]);
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        let [low, high]: [u64; 2] = take(words)?;
        *self = Self::from(high) << 64 | Self::from(low);
        Some(())
    }
}

/// A list whose length the model fixes.
impl<T: Persist> Persist for [T] {
    fn save(&self, words: &mut Vec<u64>) {
        self.iter().for_each(|item| item.save(words));
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        self.iter_mut().try_for_each(|item| item.load(words))
    }
}

/// Types that are saved as the slice that they hold.
macro_rules! as_slice {
    ($([$($generics:tt)*] $type:ty;)*) => {$(
        impl<$($generics)*> Persist for $type {
            fn save(&self, words: &mut Vec<u64>) {
                self[..].save(words);
            }

            fn load(&mut self, words: &mut &[u64]) -> Option<()> {
                self[..].load(words)
            }
        }
    )*};
}

as_slice! {
    [T: Persist, const N: usize] [T; N];
    [T: Persist] Box<[T]>;
}

/// Lists that grow and shrink.
macro_rules! growing {
    ($($list:ident),*) => {$(
        impl<T: Persist + Default> Persist for $list<T> {
            fn save(&self, words: &mut Vec<u64>) {
                self.len().save(words);
                self.iter().for_each(|item| item.save(words));
            }

            fn load(&mut self, words: &mut &[u64]) -> Option<()> {
                self.resize_with(take_length(words)?, T::default);
                self.iter_mut().try_for_each(|item| item.load(words))
            }
        }
    )*};
}

growing!(Vec, VecDeque);

impl<T: Persist + Default> Persist for Option<T> {
    fn save(&self, words: &mut Vec<u64>) {
        self.is_some().save(words);
        self.iter().for_each(|value| value.save(words));
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        *self = if take(words)? { Some(take(words)?) } else { None };
        Some(())
    }
}

impl<A: Persist, B: Persist> Persist for (A, B) {
    fn save(&self, words: &mut Vec<u64>) {
        self.0.save(words);
        self.1.save(words);
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        self.0.load(words)?;
        self.1.load(words)
    }
}

impl Persist for Matrix {
    fn save(&self, words: &mut Vec<u64>) {
        self.shape().save(words);
        self.as_slice().save(words);
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        let (rows, columns): (usize, usize) = take(words)?;
        rows.checked_mul(columns).filter(|&size| size <= words.len())?;
        *self = Self::zeros(rows, columns);
        self.as_mut_slice().load(words)
    }
}

impl Persist for Vector {
    fn save(&self, words: &mut Vec<u64>) {
        self.len().save(words);
        self.as_slice().save(words);
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        *self = Self::from_vec(take(words)?);
        Some(())
    }
}

impl Persist for String {
    fn save(&self, words: &mut Vec<u64>) {
        self.len().save(words);
        let pack = |bytes: &[u8]| bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte));
        words.extend(self.as_bytes().chunks(8).map(pack));
    }

    fn load(&mut self, words: &mut &[u64]) -> Option<()> {
        let length: usize = take(words)?;
        let bytes = words.split_off(..length.div_ceil(8))?.iter().flat_map(|word| word.to_le_bytes());
        *self = Self::from_utf8(bytes.take(length).collect()).ok()?;
        Some(())
    }
}

/// Warnings are saved with their words, as they name rows and values that are gone.
pub(crate) fn save_warnings(warnings: &[Warning], words: &mut Vec<u64>) {
    warnings.len().save(words);
    for Warning { code, step, text } in warnings {
        ([code.to_string(), text.en.clone(), text.zh.clone()], *step).save(words);
    }
}

pub(crate) fn take_warnings(words: &mut &[u64]) -> Option<Vec<Warning>> {
    let take_one = |words: &mut &[u64]| {
        let ([code, en, zh], step): ([String; 3], _) = take(words)?;
        Some(Warning::new(crate::message::lasting(&code)?, step, Text { en, zh }))
    };
    (0..take_length(words)?).map(|_| take_one(words)).collect()
}
