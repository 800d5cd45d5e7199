//! Times `get` and opening, with the files in the page cache.
//!
//! The stores take turns. A time is the median of the rounds, and a ratio is the median of the
//! rounds' ratios. Every answer is checked first, and a checksum again in each round.

use crate::{Pair, Store, cdb::Cdb, image::Image, lmdb::Lmdb, pairs};
use fastrand::Rng;
use std::ffi::{CStr, CString};
use std::fs::File;
use std::os::fd::AsRawFd;
use support::c_string;
use support::timing::{median, nanoseconds};

const ROUNDS: usize = 11;
const QUERIES: usize = 200_000;
const OPENINGS: usize = 300;

/// `reread` asks a copy that was read back from the disk, since the way a file is written decides
/// the size of its pages in the cache only until then.
const ROWS: [&str; 7] = [
    "get ns",
    "reread get ns",
    "absent get ns",
    "cascading get ns",
    "open+close us",
    "map+close us",
    "bytes/key",
];

type Figures = [f64; ROWS.len()];

/// Names in a random order, side by side in memory so that reading them costs little.
struct Queries {
    text: Vec<u8>,
    bounds: Vec<usize>,
    checksum: usize,
}

impl Queries {
    /// Asks for `name(pair)` of random pairs. `found` says whether that finds the pair's value.
    fn new(pairs: &[Pair], found: bool, name: impl Fn(&[u8]) -> Vec<u8>) -> Self {
        let mut queries = Queries { text: Vec::new(), bounds: vec![0], checksum: 0 };
        let mut rng = Rng::with_seed(4);
        for (stored, value) in (0..QUERIES).map(|_| &pairs[rng.usize(..pairs.len())]) {
            queries.text.extend(c_string(name(stored.to_bytes())).as_bytes_with_nul());
            queries.bounds.push(queries.text.len());
            queries.checksum += digest(found.then_some(value.as_bytes()));
        }
        queries
    }

    /// Nanoseconds per query.
    #[inline(never)]
    fn time(&self, store: &mut impl Store) -> f64 {
        let ask = |sum: usize, bounds: &[usize]| {
            let name = &self.text[bounds[0]..bounds[1]];
            // SAFETY: `new` ended the name with its only NUL.
            sum + digest(store.get(unsafe { CStr::from_bytes_with_nul_unchecked(name) }))
        };
        nanoseconds(|| assert_eq!(self.bounds.windows(2).fold(0, ask), self.checksum))
            / QUERIES as f64
    }
}

/// Reads a value as far as a caller surely would.
fn digest(value: Option<&[u8]>) -> usize {
    value.map_or(0, |value| value.len() + usize::from(value[0]))
}

struct Workload {
    pairs: Vec<Pair>,
    present: Queries,
    absent: Queries,
    cascading: Queries,
}

impl Workload {
    /// Writes and checks a store, and returns what measures one round of it.
    fn prepare<S: Store + 'static>(
        &self,
        file: &str,
        cascades: bool,
    ) -> Box<dyn FnMut() -> Figures + '_> {
        let (path, copy) = (self.write::<S>(file), self.write::<S>(&format!("{file}.reread")));
        evict(&copy);
        let size = std::fs::metadata(file).expect("the file was written").len();
        let [mut store, mut reread] = [&path, &copy].map(|path| self.open_checked::<S>(path));
        Box::new(move || {
            // The first pass brings a store back into the processor's caches.
            let [_, reread] = [(); 2].map(|()| self.present.time(&mut reread));
            let [_, written] = [(); 2].map(|()| self.present.time(&mut store));
            let opening = |open: fn(&CStr) -> S| {
                median((0..OPENINGS).map(|_| nanoseconds(|| drop(open(&path))))) / 1000.0
            };
            [
                written,
                reread,
                self.absent.time(&mut store),
                if cascades { &self.cascading } else { &self.present }.time(&mut store),
                opening(S::open),
                opening(S::map),
                size as f64 / self.pairs.len() as f64,
            ]
        })
    }

    fn write<S: Store>(&self, file: &str) -> CString {
        let _ = std::fs::remove_file(file);
        let path = c_string(file);
        S::write(&path, &self.pairs);
        path
    }

    fn open_checked<S: Store>(&self, path: &CStr) -> S {
        let mut store = S::open(path);
        for (name, value) in &self.pairs {
            assert_eq!(store.get(name), Some(value.as_bytes()), "{path:?}: {name:?}");
        }
        store
    }
}

/// Drops a file from the page cache.
fn evict(path: &CStr) {
    let file = File::open(&*path.to_string_lossy()).expect("the file opens");
    file.sync_all().expect("the file reaches the disk");
    // SAFETY: the call takes no pointer.
    let error = unsafe { libc::posix_fadvise(file.as_raw_fd(), 0, 0, libc::POSIX_FADV_DONTNEED) };
    assert_eq!(error, 0);
}

pub fn report(kind: &str, names: Vec<String>) {
    let mut pairs = Vec::from_iter(pairs(names));
    pairs.sort_unstable();
    let payload: usize = pairs.iter().map(|(name, value)| name.count_bytes() + value.len()).sum();
    let workload = Workload {
        present: Queries::new(&pairs, true, <[u8]>::to_vec),
        absent: Queries::new(&pairs, false, |name| [name, b"~"].concat()),
        cascading: Queries::new(&pairs, true, |name| name[b"user:".len()..].to_vec()),
        pairs,
    };
    let mut stores = [
        workload.prepare::<Image<false>>("fast", true),
        workload.prepare::<Image<true>>("compact", true),
        workload.prepare::<Cdb>("cdb", false),
        workload.prepare::<Lmdb>("lmdb", false),
    ];
    let rounds = [(); ROUNDS].map(|()| stores.each_mut().map(|round| round()));

    let count = workload.pairs.len();
    let payload = payload as f64 / count as f64;
    println!("\n{count} {kind} names, with {payload:.1} bytes of name and value each");
    let heads =
        ["fast", "compact", "tinycdb", "LMDB", "fast/cdb", "fast/LMDB", "comp/cdb", "comp/LMDB"];
    println!("{:18}{}", "", heads.map(|head| format!("{head:>10}")).concat());
    for (row, label) in ROWS.iter().enumerate() {
        let figure = |store: usize| median(rounds.map(|round| round[store][row]));
        let ratio = |(a, b): (usize, usize)| median(rounds.map(|r| r[a][row] / r[b][row]));
        let figures = [0, 1, 2, 3].map(|store| format!("{:10.1}", figure(store)));
        let ratios = [(0, 2), (0, 3), (1, 2), (1, 3)].map(|pair| format!("{:10.2}", ratio(pair)));
        println!("{label:18}{}{}", figures.concat(), ratios.concat());
    }
}
