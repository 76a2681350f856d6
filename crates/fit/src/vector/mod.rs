//! The directions in which vectors vary.

mod covariance;
mod eigen;
mod principal_components;
mod products;

pub use covariance::{Covariance, SlotCovariance};
pub use principal_components::PrincipalComponents;
