//! What pictures say of a network, in a form that can be pickled.

use fiberlift_core::Description;

/// The name, the noun for a cluster and the remark.
pub(crate) type Words = (String, String, String);

pub(crate) fn to_words(description: &Description) -> Words {
    let Description { name, cluster_noun, remark } = description.clone();
    (name, cluster_noun, remark)
}

pub(crate) fn from_words((name, cluster_noun, remark): Words) -> Description {
    Description { name, cluster_noun, remark }
}
