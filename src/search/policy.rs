//! The policies, and the rule by which each decides whether a run of lookups deserves an index.

use super::Engine;
use crate::base::environment;
use crate::engine::opmphm;
use core::ffi::CStr;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// How a set chooses between binary search and an index. It changes speed, never an answer.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Policy {
    /// The paper's predictor with the paper's break-even point.
    #[default]
    Predict,
    /// The same predictor with the break-even point of this implementation.
    Tuned,
    /// Always binary search.
    Binary,
    /// Always the OPMPHM.
    Opmphm,
    /// Always CEFS.
    Cefs,
    /// An index that follows the alterations. For names that cannot keep one, as `Tuned`.
    Dynamic,
}

/// What a policy says about the coming run of lookups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rule {
    /// Build no index.
    Never,
    /// Build one at once.
    Always,
    /// An index pays if the run has more lookups than this. Ask the predictor.
    Beyond(u64),
}

/// The action limit. The paper has 600, below which its search lost to binary search (section 5.6.3). This one
/// wins at every size (`scripts/bench thesis limit`), so the limit only leaves out the sets of up to five Keys
/// that most metadata is. An index would make those several times larger.
const MIN_NAMES: u64 = 6;
/// The paper's break-even point is this many lookups more than there are names (section 5.6.2).
const PAPER_EXTRA_LOOKUPS: u64 = 5000;

/// From this size up, CEFS finds a name faster than the OPMPHM, and is built faster, by several threads
/// if need be. `scripts/bench engines` measures both.
const CEFS_MIN_NAMES: usize = 1 << 16;

impl Policy {
    /// Every policy, in the order of their declaration.
    pub const ALL: [Policy; 6] = [
        Policy::Predict,
        Policy::Tuned,
        Policy::Binary,
        Policy::Opmphm,
        Policy::Cefs,
        Policy::Dynamic,
    ];

    /// The name by which users choose it.
    pub fn name(self) -> &'static CStr {
        match self {
            Policy::Predict => c"predict",
            Policy::Tuned => c"tuned",
            Policy::Binary => c"binary",
            Policy::Opmphm => c"opmphm",
            Policy::Cefs => c"cefs",
            Policy::Dynamic => c"dynamic",
        }
    }

    /// The policy called `name`.
    pub fn named(name: &[u8]) -> Option<Policy> {
        Policy::ALL.into_iter().find(|policy| policy.name().to_bytes() == name)
    }

    /// The policy that `HYKS_POLICY` names, or else the default. The variable is read once.
    #[inline]
    pub fn of_process() -> Policy {
        static CHOSEN: AtomicUsize = AtomicUsize::new(usize::MAX);
        Policy::ALL.get(CHOSEN.load(Relaxed)).copied().unwrap_or_else(|| {
            let policy = environment::read(c"HYKS_POLICY", Policy::named).unwrap_or_default();
            CHOSEN.store(policy as usize, Relaxed);
            policy
        })
    }

    /// The longest run of lookups among `names` names for which the policy thinks an index a loss,
    /// if it decides by that.
    pub fn break_even(self, names: usize) -> Option<u64> {
        match self.rule(names) {
            Rule::Beyond(lookups) => Some(lookups),
            Rule::Never | Rule::Always => None,
        }
    }

    /// Whether `names` names that have had `lookups` in all may be worth an index.
    #[inline]
    pub fn may_index(self, names: usize, lookups: u64) -> bool {
        match self.rule(names) {
            Rule::Never => false,
            Rule::Always => true,
            Rule::Beyond(break_even) => lookups >= break_even,
        }
    }

    pub(super) fn rule(self, names: usize) -> Rule {
        let names = names as u64;
        match self {
            Policy::Predict if names < MIN_NAMES => Rule::Never,
            Policy::Predict => Rule::Beyond(names.saturating_add(PAPER_EXTRA_LOOKUPS)),
            Policy::Tuned => Rule::Beyond(names / 6 + 64),
            Policy::Binary => Rule::Never,
            Policy::Opmphm | Policy::Cefs | Policy::Dynamic => Rule::Always,
        }
    }

    /// The engine of an index that a lookup builds for `names` names.
    pub fn engine(self, names: usize) -> Engine {
        match self {
            _ if names > opmphm::MAX_NAMES => Engine::Cefs,
            Policy::Predict | Policy::Binary | Policy::Opmphm => Engine::Opmphm,
            Policy::Tuned | Policy::Dynamic if names < CEFS_MIN_NAMES => Engine::Opmphm,
            Policy::Tuned | Policy::Cefs | Policy::Dynamic => Engine::Cefs,
        }
    }

    /// The engine of an index that the user asks for: the best for batches, unless the policy names
    /// one.
    pub(super) fn engine_on_request(self, names: usize) -> Engine {
        match self {
            Policy::Predict | Policy::Binary if names >= CEFS_MIN_NAMES => Engine::Cefs,
            _ => self.engine(names),
        }
    }
}
