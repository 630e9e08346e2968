//! Clusters behind noise, by the shortest description of the network.
//!
//! The principle is minimum description length (Rissanen, Automatica 14, 1978): name each node's
//! cluster, and then the edges given the clusters. More clusters make the first part longer and the
//! second shorter, so their number needs no parameter. Peixoto (Phys. Rev. Lett. 110, 148701, 2013)
//! does this for block models. Here a block may also have nearly constant counts, as those of a
//! balanced colouring under noise are.
//!
//! # Words
//!
//! - A **nat** is the unit of length: an event of chance p takes −ln p nats to describe.
//! - A **block** is the edges of one type into one cluster from one cluster. Its **key** is one
//!   number for the sending cluster and the type.
//! - A node's **count** in a block is the number of those edges that it receives.
//! - A **sharp law** is a distribution of counts that varies less than a Poisson one.
//! - An edge's **mark** is one number for its type and the bin of its weight, and its **sort** one
//!   for its mark and the cluster at its other end.
//! - The **volume** of a network is its nodes plus its edges.
//! - A **sweep** offers each node a move. A hot one draws the cluster by its chance, as a Gibbs
//!   sampler does, and a cold one takes the likeliest.
//!
//! # Where to read
//!
//! | Step | Modules |
//! |---|---|
//! | The whole, and what it reports | `estimate`, `account` |
//! | Prepare the network | `order`, `observed` |
//! | Measure a description | `census`, `length`, `law` |
//! | Search for a short one | `restarts`, `find`, `resize`, `review`, `scale` |
//! | The steps of a search | `search`, `labels`, `split`, `merge`, `sweep`, `model`, `evidence` |
//! | Give the clusters a quotient | `counts`, `planted`, `rounding`, `totals` |
//!
//! A constant's comment says what it trades off. Most values are tuned rather than derived, so run
//! `cargo xtask recovery` after changing one.

pub(crate) mod account;
mod census;
mod counts;
mod estimate;
mod evidence;
mod find;
mod labels;
mod law;
mod length;
mod merge;
mod model;
mod observed;
mod order;
mod planted;
mod resize;
mod restarts;
mod review;
mod rounding;
mod scale;
mod search;
mod split;
mod sweep;
mod totals;
