//! Cuts clusters in two, along the direction in which their members differ most.
//!
//! A trait of a node is its count of edges from or to one cluster, or the sum of their weights'
//! ranks. The direction is the first principal component of the traits, found by power iteration:
//! v ← XᵀX v, for the centred and scaled table X of members by traits.

use super::census::{Counter, members};
use super::observed::{BINS, Observed, fetching};
use crate::model::inputs::Inputs;
use crate::support::parallel;
use crate::support::random::Stream;
use crate::support::shared_sort;

/// A direction is found from so many members, among so many of their commonest traits. It needs to
/// be only roughly right, since sweeps follow.
const SAMPLED: usize = 1000;
const TRAITS: usize = 64;
/// A trait with fewer edges than one for so many members is noise.
const MEMBERS_PER_EDGE: usize = 50;
/// A count is divided by √(its mean), its Poisson deviation. This is added to the mean, so that rare
/// traits are not blown up.
const MEAN_FLOOR: f32 = 0.1;
/// The steps of power iteration, on traits and on the adjacency matrix. Where they do not converge,
/// several directions are about as good.
const TRAIT_STEPS: usize = 12;
const NEIGHBOUR_STEPS: usize = 10;
/// A node that sends more than so many times the mean volume of a node is damped as a hub.
const HUB_FACTOR: f32 = 2.0;
/// Ranks of weights span so much. Their deviation is then 5 / √12 = 1.4, beside a count's 1.
const RANK_SPAN: f64 = 5.0;
/// These keep a division finite where all members are alike.
const LEAST_NORM: f32 = 1e-12;
const LEAST_VARIANCE: f64 = 1e-18;
/// For each key there is a count and a sum of ranks, of inputs and of outputs.
const TRAITS_PER_KEY: usize = 4;
/// Enough work to outweigh handing it to a thread.
const NODES_PER_TASK: usize = 4096;

/// What the members are compared by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cut {
    /// What they receive from each cluster.
    Inputs,
    /// That, and what they send.
    Both,
    /// Which nodes they have as parents and children, for when the clusters tell nothing yet.
    Neighbours,
}

pub(super) struct Splitter<'a> {
    pub observed: &'a Observed<'a>,
    pub labels: &'a [u16],
    pub clusters: usize,
    pub threads: usize,
}

