//! Which product goes into which, and the sums over all levels.
//!
//! A subassembly is visited once however often it is used, and nothing recurses, so neither a
//! deep assembly nor a widely shared one is a problem.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::Hash;

/// So many pieces, or so much of a unit.
#[derive(Clone)]
pub(crate) struct Quantity {
    pub(crate) amount: f64,
    pub(crate) unit: Option<String>,
}

impl Quantity {
    pub(crate) const ONE_PIECE: Self = Self {
        amount: 1.0,
        unit: None,
    };
}

pub(crate) struct Structure<P> {
    products: Vec<P>,
    components: HashMap<P, Vec<(P, Quantity)>>,
}

impl<P: Copy + Eq + Hash> Structure<P> {
    pub(crate) fn new(products: impl Iterator<Item = P>) -> Self {
        let products: Vec<P> = products.collect();
        let components = products.iter().map(|&product| (product, Vec::new()));
        Self {
            components: components.collect(),
            products,
        }
    }

    pub(crate) fn add(&mut self, assembly: P, component: P, quantity: Quantity) {
        let components = self.components.entry(assembly).or_insert_with(|| {
            self.products.push(assembly);
            Vec::new()
        });
        components.push((component, quantity));
    }

    /// The products that are a component of no other.
    pub(crate) fn top_level(&self) -> Vec<P> {
        let usages = self.components.values().flatten();
        let used: HashSet<P> = usages.map(|&(component, _)| component).collect();
        let products = self.products.iter().copied();
        products.filter(|product| !used.contains(product)).collect()
    }

    /// Removes each usage that closes a cycle, and returns its assembly and its component.
    pub(crate) fn break_cycles(&mut self) -> Vec<(P, P)> {
        let order = self.assemblies_first([self.top_level(), self.products.clone()].concat());
        let (mut earlier, mut removed) = (HashSet::new(), Vec::new());
        for assembly in order {
            earlier.insert(assembly);
            if let Some(usages) = self.components.get_mut(&assembly) {
                let closing = usages.extract_if(.., |(component, _)| earlier.contains(component));
                removed.extend(closing.map(|(component, _)| (assembly, component)));
            }
        }
        removed
    }

    /// How much of each component, at any depth, one `product` takes. Units are not converted.
    pub(crate) fn roll_up(&self, product: P) -> Vec<(P, Quantity)> {
        let mut totals: HashMap<P, BTreeMap<Option<String>, f64>> = HashMap::new();
        totals.entry(product).or_default().insert(None, 1.0);
        let mut bill = Vec::new();
        for assembly in self.assemblies_first(vec![product]) {
            let total = totals.remove(&assembly).unwrap_or_default();
            // What is measured and not counted, such as a length of cable, is not taken apart.
            if let Some(pieces) = total.get(&None) {
                for (component, Quantity { amount, unit }) in self.usages(assembly) {
                    let sums = totals.entry(*component).or_default();
                    *sums.entry(unit.clone()).or_default() += pieces * amount;
                }
            }
            if assembly != product {
                let line = |(unit, amount)| (assembly, Quantity { amount, unit });
                bill.extend(total.into_iter().map(line));
            }
        }
        bill
    }

    fn usages(&self, assembly: P) -> &[(P, Quantity)] {
        self.components.get(&assembly).map_or(&[], Vec::as_slice)
    }

    /// All that `starts` lead to, each before its components unless that closes a cycle.
    fn assemblies_first(&self, starts: Vec<P>) -> Vec<P> {
        let (mut seen, mut order) = (HashSet::new(), Vec::new());
        for start in starts {
            let mut path = Vec::new();
            if seen.insert(start) {
                path.push((start, self.usages(start).iter()));
            }
            while let Some((assembly, usages)) = path.last_mut() {
                match usages.rfind(|(component, _)| seen.insert(*component)) {
                    Some(&(component, _)) => path.push((component, self.usages(component).iter())),
                    None => {
                        order.push(*assembly);
                        path.pop();
                    }
                }
            }
        }
        order.reverse();
        order
    }
}
