//! Criterion benchmarks of the workloads that `compare.py` holds against other tools.

use std::collections::BTreeMap;

use criterion::{Criterion, criterion_group, criterion_main};
use ruincheck::internals::Workload;

#[derive(serde::Deserialize)]
struct Entry {
    expression: String,
    method: Option<String>,
    digits: u32,
}

fn workloads(criterion: &mut Criterion) {
    let entries: BTreeMap<String, Entry> = serde_json::from_str(include_str!("workloads.json")).expect("valid JSON");
    for (name, entry) in entries {
        let workload = Workload::new(&entry.expression, entry.method.as_deref(), entry.digits).expect(&name);
        criterion.bench_function(&name, |bencher| {
            bencher.iter_custom(|runs| (0..runs).map(|_| workload.run().expect(&name).1).sum());
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().sample_size(20);
    targets = workloads
}
criterion_main!(benches);
