use arrow_schema::Field;
use serde::{Deserialize, Serialize};

use crate::attribute::AttributeJson;
use crate::size::checked_size;
use crate::{Attribute, AttributeKind, MetadataError, json};

/// The size of a vector column, and what its slots mean.
///
/// Only slots that are more than a nameless quantity are stored, so a wide group costs nothing.
#[derive(Debug, Clone, PartialEq)]
pub struct AttributeGroup {
    size: usize,
    /// Ascending by slot. Spark tells a group of plain slots from one that gives only a size.
    slots: Option<Vec<(usize, Attribute)>>,
}

#[derive(Serialize, Deserialize)]
struct GroupJson<'a> {
    num_attrs: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    attrs: Option<SlotsJson<'a>>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
struct SlotsJson<'a> {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    numeric: Vec<AttributeJson<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    nominal: Vec<AttributeJson<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    binary: Vec<AttributeJson<'a>>,
}

impl AttributeGroup {
    /// A group that gives the vectors' size and nothing else.
    pub fn of_size(size: usize) -> Self {
        Self { size, slots: None }
    }

    /// A group with one attribute for each slot.
    pub fn new(attributes: impl IntoIterator<Item = Attribute>) -> Self {
        let slots: Vec<_> = attributes.into_iter().enumerate().collect();
        Self::from_slots(slots.len(), slots)
    }

    /// A group whose slots are plain quantities, but for those listed. Of a slot listed twice the
    /// first attribute counts, and slots past `size` are left out.
    pub fn from_slots(size: usize, slots: impl IntoIterator<Item = (usize, Attribute)>) -> Self {
        let telling = |(slot, attribute): &(usize, Attribute)| {
            *slot < size && *attribute != Attribute::numeric()
        };
        let mut slots: Vec<_> = slots.into_iter().filter(telling).collect();
        slots.sort_by_key(|(slot, _)| *slot);
        slots.dedup_by_key(|(slot, _)| *slot);
        Self { size, slots: Some(slots) }
    }

    /// The number of slots.
    pub fn size(&self) -> usize {
        self.size
    }

    /// Whether the group describes its slots, rather than only counting them.
    pub fn has_attributes(&self) -> bool {
        self.slots.is_some()
    }

    /// The attribute of a slot, unless that is a nameless quantity.
    pub fn get(&self, slot: usize) -> Option<&Attribute> {
        let slots = self.slots.as_ref()?;
        let found = slots.binary_search_by_key(&slot, |(slot, _)| *slot).ok()?;
        Some(&slots[found].1)
    }

    /// Each slot that is more than a nameless quantity, in order, with its attribute.
    pub fn iter(&self) -> impl Iterator<Item = (usize, &Attribute)> {
        self.slots.iter().flatten().map(|(slot, attribute)| (*slot, attribute))
    }

    /// Reads the group of a vector column, if it has one.
    pub fn from_field(field: &Field) -> Result<Option<Self>, MetadataError> {
        let Some(form) = json::read::<GroupJson<'_>>(field)? else { return Ok(None) };
        Self::checked(form).map_err(|problem| MetadataError::new(field, problem))
    }

    /// Reads only the size of a vector column's group, which is quicker than reading its slots.
    pub fn size_from_field(field: &Field) -> Result<Option<usize>, MetadataError> {
        #[derive(Deserialize)]
        struct SizeJson {
            num_attrs: Option<usize>,
        }
        let size = json::read::<SizeJson>(field)?.and_then(|form| form.num_attrs);
        size.map(checked_size).transpose().map_err(|problem| MetadataError::new(field, problem))
    }

    /// Returns `field` with this group, in place of any that it had.
    pub fn attach(&self, field: Field) -> Field {
        let mut slots = SlotsJson::default();
        for (slot, attribute) in self.iter() {
            let list = match attribute.kind() {
                AttributeKind::Numeric => &mut slots.numeric,
                AttributeKind::Nominal => &mut slots.nominal,
                AttributeKind::Binary => &mut slots.binary,
            };
            list.push(attribute.to_json(Some(slot)));
        }
        let attrs = self.has_attributes().then_some(slots);
        json::write(field, GroupJson { num_attrs: Some(self.size), attrs })
    }

    fn checked(form: GroupJson<'_>) -> Result<Option<Self>, String> {
        let (size, lists) = match (form.num_attrs.map(checked_size).transpose()?, form.attrs) {
            (size, None) => return Ok(size.map(Self::of_size)),
            (None, Some(_)) => return Err("attrs comes without num_attrs".into()),
            (Some(size), Some(lists)) => (size, lists),
        };
        let mut slots = Vec::new();
        for (kind, list) in [
            (AttributeKind::Numeric, lists.numeric),
            (AttributeKind::Nominal, lists.nominal),
            (AttributeKind::Binary, lists.binary),
        ] {
            for form in list {
                match form.idx {
                    Some(slot) if slot < size => slots.push((slot, form.checked(kind)?)),
                    Some(slot) => return Err(format!("idx {slot} is past num_attrs, {size}")),
                    None => return Err("a slot's attribute has no idx".into()),
                }
            }
        }
        slots.sort_by_key(|(slot, _)| *slot);
        if let Some(pair) = slots.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            return Err(format!("slot {} has two attributes", pair[0].0));
        }
        Ok(Some(Self::from_slots(size, slots)))
    }
}
