mod als;

pub use als::ColdStartStrategy;

super::register! {
    als::ALSModel of ALS,
}