impl Splitter<'_> {
    /// New labels, in which each cluster, up to the `most`, has lost a part to a new one.
    pub fn split(&self, most: usize, cut: Cut, stream: &mut Stream) -> Vec<u16> {
        let members = members(self.labels, self.clusters);
        let samples = Vec::from_iter((0..self.clusters.min(most)).map(|cluster| {
            let all = members.parents(cluster);
            Vec::from_iter(
                all.iter().step_by(all.len().div_ceil(SAMPLED).max(1)).map(|&node| node as usize),
            )
        }));
        let scores = if cut == Cut::Neighbours {
            self.by_neighbours(stream)
        } else {
            self.by_traits(&members, &samples, cut, stream)
        };
        let mut labels = self.labels.to_vec();
        let mut fresh = self.clusters;
        for (cluster, sample) in samples.iter().enumerate() {
            if let Some(threshold) =
                best_threshold(sample.iter().map(|&node| scores[node]).collect())
            {
                let upper = members
                    .parents(cluster)
                    .iter()
                    .filter(|&&node| scores[node as usize] > threshold);
                upper.for_each(|&node| labels[node as usize] = fresh as u16);
                fresh += 1;
            }
        }
        labels
    }

    fn each_node(&self, values: &mut [f32], fill: impl Fn(usize, &mut [f32]) + Sync) {
        let tasks = values.chunks_mut(NODES_PER_TASK).enumerate();
        parallel::for_each(self.threads, tasks, |(task, values)| {
            fill(task * NODES_PER_TASK, values)
        });
    }

    /// Visits what each edge adds to a trait: to a count by side and key, and to a sum of weights.
    #[inline]
    fn traits(&self, node: usize, cut: Cut, loads: &[f32], mut visit: impl FnMut(usize, f32)) {
        let observed = self.observed;
        let sides = [&*observed.parents, observed.children()].into_iter().enumerate();
        for (side, rows) in
            sides.take(if cut == Cut::Both && observed.is_directed() { 2 } else { 1 })
        {
            // A hub sends more of everything, which says nothing of its cluster.
            let usual = HUB_FACTOR * observed.volume() as f32 / observed.nodes() as f32;
            let damping =
                if side == 1 { (usual / rows.row(node).len() as f32).min(1.0).sqrt() } else { 1.0 };
            for edge in rows.row(node) {
                let other = self.labels[rows.sources[edge] as usize];
                let mark = rows.kind(edge);
                let name = TRAITS_PER_KEY * observed.key(other.into(), mark) + 2 * side;
                visit(name, damping);
                loads
                    .get((mark % BINS) as usize)
                    .into_iter()
                    .for_each(|load| visit(name + 1, damping * load));
            }
        }
    }

    /// Each node's first principal component within its cluster.
    fn by_traits(
        &self,
        members: &Inputs,
        samples: &[Vec<usize>],
        cut: Cut,
        stream: &mut Stream,
    ) -> Vec<f32> {
        let loads = weight_loads(&self.observed.weight_shares);
        let mut scores = vec![0.0; self.labels.len()];
        let mut factors = vec![0.0; TRAITS_PER_KEY * self.clusters * self.observed.types];
        for (cluster, sample) in samples.iter().enumerate() {
            let direction = self.direction(sample, cut, &loads, stream);
            direction.iter().for_each(|&(name, factor)| factors[name] = factor);
            let mut own = vec![0.0; members.row(cluster).len()];
            self.each_node(&mut own, |first, own| {
                let sides = [&*self.observed.parents, self.observed.children()];
                for (score, node) in own.iter_mut().zip(fetching(
                    &members.parents(cluster)[first..],
                    &sides,
                    self.labels,
                )) {
                    let mut sum = 0.0;
                    self.traits(node, cut, &loads, |name, amount| sum += factors[name] * amount);
                    *score = sum;
                }
            });
            members
                .parents(cluster)
                .iter()
                .zip(own)
                .for_each(|(&node, score)| scores[node as usize] = score);
            direction.iter().for_each(|&(name, _)| factors[name] = 0.0);
        }
        scores
    }

    /// The factor of each common trait in the sample's first principal component.
    fn direction(
        &self,
        sample: &[usize],
        cut: Cut,
        loads: &[f32],
        stream: &mut Stream,
    ) -> Vec<(usize, f32)> {
        let mut uses = Counter::new(TRAITS_PER_KEY * self.clusters * self.observed.types);
        sample.iter().for_each(|&node| self.traits(node, cut, loads, |name, _| uses.add(name)));
        let mut common = Vec::new();
        uses.drain(|name, times| {
            common.extend(
                (MEMBERS_PER_EDGE * times as usize >= sample.len()).then_some((name, times)),
            )
        });
        shared_sort::by_key(&mut common, |&(name, times)| (std::cmp::Reverse(times), name));
        common.truncate(TRAITS);
        if common.is_empty() {
            return Vec::new();
        }
        let width = common.len();
        let size = sample.len() as f32;
        let mut places = uses.counts;
        (1..).zip(&common).for_each(|(place, &(name, _))| places[name] = place);
        // Column by column; the first collects the rare traits.
        let mut columns = vec![0.0; (1 + width) * sample.len()];
        for (row, &node) in sample.iter().enumerate() {
            self.traits(node, cut, loads, |name, amount| {
                columns[places[name] as usize * sample.len() + row] += amount
            });
        }
        let scales: Vec<f32> = common
            .iter()
            .map(|&(_, times)| (times as f32 / size + MEAN_FLOOR).sqrt().recip())
            .collect();
        let mut columns: Vec<&mut [f32]> = columns.chunks_mut(sample.len()).skip(1).collect();
        for (column, scale) in columns.iter_mut().zip(&scales) {
            let mean = column.iter().sum::<f32>() / size;
            column.iter_mut().for_each(|value| *value = (*value - mean) * scale);
        }
        let mut direction: Vec<f32> = (0..width).map(|_| stream.fraction() as f32 - 0.5).collect();
        let mut scores = vec![0.0; sample.len()];
        for _ in 0..TRAIT_STEPS {
            scores.fill(0.0);
            for (column, factor) in columns.iter().zip(&direction) {
                scores
                    .iter_mut()
                    .zip(&**column)
                    .for_each(|(score, value)| *score += factor * value);
            }
            direction = columns.iter().map(|column| dot(column, &scores)).collect();
            let length = dot(&direction, &direction).sqrt() + LEAST_NORM;
            direction.iter_mut().for_each(|factor| *factor /= length);
        }
        common
            .iter()
            .zip(direction)
            .zip(scales)
            .map(|((&(name, _), factor), scale)| (name, factor * scale))
            .collect()
    }

    /// The leading singular vector of the adjacency matrix, without what the clusters explain.
    fn by_neighbours(&self, stream: &mut Stream) -> Vec<f32> {
        let parents = &*self.observed.parents;
        let children = self.observed.children();
        let mut scores: Vec<f32> =
            self.labels.iter().map(|_| stream.fraction() as f32 - 0.5).collect();
        for _ in 0..NEIGHBOUR_STEPS {
            let through =
                |first: &Inputs, second: &Inputs| self.gather(second, &self.gather(first, &scores));
            let mut next = through(children, parents);
            if self.observed.is_directed() {
                next.iter_mut()
                    .zip(through(parents, children))
                    .for_each(|(sum, other)| *sum += other);
            } else {
                next = self.gather(parents, &self.gather(parents, &next));
            }
            scores = next;
        }
        scores
    }

    /// Sums over each node's row, with mean 0 and variance 1 in each cluster.
    fn gather(&self, rows: &Inputs, values: &[f32]) -> Vec<f32> {
        let mut sums = vec![0.0; values.len()];
        let usual = self.observed.volume() as f32 / values.len() as f32;
        self.each_node(&mut sums, |first, sums| {
            for (node, sum) in (first..).zip(sums) {
                let others = rows.parents(node);
                // Undamped, the vector would gather on the largest hub.
                *sum = others.iter().map(|&other| values[other as usize]).sum::<f32>()
                    / (usual + others.len() as f32);
            }
        });
        let mut moments = vec![[0.0f64; 3]; self.clusters];
        for (&label, &sum) in self.labels.iter().zip(&sums) {
            let [count, first, second] = &mut moments[usize::from(label)];
            let sum = f64::from(sum);
            *count += 1.0;
            *first += sum;
            *second += sum * sum;
        }
        let standard = |&[count, first, second]: &[f64; 3]| {
            (
                (first / count) as f32,
                ((second / count - (first / count).powi(2)).max(0.0) + LEAST_VARIANCE)
                    .sqrt()
                    .recip() as f32,
            )
        };
        let standards: Vec<(f32, f32)> = moments.iter().map(standard).collect();
        for (&label, sum) in self.labels.iter().zip(&mut sums) {
            let (mean, scale) = standards[usize::from(label)];
            *sum = (*sum - mean) * scale;
        }
        sums
    }
}

