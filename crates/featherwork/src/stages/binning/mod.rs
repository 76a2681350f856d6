mod binarizer;
mod bucketizer;
mod quantile_discretizer;

super::register! {
    binarizer::Binarizer,
    bucketizer::Bucketizer,
    quantile_discretizer::QuantileDiscretizer -> Bucketizer,
}
