//! Unbounded integers. Those that fit a machine word need no allocation.

use crate::limits::{INTEGER_BITS, Limit, charge, exceed};
use crate::{Bottom, Kind, Lifted, Printer, Show};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive};
use std::borrow::{Borrow, Cow};
use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};
use std::rc::Rc;

/// An integer of any size up to [`INTEGER_BITS`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Int(Size);

/// A number that fits `Small` is never `Big`, so the derived equality is right.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Size {
    Small(i64),
    Big(Rc<BigInt>),
}

/// The integer with this value.
#[inline(always)]
pub const fn int(value: i64) -> Int {
    Int(Size::Small(value))
}

impl Int {
    /// The value, if it fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        if let Size::Small(value) = self.0 { Some(value) } else { None }
    }

    /// The value, if it can be an index.
    pub fn to_usize(&self) -> Option<usize> {
        self.to_i64()?.try_into().ok()
    }

    /// The nearest float, which may be infinite.
    pub(super) fn to_f64(&self) -> f64 {
        self.big().to_f64().unwrap_or(f64::INFINITY)
    }

    /// The absolute value.
    pub fn abs(&self) -> Int {
        if *self < 0 { -self } else { self.clone() }
    }

    /// The quotient, rounded towards zero. It is ⊥ for a zero divisor.
    #[inline]
    pub fn quotient(&self, divisor: impl Borrow<Int>) -> Lifted<Int> {
        Ok(self.combine(nonzero(divisor.borrow())?, i64::checked_div, |a, b| a / b, true))
    }

    /// The remainder, which has the sign of the dividend. It is ⊥ for a zero divisor.
    #[inline]
    pub fn remainder(&self, divisor: impl Borrow<Int>) -> Lifted<Int> {
        Ok(self.combine(nonzero(divisor.borrow())?, i64::checked_rem, |a, b| a % b, true))
    }

    /// The greatest common divisor, which is never negative.
    pub fn gcd(&self, other: impl Borrow<Int>) -> Int {
        self.combine(
            other.borrow(),
            |a, b| a.unsigned_abs().gcd(&b.unsigned_abs()).try_into().ok(),
            BigInt::gcd,
            true,
        )
    }

    /// The power. It is ⊥ for a negative exponent.
    pub fn pow(&self, exponent: impl Borrow<Int>) -> Lifted<Int> {
        let exponent = exponent.borrow().big();
        if exponent.is_negative() {
            return Err(Bottom::new("the exponent is negative"));
        }
        Ok((0..exponent.bits()).rev().fold(int(1), |power, bit| {
            if exponent.bit(bit) { &power * &power * self } else { &power * &power }
        }))
    }

    fn big(&self) -> Cow<'_, BigInt> {
        match &self.0 {
            Size::Small(value) => Cow::Owned(BigInt::from(*value)),
            Size::Big(value) => Cow::Borrowed(value),
        }
    }

    fn of_big(value: BigInt) -> Int {
        if value.bits() > INTEGER_BITS {
            exceed(Limit::Integer);
        }
        value.to_i64().map_or_else(|| Int(Size::Big(Rc::new(value))), int)
    }

    #[inline(always)]
    fn combine(
        &self,
        other: &Int,
        small: impl Fn(i64, i64) -> Option<i64>,
        big: fn(&BigInt, &BigInt) -> BigInt,
        quadratic: bool,
    ) -> Int {
        if let (Size::Small(a), Size::Small(b)) = (&self.0, &other.0)
            && let Some(result) = small(*a, *b)
        {
            return int(result);
        }
        self.combine_big(other, big, quadratic)
    }

    #[cold]
    fn combine_big(
        &self,
        other: &Int,
        operation: fn(&BigInt, &BigInt) -> BigInt,
        quadratic: bool,
    ) -> Int {
        let (a, b) = (self.big(), other.big());
        let (m, n) = (a.bits() / 64, b.bits() / 64);
        charge((m + n) / 8 + if quadratic { m * n / 1024 } else { 0 });
        Int::of_big(operation(&a, &b))
    }
}

