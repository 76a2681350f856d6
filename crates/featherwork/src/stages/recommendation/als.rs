use arrow_array::{ArrayRef, Float32Array, Int32Array};
use arrow_buffer::BooleanBuffer;
use arrow_schema::DataType;
use featherwork_kernels::recommendation::{Factors, predict_ratings, whole_ids};

use crate::contract::Outcome;
use crate::contract::saved::list_of;
use crate::stages::prelude::*;

const USERS: &str = "userFactors";
const ITEMS: &str = "itemFactors";

/// What [`ALS`] does with a row whose user or item it does not know.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColdStartStrategy {
    /// Predicts NaN.
    NaN,
    /// Drops the row.
    Drop,
}

choices!(ColdStartStrategy in any case { NaN = "nan", Drop = "drop" });

parameters! {
    /// Predicts a user's rating of an item, as the dot product of their factors.
    ///
    /// - Input: the ids of a user and of an item, which are whole numbers of up to 32 bits.
    /// - Output: the rating, as a 32-bit float. The two columns of ids become 32-bit integers.
    pub struct ALS: custom {
        /// The column of users.
        user_col: String = "user",
        /// The column of items.
        item_col: String = "item",
        /// The output column for the rating.
        prediction_col: String = "prediction",
        /// For a user or an item that was not in the training data, whether to predict NaN or to
        /// drop the row.
        cold_start_strategy: ColdStartStrategy = ColdStartStrategy::NaN,
        /// Has no effect outside Spark.
        block_size: usize = 4096,
    }
}

/// An [`ALS`] recommender that Spark trained.
#[derive(Debug, Clone)]
pub struct ALSModel {
    params: ALS,
    users: Arc<Factors>,
    items: Arc<Factors>,
}

impl ALSModel {
    /// The factors of each user.
    pub fn user_factors(&self) -> &Factors {
        &self.users
    }

    /// The factors of each item.
    pub fn item_factors(&self) -> &Factors {
        &self.items
    }
}

impl ALS {
    fn drops_rows(&self) -> bool {
        self.cold_start_strategy() == ColdStartStrategy::Drop
    }
}

fn table(factors: &Factors) -> Row {
    let values = Arc::new(Float32Array::from(factors.values().to_vec()));
    let lengths = std::iter::repeat_n(factors.rank(), factors.ids().len());
    let ids = Int32Array::from(factors.ids().to_vec());
    Row::new().column("id", ids).built("features", list_of(values, lengths))
}

fn read(saved: &Saved, name: &str) -> Result<Arc<Factors>> {
    let (data, rank) = (saved.table_named(name)?, saved.count("rank", i32::MAX as usize)?);
    let read = || {
        let ids = data.column("id")?.integers()?.into_iter().map(|id| {
            i32::try_from(id).map_err(|_| damaged("an id is out of range").with_value(id))
        });
        let (lengths, values) = data.column("features")?.flattened()?;
        lengths.into_iter().try_for_each(|len| expect_len("features", len, rank))?;
        let values = values.doubles()?.into_iter().map(|value| value as f32).collect();
        Factors::try_new(ids.collect::<Result<_>>()?, rank, values)
    };
    read().map(Arc::new).map_err(|error| error.with_context(name))
}

impl Spec for ALS {
    const PACKAGE: &'static str = "recommendation";
    const TABLES: &'static [&'static str] = &[USERS, ITEMS];

    fn wiring(&self, available: &Available) -> Result<Wiring> {
        let (user, item) = (self.user_col(), self.item_col());
        let written = [user, item].map(|name| available.spelling(name));
        let ids = vec![(user, &written[0][..]), (item, &written[1][..])];
        let wiring = Wiring::pairs(ids, Kind::NUMBER, Kind::NUMBER)
            .overwriting()
            .dropping_rows(self.drops_rows());
        match self.prediction_col() {
            "" => Ok(wiring),
            name if available.iter().any(|(taken, _)| taken == name) => {
                Err(Error::new(ErrorKind::DuplicateColumn, "the output column exists already")
                    .with_column(name)
                    .with_remedy("Give the output another name"))
            }
            name => Ok(wiring.writes(name, Kind::NUMBER)),
        }
    }
}

impl Transform for ALSModel {
    type Params = ALS;

    fn params(&self) -> &ALS {
        &self.params
    }

    fn plan(&self, _: &[Column], outputs: &[&str]) -> Result<Step> {
        let types = [DataType::Int32, DataType::Int32, DataType::Float32];
        let columns = outputs.iter().zip(types).map(|(name, kind)| Column::scalar(name, kind));
        let (model, count) = (self.clone(), outputs.len());
        Ok(Step::filtering(columns.collect(), move |inputs, rows| {
            let ids =
                |at: usize| whole_ids(&inputs[at].to_array()).map_err(|error| error.with_input(at));
            let (users, items) = (ids(0)?, ids(1)?);
            let ratings =
                predict_ratings((users.values(), &model.users), (items.values(), &model.items))?;
            let known = || BooleanBuffer::collect_bool(rows, |row| !ratings.value(row).is_nan());
            let keep = model.params.drops_rows().then(known);
            let columns: [ArrayRef; 3] = [Arc::new(users), Arc::new(items), Arc::new(ratings)];
            Ok(Outcome { columns: columns.into_iter().take(count).map(Into::into).collect(), keep })
        }))
    }

    fn save(&self, saved: &mut Saved) -> Result<()> {
        saved.extra.insert("rank".into(), self.users.rank().into());
        saved.add_table(USERS, table(&self.users))?;
        saved.add_table(ITEMS, table(&self.items))
    }

    fn load(params: ALS, saved: &Saved) -> Result<Self> {
        Ok(Self { params, users: read(saved, USERS)?, items: read(saved, ITEMS)? })
    }

    fn learned(&self) -> Vec<(&'static str, Learned)> {
        let tables = [(USERS, &self.users), (ITEMS, &self.items)].into_iter().filter_map(
            |(name, factors)| Some((name, Learned::Table(table(factors).finish().ok()?))),
        );
        [("rank", self.users.rank().into())].into_iter().chain(tables).collect()
    }
}
