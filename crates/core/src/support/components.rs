use super::interrupt::checkpoint_at;

/// The strong component of each node, by Tarjan's algorithm without recursion. A component's
/// number is above those of its ancestors.
pub fn strong_components<'a>(nodes: usize, parents_of: impl Fn(usize) -> &'a [u32]) -> Vec<u32> {
    const NONE: u32 = u32::MAX;
    let mut components = vec![NONE; nodes];
    let mut entered = vec![NONE; nodes];
    let mut lowest = vec![NONE; nodes];
    let (mut unassigned, mut path) = (Vec::new(), Vec::new());
    let (mut clock, mut found) = (0, 0);
    for root in 0..nodes {
        if entered[root] == NONE {
            path.push((root, parents_of(root).iter()));
        }
        while let Some((node, parents)) = path.last_mut() {
            let node = *node;
            if entered[node] == NONE {
                (entered[node], lowest[node]) = (clock, clock);
                clock += 1;
                checkpoint_at(clock as usize);
                unassigned.push(node);
            }
            if let Some(parent) = parents.next().map(|&parent| parent as usize) {
                if entered[parent] == NONE {
                    path.push((parent, parents_of(parent).iter()));
                } else if components[parent] == NONE {
                    lowest[node] = lowest[node].min(entered[parent]);
                }
                continue;
            }
            path.pop();
            if let Some(&(child, _)) = path.last() {
                lowest[child] = lowest[child].min(lowest[node]);
            }
            if lowest[node] == entered[node] {
                while let Some(member) =
                    unassigned.pop_if(|&mut last| entered[last] >= entered[node])
                {
                    components[member] = found;
                }
                found += 1;
            }
        }
    }
    components
}
