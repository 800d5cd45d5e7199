//! What the project's tests, benchmarks, fuzzers and command use. It may change in any release.

pub use crate::base::hash::{hash, seed};
pub use crate::search::{Engine, Policy, Predictor};

pub mod config {
    pub use crate::config::{
        Config, Current, Detail, Error, Fault, Field, Flags, Found, Keys, Node, Primitive, Schema,
        Shape, Slot, Snapshot, Target, Type, Value, diff, items, join as setting_name,
    };
    pub use crate::text::name::{compare, is_element, parts};

    /// Gives a name a value in the file `path`, or removes it. It reads no other file.
    pub fn edit_file(
        path: &[u8],
        dialect: (crate::text::Format, u8),
        change: (&[u8], Option<&[u8]>),
    ) -> Result<(), String> {
        let mut report = Default::default();
        let edited = crate::config::edit_file(path, dialect, change, &mut report);
        edited.map_err(|_| report.text().to_string_lossy().into_owned())
    }
}

pub mod engine {
    pub use crate::engine::BuildError;
    pub use crate::engine::code::{Code, code, code_of_class};
    pub use crate::engine::opmphm::Opmphm;
}

pub mod image {
    pub use crate::image::BlockedSignals;
    pub use crate::image::{
        Builder, DEFAULT_MEMORY, Error, Image, MIN_MEMORY, Observer, Options, OwnedImage,
        OwnedRecord, Preset, Record, Sizes, VERSION, Value,
    };

    /// What an image holds, and the bytes that its parts take.
    pub fn sizes(image: &crate::Image) -> Sizes {
        image.0.image().sizes()
    }

    /// A new set of what `hyks_image_load` would add, for an image that is no file. `ksDel` frees it.
    pub fn load(image: &Image, root: &[u8]) -> Result<*mut core::ffi::c_void, Error> {
        let mut set = crate::model::keyset::KeySet::new(0)?;
        set.get_mut().append(&image.load(root)?)?;
        Ok(Box::into_raw(set).cast())
    }
}

pub mod name {
    pub use crate::model::name::segment::{Segments, escape, escapes_are_valid, unescape};
    pub use crate::model::name::{Name, Namespace};
}

pub mod pthash {
    pub use crate::engine::pthash::{Builder, Function, MAX_KEYS, Preset, Shape, build};
}

pub mod text {
    pub use crate::text::tree::{Id, Kind};
    pub use crate::text::write::{Outline, Unwritable};
    pub use crate::text::{Cause, Content, Error, Format, Limit, MAX_SIZE, hyks};
}