#[inline]
fn nonzero(divisor: &Int) -> Lifted<&Int> {
    if *divisor == 0 { Err(Bottom::new("division by zero")) } else { Ok(divisor) }
}

macro_rules! operator {
    ($trait:ident $method:ident $checked:ident $quadratic:literal) => {
        operator!($trait $method $checked $quadratic: Int, Int; Int, &Int; &Int, Int; &Int, &Int);
        impl $trait<i64> for &Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: i64) -> Int {
                self.$method(int(other))
            }
        }
        impl $trait<i64> for Int {
            type Output = Int;
            #[inline]
            fn $method(self, other: i64) -> Int {
                self.$method(int(other))
            }
        }
    };
    ($trait:ident $method:ident $checked:ident $quadratic:literal: $($left:ty, $right:ty);*) => {$(
        impl $trait<$right> for $left {
            type Output = Int;
            #[inline]
            fn $method(self, other: $right) -> Int {
                self.combine(other.borrow(), i64::$checked, |a, b| a.$method(b), $quadratic)
            }
        }
    )*};
}
operator!(Add add checked_add false);
operator!(Sub sub checked_sub false);
operator!(Mul mul checked_mul true);

impl Neg for &Int {
    type Output = Int;

    fn neg(self) -> Int {
        int(0) - self
    }
}

impl Neg for Int {
    type Output = Int;

    fn neg(self) -> Int {
        -&self
    }
}

impl Ord for Int {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Size::Small(a), Size::Small(b)) => a.cmp(b),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Int {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

macro_rules! compare_with_machine {
    ($($ty:ty),*) => {$(
        impl PartialEq<i64> for $ty {
            #[inline]
            fn eq(&self, other: &i64) -> bool {
                self.to_i64() == Some(*other)
            }
        }
        impl PartialOrd<i64> for $ty {
            #[inline]
            fn partial_cmp(&self, other: &i64) -> Option<Ordering> {
                Some(Int::cmp(self, &int(*other)))
            }
        }
    )*};
}
compare_with_machine!(Int, &Int);

macro_rules! from_machine {
    ($($ty:ty),*) => {$(
        impl From<$ty> for Int {
            #[inline]
            fn from(value: $ty) -> Int {
                i64::try_from(value).map_or_else(|_| Int::of_big(value.into()), int)
            }
        }
    )*};
}
from_machine!(i32, i64, u32, u64, usize);

impl Default for Int {
    fn default() -> Self {
        int(0)
    }
}

impl<T: Borrow<Int>> std::iter::Sum<T> for Int {
    fn sum<I: Iterator<Item = T>>(items: I) -> Int {
        items.fold(int(0), |sum, item| sum + item.borrow())
    }
}

/// Reads decimal digits, with an optional sign.
impl std::str::FromStr for Int {
    type Err = num_bigint::ParseBigIntError;

    fn from_str(digits: &str) -> Result<Int, Self::Err> {
        // Reading is quadratic, so refuse by length first. A digit is worth more than three bits.
        if digits.trim_start_matches(['-', '+', '0']).len() as u64 * 3 > INTEGER_BITS {
            exceed(Limit::Integer);
        }
        digits.parse().map(int).or_else(|_| digits.parse().map(Int::of_big))
    }
}

impl Show for Int {
    fn __names(&self, names: &mut crate::syntax::binding::Names) {
        names.takes(|| crate::syntax::Tree::Int(self.clone()));
    }

    fn show(&self, out: &mut Printer) {
        let digits = match &self.0 {
            Size::Small(value) => value.to_string(),
            Size::Big(value) if value.bits() / 4 > out.room() as u64 => {
                format!("⟨{} bits⟩", value.bits())
            }
            Size::Big(value) => value.to_string(),
        };
        out.push(Kind::Number, &digits);
    }
}

crate::display_by_show!([] Int);
