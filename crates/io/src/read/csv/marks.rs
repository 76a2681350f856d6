//! Settling the decimal mark of each column.

use super::survey::ColumnSurvey;
use crate::DecimalMark::{self, Comma, Point};
use crate::read::scalars::Kinds;

/// What a whole file shows of its decimal mark.
pub(super) struct Marks {
    given: Option<DecimalMark>,
    points: bool,
    commas: bool,
    /// Whether some column's commas cannot be those of a list such as `1,2`.
    sure_commas: bool,
    /// Whether some column has numbers such as `1.234`, and nothing that settles them.
    unsettled_points: bool,
    /// Whether the file writes its numbers otherwise than the one that a model was fitted on.
    changed: bool,
    delimiter: u8,
}

/// A column's mark, and what speaks for it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    Known(DecimalMark),
    /// Nothing speaks for a mark, and no value depends on it.
    Moot,
    /// The column could be read either way, and is read as the other columns of its file are.
    Borrowed,
    /// Its commas are taken for those of lists.
    Lists,
    /// Only the user can tell.
    Ambiguous,
}

impl Verdict {
    pub(super) fn mark(self) -> DecimalMark {
        match self {
            Self::Known(mark) => mark,
            Self::Borrowed => Comma,
            Self::Moot | Self::Lists | Self::Ambiguous => Point,
        }
    }
}

impl Marks {
    /// `remembered` is the mark of each column when a model was fitted.
    pub(super) fn of(
        columns: &[ColumnSurvey],
        remembered: &[Option<DecimalMark>],
        delimiter: u8,
        given: Option<DecimalMark>,
    ) -> Self {
        let kinds = || columns.iter().map(|column| column.kinds);
        let shown = |mark| kinds().filter(move |kinds| kinds.evident_mark() == Some(mark));
        let points = shown(Point).next().is_some();
        // Among decimal points and comma delimiters, "1,2" is a list.
        let commas = shown(Comma).next().is_some() && !(points && delimiter == b',');
        let differs = |(kinds, mark): (Kinds, &Option<DecimalMark>)| {
            kinds.evident_mark().zip(*mark).is_some_and(|(now, then)| now != then)
        };
        Self {
            given,
            points,
            commas,
            sure_commas: commas && shown(Comma).any(|kinds| kinds.has(Kinds::NO_LIST)),
            unsettled_points: kinds().any(|kinds| {
                kinds.has(Kinds::EITHER_POINT)
                    && kinds.are_numbers(Point)
                    && kinds.evident_mark().is_none()
            }),
            changed: kinds().zip(remembered).any(differs),
            delimiter,
        }
    }

    pub(super) fn of_column(
        &self,
        column: &ColumnSurvey,
        remembered: Option<DecimalMark>,
    ) -> Verdict {
        let kinds = column.kinds;
        if let Some(mark) = self.given {
            return Verdict::Known(mark);
        }
        match (kinds.evident_mark(), remembered.filter(|_| !self.changed)) {
            (Some(Comma), Some(Comma)) => return Verdict::Known(Comma),
            (Some(Comma), _) if !self.commas => return Verdict::Moot,
            (Some(Comma), _)
                if self.delimiter == b',' && self.unsettled_points && !self.sure_commas =>
            {
                return Verdict::Lists;
            }
            (Some(mark), _) | (None, Some(mark)) => return Verdict::Known(mark),
            (None, None) => {}
        }
        let only_commas = self.commas && !self.points;
        if self.points && !self.commas {
            Verdict::Known(Point)
        } else if only_commas && self.sure_commas {
            self.among_decimal_commas(column)
        } else if column.text.is_some() || !kinds.has(Kinds::EITHER_POINT | Kinds::EITHER_COMMA) {
            Verdict::Moot
        } else if kinds.has(Kinds::EITHER_COMMA)
            || self.has_semicolons()
            || (only_commas && self.delimiter != b',')
        {
            Verdict::Ambiguous
        } else {
            Verdict::Known(Point)
        }
    }

    fn among_decimal_commas(&self, column: &ColumnSurvey) -> Verdict {
        let kinds = column.kinds;
        let either =
            kinds.has(Kinds::EITHER_POINT | Kinds::EITHER_COMMA) && kinds.are_numbers(Point);
        if !either || column.text.is_some() {
            Verdict::Known(Comma)
        } else if self.has_semicolons() || !kinds.has(Kinds::EITHER_POINT) {
            Verdict::Borrowed
        } else {
            // Another column must not turn 1.234, which has a usual reading, into a thousand.
            Verdict::Ambiguous
        }
    }

    /// Semicolons are the delimiter of the countries where 1.234 is over a thousand.
    fn has_semicolons(&self) -> bool {
        self.delimiter == b';'
    }
}
