mod sql_transformer;

super::register! {
    sql_transformer::SQLTransformer,
}
