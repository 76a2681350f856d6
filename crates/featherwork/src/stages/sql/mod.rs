mod sql_transformer;

crate::contract::register! {
    sql_transformer::SQLTransformer,
}