/// In eight strands, which the compiler can add side by side.
fn dot(one: &[f32], other: &[f32]) -> f32 {
    let (chunks, rest) = one.as_chunks::<8>();
    let (other_chunks, other_rest) = other.as_chunks::<8>();
    let strands = chunks.iter().zip(other_chunks).fold([0.0; 8], |sums: [f32; 8], (a, b)| {
        std::array::from_fn(|at| sums[at] + a[at] * b[at])
    });
    strands.iter().sum::<f32>() + rest.iter().zip(other_rest).map(|(a, b)| a * b).sum::<f32>()
}

/// For each bin of weights its middle rank, centred and spread a little wider than a count is.
fn weight_loads(shares: &[f64]) -> Vec<f32> {
    let mut below = 0.0;
    let load = |share: &f64| {
        below += share;
        (RANK_SPAN * (below - share / 2.0 - 0.5)) as f32
    };
    shares.iter().map(load).collect()
}

/// The largest value of the lower part, in the cut with the least spread within parts.
///
/// That is Otsu's threshold (IEEE Trans. Syst. Man Cybern. 9, 1979): it maximises S² / (k (n − k)),
/// where S is the sum of the k lowest of n centred values.
fn best_threshold(mut values: Vec<f32>) -> Option<f32> {
    values.sort_unstable_by(f32::total_cmp);
    let count = values.len() as f64;
    let mut below = 0.0;
    let mean = values.iter().map(|&value| f64::from(value)).sum::<f64>() / count;
    let cuts = values.windows(2).zip(1..).filter_map(|(pair, lower): (_, u32)| {
        below += f64::from(pair[0]) - mean;
        (pair[0] < pair[1])
            .then(|| (below * below / (f64::from(lower) * (count - f64::from(lower))), pair[0]))
    });
    cuts.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, threshold)| threshold)
}
