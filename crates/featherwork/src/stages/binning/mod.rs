mod binarizer;
mod bucketizer;
mod quantile_discretizer;

crate::contract::register! {
    binarizer::Binarizer,
    bucketizer::Bucketizer,
    quantile_discretizer::QuantileDiscretizer -> Bucketizer,
}
