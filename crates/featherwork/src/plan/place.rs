//! A column of the input, or a member of one at any depth.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::{Array, ArrayRef, BooleanArray};
use arrow_buffer::NullBuffer;
use arrow_schema::{DataType, FieldRef, Fields};
use arrow_select::nullif::nullif;

use crate::contract::{Available, members};
use crate::{Error, ErrorKind, Result};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Place {
    pub(crate) column: usize,
    /// The member's position in each struct on the way to it.
    pub(super) path: Vec<usize>,
}

impl Place {
    /// What a stage's parameter `name` stands for among `columns`.
    pub(crate) fn named(name: &str, columns: &Fields) -> Result<Self> {
        let found = Available::of_fields(columns).resolve(name)?;
        Ok(Self { column: found.slot, path: found.path })
    }

    pub(super) fn whole(column: usize) -> Self {
        Self { column, path: Vec::new() }
    }

    pub(super) fn member(&self, at: usize) -> Self {
        Self { column: self.column, path: [&self.path[..], &[at]].concat() }
    }

    /// Whether `other` is this place, or lies within it.
    pub(super) fn holds(&self, other: &Self) -> bool {
        self.column == other.column && other.path.starts_with(&self.path)
    }

    /// The fields from the column's to the member's.
    pub(super) fn fields<'a>(&self, columns: &'a Fields) -> Vec<&'a FieldRef> {
        let mut fields = vec![&columns[self.column]];
        for (depth, at) in self.path.iter().enumerate() {
            fields.push(&members_of(fields[depth])[*at]);
        }
        fields
    }

    pub(crate) fn field<'a>(&self, columns: &'a Fields) -> &'a FieldRef {
        self.path.iter().fold(&columns[self.column], |field, at| &members_of(field)[*at])
    }

    /// Puts `field` in this place among `columns`, under the name that the place has.
    pub(super) fn set_field(&self, columns: &mut [FieldRef], field: &FieldRef) {
        fn set(old: &mut FieldRef, path: &[usize], new: &FieldRef) {
            let Some((at, path)) = path.split_first() else {
                *old = Arc::new(new.as_ref().clone().with_name(old.name()));
                return;
            };
            let mut fields = members_of(old).to_vec();
            set(&mut fields[*at], path, new);
            Arc::make_mut(old).set_data_type(DataType::Struct(fields.into()));
        }
        set(&mut columns[self.column], &self.path, field);
    }

    /// The values in this place of `column`. A member of a null struct is null.
    pub(crate) fn read(&self, column: &ArrayRef) -> Result<ArrayRef> {
        let (mut array, mut nulls) = (column, None);
        for at in &self.path {
            nulls = NullBuffer::union(nulls.as_ref(), array.nulls());
            let member = array.as_struct_opt().and_then(|members| members.columns().get(*at));
            array = member.ok_or_else(|| {
                Error::new(ErrorKind::WrongType, "a batch lacks a member that its schema has")
            })?;
        }
        Ok(match nulls.filter(|nulls| nulls.null_count() > 0) {
            Some(nulls) => nullif(array, &BooleanArray::new(!nulls.inner(), None))?,
            None => Arc::clone(array),
        })
    }
}

fn members_of(field: &FieldRef) -> &Fields {
    members(field.data_type()).expect("a path leads through structs")
}
