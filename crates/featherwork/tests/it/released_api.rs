//! Every public path of the released API, so that moving code cannot break one unseen.
//!
//! The compiler does the checking. Add to the list at a release, and never take from it.

#![allow(unused_imports, reason = "a path is named by importing it")]

use std::sync::Arc;

use arrow_array::types::Float64Type;
use arrow_array::{Float64Array, RecordBatch};
use arrow_schema::Fields;
use featherwork::{HandleInvalid, Result, Table, fit};

fn any<T>() -> T {
    unreachable!("the calls are compiled, and never made")
}

/// Names methods. A generic one is called, with arguments of the types in its parentheses.
macro_rules! methods {
    ($type:ty: $($name:ident $(::<$generic:ty>)? $(($($argument:ty),*))?),*) => {
        $(let _ = || <$type>::$name $(::<$generic>)? $(($(any::<$argument>()),*))?;)*
    };
}

macro_rules! fields {
    ($type:ty: $($name:ident),*) => {
        $(let _ = |value: &$type| _ = &value.$name;)*
    };
}

#[test]
#[rustfmt::skip]
fn every_released_path_is_still_there() {
    {
        use featherwork::evaluation::{MetricName, MulticlassClassificationEvaluator, random_split};
        { use MetricName::{
            F1, Accuracy, HammingLoss, WeightedPrecision, WeightedRecall, WeightedTruePositiveRate,
            WeightedFalsePositiveRate, WeightedFMeasure, PrecisionByLabel, RecallByLabel,
            TruePositiveRateByLabel, FalsePositiveRateByLabel, FMeasureByLabel
        }; }
        methods!(MulticlassClassificationEvaluator:
            new, prediction_col, with_prediction_col(_, String), label_col,
            with_label_col(_, String), weight_col, with_weight_col(_, String), metric_name,
            with_metric_name(_, MetricName), metric_label, with_metric_label(_, f64), beta,
            with_beta(_, f64), from_parameters, parameter_infos, evaluate(_, &Table)
        );
    }
    {
        use featherwork::stages::{
            Binarizer, BucketedRandomProjectionLSH, BucketedRandomProjectionLSHModel, Bucketizer,
            ChiSqSelector, ChiSqSelectorModel, CountVectorizer, CountVectorizerModel, DCT,
            DecisionTreeClassificationModel, DecisionTreeClassifier, ElementwiseProduct,
            FeatureHasher, HandleWrongSize, HashingTF, IDF, IDFModel, Impurity, ImputeStrategy,
            Imputer, ImputerModel, IndexToString, Interaction, LabelOrder, MaxAbsScaler,
            MaxAbsScalerModel, MinHashLSH, MinHashLSHModel, MinMaxScaler, MinMaxScalerModel, NGram,
            Normalizer, OneHotEncoder, OneHotEncoderModel, PCA, PCAModel, PolynomialExpansion,
            QuantileDiscretizer, RFormula, RFormulaModel, RegexTokenizer, RobustScaler,
            RobustScalerModel, SQLTransformer, SelectionMode, StandardScaler, StandardScalerModel,
            StopWordsRemover, StringIndexer, StringIndexerModel, TargetEncoder, TargetEncoderModel,
            TargetType, Tokenizer, UnivariateFeatureSelector, UnivariateFeatureSelectorModel,
            VariableType, VarianceThresholdSelector, VarianceThresholdSelectorModel,
            VectorAssembler, VectorIndexer, VectorIndexerModel, VectorSizeHint, VectorSlicer,
            Word2Vec, Word2VecModel
        };
        methods!(Binarizer:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            input_cols, with_input_cols(_, Vec<String>), output_cols,
            with_output_cols(_, Vec<String>), threshold, with_threshold(_, f64), thresholds,
            with_thresholds(_, Vec<f64>), transform
        );
        methods!(BucketedRandomProjectionLSH:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            bucket_length, with_bucket_length(_, f64), num_hash_tables,
            with_num_hash_tables(_, usize), seed, with_seed(_, i64), fit(_, &Table)
        );
        methods!(BucketedRandomProjectionLSHModel:
            functions, approx_nearest_neighbors, approx_similarity_join, transform, parameters
        );
        methods!(Bucketizer:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            input_cols, with_input_cols(_, Vec<String>), output_cols,
            with_output_cols(_, Vec<String>), splits, with_splits(_, Vec<f64>), splits_array,
            with_splits_array(_, Vec<Vec<f64>>), handle_invalid,
            with_handle_invalid(_, HandleInvalid), transform
        );
        methods!(ChiSqSelector:
            new, features_col, with_features_col(_, String), label_col, with_label_col(_, String),
            output_col, with_output_col(_, String), selector_type,
            with_selector_type(_, SelectionMode), num_top_features,
            with_num_top_features(_, usize), percentile, with_percentile(_, f64), fpr,
            with_fpr(_, f64), fdr, with_fdr(_, f64), fwe, with_fwe(_, f64), fit(_, &Table)
        );
        methods!(ChiSqSelectorModel: selected_features, scores, p_values, transform, parameters);
        methods!(CountVectorizer:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            vocab_size, with_vocab_size(_, usize), min_df, with_min_df(_, f64), max_df,
            with_max_df(_, f64), min_tf, with_min_tf(_, f64), binary, with_binary(_, bool),
            fit(_, &Table)
        );
        methods!(CountVectorizerModel:
            from_vocabulary(_, Vec<String>), vocabulary, transform, parameters
        );
        methods!(DCT:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            inverse, with_inverse(_, bool), undo, transform
        );
        methods!(DecisionTreeClassificationModel:
            tree, labels, to_debug_string, transform, parameters
        );
        methods!(DecisionTreeClassifier:
            new, features_col, with_features_col(_, String), label_col, with_label_col(_, String),
            weight_col, with_weight_col(_, String), prediction_col, with_prediction_col(_, String),
            probability_col, with_probability_col(_, String), raw_prediction_col,
            with_raw_prediction_col(_, String), leaf_col, with_leaf_col(_, String), impurity,
            with_impurity(_, Impurity), max_depth, with_max_depth(_, usize), max_bins,
            with_max_bins(_, usize), min_instances_per_node, with_min_instances_per_node(_, usize),
            min_weight_fraction_per_node, with_min_weight_fraction_per_node(_, f64), min_info_gain,
            with_min_info_gain(_, f64), prune_tree, with_prune_tree(_, bool), thresholds,
            with_thresholds(_, Vec<f64>), max_memory_in_mb, with_max_memory_in_mb(_, usize), seed,
            with_seed(_, i64), cache_node_ids, with_cache_node_ids(_, bool), checkpoint_interval,
            with_checkpoint_interval(_, i64), fit(_, &Table)
        );
        methods!(ElementwiseProduct:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            scaling_vec, with_scaling_vec(_, Vec<f64>), transform
        );
        methods!(FeatureHasher:
            new, input_cols, with_input_cols(_, Vec<String>), output_col,
            with_output_col(_, String), num_features, with_num_features(_, usize),
            categorical_cols, with_categorical_cols(_, Vec<String>), transform
        );
        { use HandleWrongSize::{Error, Skip, Optimistic}; }
        methods!(HashingTF:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            num_features, with_num_features(_, usize), binary, with_binary(_, bool), legacy_hash,
            with_legacy_hash(_, bool), index_of, transform
        );
        methods!(IDF:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            min_doc_freq, with_min_doc_freq(_, usize), fit(_, &Table)
        );
        methods!(IDFModel: idf, doc_freq, num_docs, transform, parameters);
        { use ImputeStrategy::{Mean, Median, Mode}; }
        methods!(Imputer:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            input_cols, with_input_cols(_, Vec<String>), output_cols,
            with_output_cols(_, Vec<String>), strategy, with_strategy(_, ImputeStrategy),
            missing_value, with_missing_value(_, f64), relative_error, with_relative_error(_, f64),
            fit(_, &Table)
        );
        methods!(ImputerModel: surrogates, transform, parameters);
        methods!(IndexToString:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            labels, with_labels(_, Vec<String>), transform
        );
        methods!(Interaction:
            new, input_cols, with_input_cols(_, Vec<String>), output_col,
            with_output_col(_, String), transform
        );
        methods!(MaxAbsScaler:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            fit(_, &Table)
        );
        methods!(MaxAbsScalerModel: max_abs, inverse, transform, parameters);
        methods!(MinHashLSH:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            num_hash_tables, with_num_hash_tables(_, usize), seed, with_seed(_, i64),
            fit(_, &Table)
        );
        methods!(MinHashLSHModel:
            functions, approx_nearest_neighbors, approx_similarity_join, transform, parameters
        );
        methods!(MinMaxScaler:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String), min,
            with_min(_, f64), max, with_max(_, f64), fit(_, &Table)
        );
        methods!(MinMaxScalerModel: original_min, original_max, inverse, transform, parameters);
        methods!(NGram:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String), n,
            with_n(_, usize), transform
        );
        methods!(Normalizer:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String), p,
            with_p(_, f64), transform
        );
        methods!(OneHotEncoder:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            input_cols, with_input_cols(_, Vec<String>), output_cols,
            with_output_cols(_, Vec<String>), drop_last, with_drop_last(_, bool), handle_invalid,
            with_handle_invalid(_, HandleInvalid), fit(_, &Table)
        );
        methods!(OneHotEncoderModel: category_sizes, transform, parameters);
        methods!(PCA:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String), k,
            with_k(_, usize), fit(_, &Table)
        );
        methods!(PCAModel: pc, explained_variance, mean, inverse, transform, parameters);
        methods!(PolynomialExpansion:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            degree, with_degree(_, usize), transform
        );
        methods!(QuantileDiscretizer:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            input_cols, with_input_cols(_, Vec<String>), output_cols,
            with_output_cols(_, Vec<String>), num_buckets, with_num_buckets(_, usize),
            num_buckets_array, with_num_buckets_array(_, Vec<usize>), relative_error,
            with_relative_error(_, f64), handle_invalid, with_handle_invalid(_, HandleInvalid),
            fit(_, &Table)
        );
        methods!(RFormula:
            new, formula, with_formula(_, String), features_col, with_features_col(_, String),
            label_col, with_label_col(_, String), force_index_label,
            with_force_index_label(_, bool), handle_invalid, with_handle_invalid(_, HandleInvalid),
            string_indexer_order_type, with_string_indexer_order_type(_, LabelOrder),
            fit(_, &Table)
        );
        methods!(RFormulaModel: terms, has_intercept, labels, transform, parameters);
        methods!(RegexTokenizer:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            pattern, with_pattern(_, String), gaps, with_gaps(_, bool), min_token_length,
            with_min_token_length(_, usize), to_lowercase, with_to_lowercase(_, bool), transform
        );
        methods!(RobustScaler:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            lower, with_lower(_, f64), upper, with_upper(_, f64), with_centering,
            with_with_centering(_, bool), with_scaling, with_with_scaling(_, bool), relative_error,
            with_relative_error(_, f64), fit(_, &Table)
        );
        methods!(RobustScalerModel: median, range, inverse, transform, parameters);
        methods!(SQLTransformer: new, statement, with_statement(_, String), transform);
        methods!(StandardScaler:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            with_mean, with_with_mean(_, bool), with_std, with_with_std(_, bool), fit(_, &Table)
        );
        methods!(StandardScalerModel: mean, std, inverse, transform, parameters);
        methods!(StopWordsRemover:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            input_cols, with_input_cols(_, Vec<String>), output_cols,
            with_output_cols(_, Vec<String>), stop_words, with_stop_words(_, Vec<String>),
            language, with_language(_, String), case_sensitive, with_case_sensitive(_, bool),
            locale, with_locale(_, String), words, transform
        );
        methods!(StringIndexer:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            input_cols, with_input_cols(_, Vec<String>), output_cols,
            with_output_cols(_, Vec<String>), handle_invalid,
            with_handle_invalid(_, HandleInvalid), string_order_type,
            with_string_order_type(_, LabelOrder), fit(_, &Table)
        );
        methods!(StringIndexerModel:
            from_labels(_, Vec<Vec<String>>), labels, labels_array, transform, parameters
        );
        methods!(TargetEncoder:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            input_cols, with_input_cols(_, Vec<String>), output_cols,
            with_output_cols(_, Vec<String>), label_col, with_label_col(_, String), target_type,
            with_target_type(_, TargetType), smoothing, with_smoothing(_, f64), handle_invalid,
            with_handle_invalid(_, HandleInvalid), fit(_, &Table)
        );
        methods!(TargetEncoderModel: encodings, unseen_encodings, transform, parameters);
        { use TargetType::{Binary, Continuous}; }
        methods!(Tokenizer:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            transform
        );
        methods!(UnivariateFeatureSelector:
            new, features_col, with_features_col(_, String), label_col, with_label_col(_, String),
            output_col, with_output_col(_, String), feature_type,
            with_feature_type(_, VariableType), label_type, with_label_type(_, VariableType),
            selection_mode, with_selection_mode(_, SelectionMode), selection_threshold,
            with_selection_threshold(_, f64), fit(_, &Table)
        );
        methods!(UnivariateFeatureSelectorModel:
            selected_features, scores, p_values, transform, parameters
        );
        { use VariableType::{Categorical, Continuous}; }
        methods!(VarianceThresholdSelector:
            new, features_col, with_features_col(_, String), output_col,
            with_output_col(_, String), variance_threshold, with_variance_threshold(_, f64),
            fit(_, &Table)
        );
        methods!(VarianceThresholdSelectorModel: selected_features, scores, transform, parameters);
        methods!(VectorAssembler:
            new, input_cols, with_input_cols(_, Vec<String>), output_col,
            with_output_col(_, String), handle_invalid, with_handle_invalid(_, HandleInvalid),
            transform
        );
        methods!(VectorIndexer:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            max_categories, with_max_categories(_, usize), handle_invalid,
            with_handle_invalid(_, HandleInvalid), fit(_, &Table)
        );
        methods!(VectorIndexerModel: category_maps, transform, parameters);
        methods!(VectorSizeHint:
            new, input_col, with_input_col(_, String), size, with_size(_, usize), handle_invalid,
            with_handle_invalid(_, HandleWrongSize), transform
        );
        methods!(VectorSlicer:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            indices, with_indices(_, Vec<usize>), names, with_names(_, Vec<String>), transform
        );
        methods!(Word2Vec:
            new, input_col, with_input_col(_, String), output_col, with_output_col(_, String),
            vector_size, with_vector_size(_, usize), window_size, with_window_size(_, usize),
            min_count, with_min_count(_, usize), max_sentence_length,
            with_max_sentence_length(_, usize), max_iter, with_max_iter(_, usize), step_size,
            with_step_size(_, f64), num_partitions, with_num_partitions(_, usize), seed,
            with_seed(_, i64), fit(_, &Table)
        );
        methods!(Word2VecModel: vectors, find_synonyms, transform, parameters);
    }
    {
        use featherwork::{
            Batches, Error, ErrorKind, FitState, Fitter, HandleInvalid, IntoParameter, Learned,
            ParameterInfo, ParameterType, Pipeline, PipelineModel, Plan, Result, SlotNames, Source,
            Stage, StageType, Table, Vectors, fit, io, kernels, metadata
        };
        methods!(FitState: update, update_all(_, Vec<Result<RecordBatch>>), merge, into_bytes);
        methods!(Fitter: new(_, &Table), is_finished, columns, state, read_state, advance, finish);
        { use Learned::{Integer, Number, Text, Numbers, List, Map, Matrix, Table}; }
        fields!(ParameterInfo: name, value_type, default, doc);
        { use ParameterType::{Boolean, Integer, Number, Text, Choice, List}; }
        methods!(Pipeline:
            new, with_stage(_, Stage), stages, from_json, from_spec, to_spec, check,
            fit(_, &Table), fit_until(_, &Table, _), fit_stream(_, _, Vec<Result<RecordBatch>>),
            fit_stream_until(_, _, Vec<Result<RecordBatch>>, _), to_bytes, from_bytes,
            load(String), load_leading(String)
        );
        methods!(PipelineModel:
            try_new(Vec<Stage>), with_input_schema, stages, input_schema, check_partitionable,
            transform, transform_all(_, &Table), plan, plan_for(_, &Table),
            plan_for_stream(_, _, Vec<Result<RecordBatch>>), slot_names, to_bytes, from_bytes,
            save(_, String), load(String), load_leading(String), export_spark(_, String)
        );
        methods!(Plan:
            input_schema, output_schema, select(_, Vec<String>), slot_names, stage_outputs,
            assembled_columns, keeps_rows, transform, stream(_, Vec<Result<RecordBatch>>)
        );
        methods!(SlotNames: len, is_empty, get, iter);
        methods!(Table: schema, scan);
        methods!(Stage:
            from_spec, to_spec, name, stage_type, is_fitted, downcast_ref::<()>, parameters,
            with_parameters, learned, check, fit(_, &Table), transform, inverse
        );
        methods!(StageType: all, named, name, model, estimator, doc, parameters);
        methods!(Table: new(_, Arc<[RecordBatch]>), num_rows, batches);
    }
    {
        use featherwork::io::{
            AtomicFile, Cells, Dataset, DecimalMark, Error, ErrorKind, Format, MAX_LINE_BYTES,
            ReadOptions, Result, VectorLayout, WriteOptions, WriteSummary, Writer, read_text
        };
        methods!(AtomicFile: create(String), commit, remove_temporary_files);
        methods!(Cells: try_new, is_null, write);
        methods!(Dataset:
            open(String, _), schema, format, row_count, warnings, why_text, scan, read_all
        );
        { use DecimalMark::{Point, Comma}; }
        { use Format::{Parquet, Ipc, Csv, Tsv, JsonLines, Libsvm}; }
        methods!(Format: from_name, from_path(String), name, is_text);
        methods!(ReadOptions:
            with_format, with_encoding(_, String), with_delimiter, with_decimal,
            with_nulls(_, Vec<String>), with_header, with_skip_rows, with_skip_after_header,
            with_totals_kept, with_num_features, with_zero_based, with_types(_, Fields),
            with_preferred_types(_, Fields)
        );
        methods!(WriteOptions:
            with_format, with_vectors, with_compressed_columns(_, Vec<String>), with_formula_guard,
            lay_out
        );
        methods!(WriteSummary: rows, guarded_cells);
        methods!(Writer: create(String, _, _), write, finish);
    }
    {
        use featherwork::fit::binning::{Quantiles};
        methods!(Quantiles: new, with_missing, with_budget, sharing_budget);
    }
    {
        use featherwork::fit::categorical::{
            CategoryCount, DistinctValues, LabelCounts, LabelOrder, TargetSum, TargetSums
        };
        methods!(CategoryCount: new);
        methods!(DistinctValues: new);
        methods!(LabelCounts: new);
        { use LabelOrder::{FrequencyDesc, FrequencyAsc, AlphabetDesc, AlphabetAsc}; }
        fields!(TargetSum: category, rows, sum);
        methods!(TargetSums: continuous, binary);
    }
    {
        use featherwork::fit::scaling::{Extremes, Mean, Mode, Moments, SlotExtremes, SlotMoments};
        methods!(Extremes: new);
        methods!(Mean: new);
        methods!(Mode: new);
        methods!(Moments: new);
        fields!(SlotExtremes: min, max);
        fields!(SlotMoments: rows, mean, variance);
    }
    {
        use featherwork::fit::selection::{Anova, ChiSquared, FValue, SelectionMode, SlotScores};
        methods!(Anova: new);
        methods!(ChiSquared: new);
        methods!(FValue: new);
        { use SelectionMode::{NumTopFeatures, Percentile, Fpr, Fdr, Fwe}; }
        fields!(SlotScores: scores, p_values);
        methods!(SlotScores: select);
    }
    {
        use featherwork::fit::text::{
            DocumentFrequencies, FrequentTerms, InverseFrequencies, TermCounts, Word2VecSettings,
            Word2VecTraining
        };
        methods!(DocumentFrequencies: new);
        fields!(FrequentTerms: vocabulary, counts);
        fields!(InverseFrequencies: weights, frequencies, documents);
        methods!(TermCounts: new, with_min_count, with_document_range);
        fields!(Word2VecSettings:
            vector_size, window_size, min_count, max_sentence_length, passes, step_size, seed,
            threads
        );
        methods!(Word2VecTraining: new);
    }
    {
        use featherwork::fit::tree::{Confusion, Impurity, Metric, TreeOptions, TreeTrainer};
        methods!(Confusion: new, of_class, weighted, classes);
        { use Impurity::{Gini, Entropy}; }
        { use Metric::{Precision, Recall, FalsePositiveRate, FMeasure}; }
        fields!(TreeOptions:
            num_features, categorical, num_classes, weighted, impurity, max_depth, max_bins,
            min_rows, min_weight_fraction, min_gain, prune, memory
        );
        methods!(TreeOptions: new);
        methods!(TreeTrainer: new);
    }
    {
        use featherwork::fit::vector::{Covariance, PrincipalComponents, SlotCovariance};
        methods!(Covariance: new);
        fields!(PrincipalComponents: projection, explained_variance);
        fields!(SlotCovariance: rows, mean, matrix);
        methods!(SlotCovariance: principal_components);
    }
    {
        use featherwork::fit::{
            Accumulator, Merging, PerColumn, Progress, StateReader, StateWriter, accumulate
        };
        methods!(fit::scaling::Mean:
            update, fork, merge, write_state, read_state, finish, merging, may_ask_again, export,
            import
        );
        { use Merging::{Exact, Lanes}; }
        methods!(Merging: rounding, and);
        methods!(PerColumn<fit::scaling::Mean>: new(Vec<fit::scaling::Mean>));
        { use Progress::{Done, Again}; }
        methods!(StateReader:
            try_new, damaged, primitives::<Float64Type>, doubles, counts, strings, finish
        );
        methods!(StateWriter:
            array(_, Float64Array), doubles(_, Vec<f64>), counts(_, Vec<u64>),
            strings(_, Vec<&str>), finish
        );
    }
    {
        use featherwork::kernels::binning::{Splits, binarize, binarize_vectors, bucketize};
        methods!(Splits: try_new(Vec<f64>), bounds, bucket_count);
    }
    {
        use featherwork::kernels::categorical::{
            CategoryMaps, LabelIndex, OneHot, TargetEncoding, encode_targets, index_labels,
            index_to_string, index_vectors, one_hot
        };
        methods!(CategoryMaps: try_new(_, Vec<(usize, Vec<f64>)>), size, iter);
        methods!(LabelIndex: new(Vec<String>));
        methods!(OneHot: new, with_drop_last, with_keep_invalid, size);
        methods!(TargetEncoding: new(Vec<(Option<u32>, f64)>), with_unseen);
    }
    {
        use featherwork::kernels::lsh::{
            Distance, Hashed, MinHash, Pair, RandomProjection, min_hash, nearest_neighbors,
            projection_hash, similarity_join
        };
        { use Distance::{Euclidean, Jaccard}; }
        methods!(Hashed: try_new);
        methods!(MinHash: from_seed, try_new, coefficients);
        fields!(Pair: left, right, distance);
        methods!(RandomProjection: from_seed, try_new, directions);
    }
    {
        use featherwork::kernels::scaling::{Scaling, impute, normalize, scale};
        methods!(Scaling: new, with_centres, with_offsets, size, keeps_zeros);
    }
    {
        use featherwork::kernels::selection::{SlotSelection, select_slots};
        methods!(SlotSelection: try_new, slots);
    }
    {
        use featherwork::kernels::text::{
            HashedColumn, STOP_WORD_LANGUAGES, StopWords, TermHasher, TokenPattern, Vocabulary,
            WordVectors, average_word_vectors, count_terms, default_stop_words, hash_features,
            hash_terms, is_hashable, ngrams, regex_tokenize, remove_stop_words, tokenize,
            tokens_type
        };
        { use HashedColumn::{Numeric, Categorical}; }
        methods!(StopWords: case_sensitive(Vec<String>), ignoring_case(Vec<String>, _));
        methods!(TermHasher: new, with_binary, with_legacy_hash, slot_of);
        methods!(TokenPattern: for_gaps, for_tokens, with_lowercase);
        methods!(Vocabulary: new(Vec<String>), len, is_empty, terms, term, position);
        methods!(WordVectors: try_new, words, size, values, get, find_synonyms, find_nearest);
    }
    {
        use featherwork::kernels::threads::{available, sequentially};
    }
    {
        use featherwork::kernels::tree::{Branch, Node, Split, Tree, find_leaves};
        fields!(Branch: split, gain, children);
        fields!(Node: class_weights, rows, impurity, branch);
        methods!(Node: new, with_branch, prediction);
        { use Split::{Threshold, Categories}; }
        methods!(Split: feature, goes_left);
        methods!(Tree:
            MAX_DEPTH, try_new, nodes, leaves, num_features, num_classes, depth,
            feature_importances
        );
    }
    {
        use featherwork::kernels::vector::{
            CosineTransform, Factor, Polynomial, Projection, assemble, assembled_shape, dct,
            expand_polynomial, has_size, interact, interaction_shape, project
        };
        methods!(CosineTransform: forward, inverse);
        methods!(Factor: new, with_categories(_, Vec<usize>), with_compressed_rows);
        methods!(Polynomial: try_new, output_shape, factors);
        methods!(Projection: try_new, input_size, output_size, weights, transposed);
    }
    {
        use featherwork::kernels::{
            DenseVectors, Error, ErrorKind, HandleInvalid, Result, SparseVectors, Values,
            VectorRow, VectorShape, Vectors, metadata
        };
        methods!(DenseVectors: try_new, len, is_empty, size, values, nulls, row, rows);
        methods!(Error:
            new(_, String), caused_by(_, String), kind, problem, stage, position, column, input,
            row, value, remedy, with_kind, with_context(_, String), with_stage(_, String, _),
            with_column(_, String), with_input, with_row, map_row(_, fn(usize) -> usize),
            with_value(_, String), with_remedy(_, String)
        );
        { use ErrorKind::{
            InvalidParameter, MissingColumn, DuplicateColumn, WrongType, Metadata, UnseenValue,
            InvalidValue, SizeMismatch, NotEnoughData, TooLarge, InvalidModel, Unsupported, Io,
            Cancelled
        }; }
        { use HandleInvalid::{Error, Skip, Keep}; }
        methods!(SparseVectors: try_new, len, is_empty, size, offsets, indices, values, nulls, row);
        { use Values::{Array, Vectors}; }
        methods!(Values:
            len, is_empty, nulls, to_array, to_numbers, as_vectors, slice, filter, common_len
        );
        methods!(VectorRow:
            size, indices, values, get, for_each_entry(_, fn(usize, f64)),
            for_each_nonzero(_, fn(usize, f64)), to_vec
        );
        methods!(VectorShape:
            dense, sparse, with_size, size, is_sparse, layout, field(_, String), expect_size,
            observe, of_column
        );
        { use Vectors::{Dense, Sparse}; }
        methods!(Vectors:
            from_column, from_array, from_rows(Vec<[f64; 1]>), len, is_empty, size, shape, values,
            nulls, is_valid, row, slice, filter, without_nulls, to_dense, to_sparse, expect_size,
            to_array, to_layout, to_compressed_spark
        );
    }
    {
        use featherwork::metadata::{
            Attribute, AttributeGroup, AttributeKind, MAX_VECTOR_SIZE, MetadataError,
            SPARK_METADATA_KEY, SparseVector, VectorLayout
        };
        methods!(Attribute:
            numeric, nominal(Vec<String>), nominal_of_count, binary,
            binary_labelled(String, String), with_name(_, String), with_ordinal, kind, name,
            labels, category_count, is_ordinal, min, max, std, sparsity, from_field, attach
        );
        methods!(AttributeGroup:
            of_size, new(Vec<Attribute>), from_slots(_, Vec<(usize, Attribute)>), size,
            has_attributes, get, iter, from_field, size_from_field, attach
        );
        { use AttributeKind::{Numeric, Nominal, Binary}; }
        methods!(MetadataError: column, problem);
        methods!(SparseVector: new, size);
        { use VectorLayout::{Dense, Sparse, Spark}; }
        methods!(VectorLayout: of, size_of, data_type, field(_, String, _), convert_field);
    }
    // Stages are also reached by their names, in specs and in model files.
    for name in RELEASED_STAGES.split_whitespace() {
        assert_eq!(featherwork::StageType::named(name).unwrap().name(), name);
    }
}

const RELEASED_STAGES: &str = "
    Binarizer BucketedRandomProjectionLSH BucketedRandomProjectionLSHModel Bucketizer ChiSqSelector
    ChiSqSelectorModel CountVectorizer CountVectorizerModel DCT DecisionTreeClassificationModel
    DecisionTreeClassifier ElementwiseProduct FeatureHasher HashingTF IDF IDFModel Imputer
    ImputerModel IndexToString Interaction MaxAbsScaler MaxAbsScalerModel MinHashLSH MinHashLSHModel
    MinMaxScaler MinMaxScalerModel NGram Normalizer OneHotEncoder OneHotEncoderModel PCA PCAModel
    PolynomialExpansion QuantileDiscretizer RFormula RFormulaModel RegexTokenizer RobustScaler
    RobustScalerModel SQLTransformer StandardScaler StandardScalerModel StopWordsRemover
    StringIndexer StringIndexerModel TargetEncoder TargetEncoderModel Tokenizer
    UnivariateFeatureSelector UnivariateFeatureSelectorModel VarianceThresholdSelector
    VarianceThresholdSelectorModel VectorAssembler VectorIndexer VectorIndexerModel VectorSizeHint
    VectorSlicer Word2Vec Word2VecModel";
