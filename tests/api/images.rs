//! Images, from each of their sources.
#![allow(unsafe_code)]

use super::*;
use std::path::Path;

fn open_and_map(path: &Path) -> [hyks::Result<Image>; 3] {
    // SAFETY: `Folder` replaces files only by renaming.
    unsafe { [Image::open(path), Image::map(path), Image::open_or_map(path)] }
}

fn verify(image: Image) -> hyks::Result<()> {
    assert_eq!((image.len(), image.is_empty()), (1110, false));
    assert_eq!(image.get("/alias")?.unwrap().value(), Some(&b"1024"[..]));
    assert_eq!(image.get("system://./width")?.unwrap().name(), "system:/width");
    assert!(image.get("/absent")?.is_none());
    assert_eq!(image.get("width").unwrap_err().to_string(), "width: invalid key name");
    assert_eq!(image.below("width").unwrap_err().kind(), ErrorKind::Name);

    let bytes = image.get("user:/bytes")?.unwrap();
    assert_eq!((bytes.value(), bytes.is_binary()), (Some(&b"\0\x01\xfe\xff"[..]), true));
    let spec = image.get("spec:/alias")?.unwrap();
    assert_eq!((spec.value(), spec.is_binary()), (None, false));
    assert_eq!(spec.meta("default")?.unwrap().value(), Some(&b"7"[..]));
    let name = |entry: hyks::Result<Entry>| entry.unwrap().name().to_owned();
    assert_eq!(Vec::from_iter(spec.metadata().map(name)), ["meta:/default", "meta:/override/#0"]);
    assert_eq!(Vec::from_iter(image.below("/width")?.map(name)), ["user:/width", "system:/width"]);
    Ok(())
}

#[test]
fn bytes_are_owned_or_borrowed() {
    verify(Image::from_bytes(IMAGE).unwrap()).unwrap();
    verify(Image::from_bytes(IMAGE.to_vec()).unwrap()).unwrap();
}

#[test]
fn a_name_with_a_nul_is_invalid() {
    let image = Image::from_bytes(IMAGE).unwrap();
    let spec = image.get("spec:/alias").unwrap().unwrap();
    for tail in ["\0", "\0x", "/\0/.."] {
        let (name, meta) = (format!("user:/width{tail}"), format!("default{tail}"));
        assert_eq!(image.get(&name).unwrap_err().kind(), ErrorKind::Name);
        assert_eq!(image.below(&name).unwrap_err().kind(), ErrorKind::Name);
        assert_eq!(spec.meta(meta).unwrap_err().kind(), ErrorKind::Name);
    }
}

#[test]
fn an_image_outlives_its_file() {
    let images = open_and_map(&Folder::new("outlives").write("image", IMAGE));
    for image in images.map(Result::unwrap) {
        image.check().unwrap();
        assert_eq!(image.below("/").unwrap().map(Result::unwrap).count(), image.len());
        verify(image).unwrap();
    }
}

#[test]
fn what_is_no_whole_image_is_refused() {
    let folder = Folder::new("refused");
    let cases = [
        (folder.write("empty", ""), ErrorKind::Foreign),
        (folder.write("text", "a = 1\n".repeat(100)), ErrorKind::Foreign),
        (folder.write("short", &IMAGE[..IMAGE.len() - 1]), ErrorKind::Truncated),
        (folder.0.clone(), ErrorKind::NotAFile),
        (folder.0.join("absent"), ErrorKind::System),
    ];
    for (path, kind) in cases {
        for error in open_and_map(&path).map(Result::unwrap_err) {
            let errno = (kind == ErrorKind::System).then_some(libc::ENOENT);
            assert_eq!((error.kind(), error.raw_os_error()), (kind, errno));
            assert!(error.to_string().starts_with(&format!("{}: ", path.display())), "{error}");
        }
    }
    let mut damaged = IMAGE.to_vec();
    damaged[1000] ^= 1;
    assert_eq!(Image::from_bytes(damaged).unwrap().check().unwrap_err().kind(), ErrorKind::Damaged);
}

#[test]
fn a_writer_gives_the_keys_that_it_was_given() {
    let folder = Folder::new("writer");
    let path = folder.0.join("image");
    let mut writer = hyks::ImageWriter::create(&path, Default::default()).unwrap();
    writer.add("/a", Some(b"old"), &[]).unwrap();
    writer.add("//a", None, &[(b"note", b"new")]).unwrap();
    writer.add_binary("user:/b", b"\0", &[]).unwrap();
    assert_eq!(writer.add("c", None, &[]).unwrap_err().kind(), ErrorKind::Name);
    assert!(!path.exists());

    let mut repeated = Vec::new();
    let note = |news: hyks::Progress| {
        if let hyks::Progress::Repeated(name) = news {
            repeated.push(name.to_owned());
        }
    };
    writer.finish_with(note).unwrap();
    assert_eq!(repeated, ["/a"]);
    let image = Image::open(&path).unwrap();
    let [a, b] = ["/a", "/b"].map(|name| image.get(name).unwrap().unwrap());
    assert_eq!((a.value(), a.meta("note").unwrap().unwrap().value()), (None, Some(&b"new"[..])));
    assert_eq!((image.len(), b.value(), b.is_binary()), (2, Some(&b"\0"[..]), true));
}
