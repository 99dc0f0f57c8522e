//! Cycles and orders in graphs of declarations, found without recursion.

/// The strongly connected components of a graph, each after all those that it has an edge to.
pub(crate) struct Components {
    /// The nodes, component by component.
    nodes: Vec<usize>,
    ends: Vec<usize>,
}

impl Components {
    /// Tarjan's algorithm. `edges[node]` lists the nodes that `node` has an edge to.
    pub(crate) fn of(edges: &[Vec<usize>]) -> Self {
        const NEW: usize = 0;
        const DONE: usize = usize::MAX;
        let mut components = Self {
            nodes: Vec::with_capacity(edges.len()),
            ends: Vec::new(),
        };
        // For a node on `pending`: the lowest height of that stack that it is known to reach.
        let mut lowest = vec![NEW; edges.len()];
        let (mut pending, mut path) = (Vec::new(), Vec::new());
        for root in 0..edges.len() {
            let mut next = Some(root).filter(|&root| lowest[root] == NEW);
            loop {
                if let Some(node) = next.take() {
                    pending.push(node);
                    lowest[node] = pending.len();
                    path.push((node, pending.len(), 0));
                }
                let Some(&mut (node, height, ref mut edge)) = path.last_mut() else {
                    break;
                };
                match edges[node].get(*edge) {
                    Some(&target) if lowest[target] == NEW => next = Some(target),
                    Some(&target) => {
                        (lowest[node], *edge) = (lowest[node].min(lowest[target]), *edge + 1)
                    }
                    None => {
                        path.pop();
                        if lowest[node] == height {
                            components.nodes.extend(
                                pending
                                    .drain(height - 1..)
                                    .inspect(|&node| lowest[node] = DONE),
                            );
                            components.ends.push(components.nodes.len());
                        }
                    }
                }
            }
        }
        components
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &[usize]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts
            .zip(&self.ends)
            .map(|(&start, &end)| &self.nodes[start..end])
    }

    /// The components that hold a cycle.
    pub(crate) fn cycles<'a>(
        &'a self,
        edges: &'a [Vec<usize>],
    ) -> impl Iterator<Item = &'a [usize]> {
        self.iter()
            .filter(|nodes| nodes.len() > 1 || edges[nodes[0]].contains(&nodes[0]))
    }
}

/// The end of a message about a cycle, which names a few of its members after the first.
pub(crate) fn through<'a>(cycle: &[usize], name: impl Fn(usize) -> &'a str) -> String {
    const MOST_NAMED: usize = 4;
    let others: Vec<_> = cycle
        .iter()
        .skip(1)
        .take(MOST_NAMED)
        .map(|&node| format!("`{}`", name(node)))
        .collect();
    match cycle.len() - 1 {
        0 => String::new(),
        1..=MOST_NAMED => format!(", through {}", others.join(", ")),
        count => format!(
            ", through {} and {} more",
            others.join(", "),
            count - MOST_NAMED
        ),
    }
}
