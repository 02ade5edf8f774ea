//! Real numbers, as finite 64-bit floats.

use crate::limits::{Limit, exceed};
use crate::{Bottom, Int, Kind, Lifted, Printer, Show};
use std::borrow::Borrow;
use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

/// A finite 64-bit float, with one zero. A result that is too large ends the evaluation, as a limit does.
#[derive(Clone, Default, PartialEq)]
pub struct Real(f64);

impl Real {
    /// The value.
    pub fn to_f64(&self) -> f64 {
        self.0
    }

    /// The absolute value.
    pub fn abs(&self) -> Real {
        Real(self.0.abs())
    }

    /// The quotient. It is ⊥ for a zero divisor.
    pub fn quotient(&self, divisor: impl Borrow<Real>) -> Lifted<Real> {
        match divisor.borrow().0 {
            0.0 => Err(Bottom::new("division by zero")),
            divisor => Ok(Real::from(self.0 / divisor)),
        }
    }
}

impl From<f64> for Real {
    fn from(value: f64) -> Real {
        // Adding zero turns -0.0 into 0.0, so that equal numbers hash and print alike.
        if value.is_finite() { Real(value + 0.0) } else { exceed(Limit::Real) }
    }
}

/// The nearest real.
impl From<&Int> for Real {
    fn from(value: &Int) -> Real {
        Real::from(value.to_f64())
    }
}

impl From<Int> for Real {
    fn from(value: Int) -> Real {
        Real::from(&value)
    }
}

macro_rules! operator {
    ($trait:ident $method:ident) => {
        operator!($trait $method: Real, Real; Real, &Real; &Real, Real; &Real, &Real);
    };
    ($trait:ident $method:ident: $($left:ty, $right:ty);*) => {$(
        impl $trait<$right> for $left {
            type Output = Real;
            fn $method(self, other: $right) -> Real {
                Real::from(self.0.$method(other.0))
            }
        }
    )*};
}
operator!(Add add);
operator!(Sub sub);
operator!(Mul mul);

impl Neg for &Real {
    type Output = Real;

    fn neg(self) -> Real {
        Real::from(-self.0)
    }
}

impl Neg for Real {
    type Output = Real;

    fn neg(self) -> Real {
        -&self
    }
}

impl Eq for Real {}

impl Ord for Real {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Real {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl std::hash::Hash for Real {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.to_bits());
    }
}

/// The fewest digits that read back the same, always with a point or an exponent.
impl Show for Real {
    fn show(&self, out: &mut Printer) {
        out.push(Kind::Number, &format!("{:?}", self.0));
    }
}

crate::display_by_show!([] Real);
