//! Results that are kept for the length of a run, so that points and cells can share them.

use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ruincheck_numeric::{Failure, Outcome};

/// When the kept results pass this many bytes, all are dropped.
const CAPACITY: usize = 256 << 20;
/// A rough size of a key and its place in the table.
const ENTRY_BYTES: usize = 1024;

type Shelf<K, V> = HashMap<K, Outcome<Arc<V>>>;

#[derive(Default)]
struct Shelves {
    by_type: HashMap<TypeId, Box<dyn Any + Send>>,
    bytes: usize,
}

#[derive(Default)]
pub struct Cache(Mutex<Shelves>);

impl Cache {
    /// The result of `compute`, which must depend on `key` alone: output may not depend on what
    /// happens to be kept. Keys and values of different types never meet. `bytes` sizes a value.
    ///
    /// No lock is held during `compute`. Two threads may race for one key, which costs no more
    /// time than waiting would, and cannot deadlock with work stealing.
    pub fn shared<K, V>(
        &self,
        key: K,
        bytes: impl FnOnce(&V) -> usize,
        compute: impl FnOnce() -> Outcome<V>,
    ) -> Outcome<Arc<V>>
    where
        K: Hash + Eq + Send + 'static,
        V: Send + Sync + 'static,
    {
        if let Some(kept) = self.lock().shelf::<K, V>().get(&key) {
            return kept.clone();
        }
        let outcome = compute().map(Arc::new);
        if !matches!(outcome, Err(Failure::TimedOut)) {
            let size = ENTRY_BYTES + outcome.as_deref().map_or(0, bytes);
            let mut shelves = self.lock();
            if shelves.bytes + size > CAPACITY {
                *shelves = Shelves::default();
            }
            shelves.bytes += size;
            shelves.shelf().insert(key, outcome.clone());
        }
        outcome
    }

    fn lock(&self) -> MutexGuard<'_, Shelves> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Shelves {
    fn shelf<K: Send + 'static, V: Send + Sync + 'static>(&mut self) -> &mut Shelf<K, V> {
        let shelf = self.by_type.entry(TypeId::of::<Shelf<K, V>>());
        let shelf = shelf.or_insert_with(|| Box::new(Shelf::<K, V>::new()));
        shelf.downcast_mut().expect("a shelf is filed under its own type")
    }
}
