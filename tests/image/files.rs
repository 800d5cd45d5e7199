//! How an image takes the place of a file. The C tests make the system calls fail.

use super::Folder;
use hyks::internal::image::{Builder, Error, Options, OwnedImage, Value};
use std::fs::{self, Permissions};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, lchown, symlink};
use std::path::Path;

fn start(path: &Path, value: &str) -> Result<Builder, Error> {
    let mut builder = Builder::new(path, Options::default())?;
    builder.add(b"/key", Value::Text(value.as_bytes()), &[]).map(|()| builder)
}

fn write(path: &Path, value: &str) -> Result<(), Error> {
    start(path, value)?.finish(&mut ()).map(drop)
}

#[allow(unsafe_code)]
fn open(path: &Path) -> Result<OwnedImage, Error> {
    // SAFETY: the tests only ever replace an image.
    unsafe { OwnedImage::map(path) }
}

fn value(mapped: &OwnedImage) -> &[u8] {
    mapped.image().get(b"/key").unwrap().unwrap().value().bytes()
}

fn read(path: &Path) -> Vec<u8> {
    value(&open(path).unwrap()).to_vec()
}

#[test]
fn readers_keep_the_old_image_and_the_last_writer_wins() {
    let folder = Folder::new();
    let path = folder.image();
    write(&path, "old").unwrap();
    let reader = open(&path).unwrap();
    let [slow, quick, dropped] = ["slow", "quick", "dropped"].map(|it| start(&path, it).unwrap());
    drop(dropped);
    assert_eq!(read(&path), b"old");
    quick.finish(&mut ()).unwrap();
    assert_eq!(read(&path), b"quick");
    slow.finish(&mut ()).unwrap();
    assert_eq!(read(&path), b"slow");
    assert_eq!((value(&reader), reader.image().check()), (&b"old"[..], Ok(())));
    assert_eq!(folder.names(), ["image"]);
}

#[test]
fn the_mode_and_the_owner_are_kept() {
    let folder = Folder::new();
    let (path, plain) = (folder.image(), folder.0.join("plain"));
    let status =
        |path: &Path| fs::metadata(path).map(|it| (it.mode(), it.uid(), it.gid())).unwrap();
    write(&path, "first").unwrap();
    fs::write(&plain, "").unwrap();
    assert_eq!(status(&path), status(&plain));
    // Only root can give a file away.
    _ = chown(&path, Some(1234), Some(5678));
    for mode in [0o600, 0o444, 0o666, 0o2750, 0] {
        fs::set_permissions(&path, Permissions::from_mode(mode)).unwrap();
        let before = status(&path);
        write(&path, "next").unwrap();
        assert_eq!(status(&path), before);
    }
}

#[test]
fn symbolic_links_are_followed() {
    let folder = Folder::new();
    fs::create_dir(folder.0.join("inner")).unwrap();
    let [first, second, cycle] = ["first", "inner/second", "cycle"].map(|name| folder.0.join(name));
    symlink(&second, &first).unwrap();
    symlink("../image", &second).unwrap();
    for value in ["made", "replaced"] {
        write(&first, value).unwrap();
        assert_eq!(read(&folder.image()), value.as_bytes());
        assert!(first.is_symlink() && second.is_symlink());
    }
    symlink("cycle", &cycle).unwrap();
    assert_eq!(write(&cycle, ""), Err(Error::System(libc::ELOOP)));
}

#[test]
fn a_strangers_link_in_a_shared_directory_is_not_followed() {
    let folder = Folder::new();
    let link = folder.0.join("link");
    symlink("image", &link).unwrap();
    let set_mode = |mode| fs::set_permissions(&folder.0, Permissions::from_mode(mode)).unwrap();
    set_mode(0o1777);
    write(&link, "own").unwrap();
    if lchown(&link, Some(1234), None).is_err() {
        return eprintln!("skipped: only root can give a link away");
    }
    assert_eq!(write(&link, "stranger's"), Err(Error::System(libc::EACCES)));
    assert_eq!(read(&folder.image()), b"own");
    set_mode(0o755);
    write(&link, "not shared").unwrap();
}

#[test]
fn a_descriptor_is_replaced_only_if_its_file_has_a_name() {
    let folder = Folder::new();
    let path_of = |fd: &dyn AsRawFd| format!("/proc/self/fd/{}", fd.as_raw_fd());
    let (file, pipe) = (fs::File::create(folder.image()).unwrap(), std::io::pipe().unwrap());
    write(path_of(&file).as_ref(), "named").unwrap();
    // That took the name from `file`.
    for path in [path_of(&file), path_of(&pipe.1)] {
        assert_eq!(write(path.as_ref(), "nameless"), Err(Error::NotAFile));
    }
    assert_eq!(read(&folder.image()), b"named");
    assert_eq!(folder.names(), ["image"]);
}

#[test]
fn unfit_paths_are_refused_at_once() {
    let folder = Folder::new();
    fs::create_dir(folder.0.join("inner")).unwrap();
    for (name, error) in [
        ("inner", Error::NotAFile),
        ("inner/", Error::NotAFile),
        (".", Error::NotAFile),
        ("missing/image", Error::System(libc::ENOENT)),
        (&"n".repeat(256), Error::System(libc::ENAMETOOLONG)),
        (&"n/".repeat(3000), Error::System(libc::ENAMETOOLONG)),
        ("a\0b", Error::InvalidArgument),
    ] {
        let path = folder.0.join(name);
        assert_eq!(start(&path, "").err(), Some(error), "{name}");
        assert_eq!(open(&path).err(), Some(error), "{name}");
    }
    assert_eq!(start(Path::new(""), "").err(), Some(Error::System(libc::ENOENT)));
    write(&folder.0.join("n".repeat(255)), "the longest name").unwrap();
}

#[test]
#[cfg_attr(portable, ignore = "only Linux keeps them")]
#[allow(unsafe_code)]
fn extended_attributes_are_kept() {
    let folder = Folder::new();
    let path = folder.image();
    write(&path, "old").unwrap();
    let c_path = std::ffi::CString::new(path.as_os_str().as_encoded_bytes()).unwrap();
    let label = &b"system_u:object_r:etc_t:s0\0"[..];
    let mut attributes =
        vec![(c"user.origin", &b"a\0b"[..]), (c"user.empty", b""), (c"security.selinux", label)];
    // SAFETY: the strings are C strings, and `value` has the size that is passed.
    attributes.retain(|(name, value)| unsafe {
        libc::setxattr(c_path.as_ptr(), name.as_ptr(), value.as_ptr().cast(), value.len(), 0) == 0
    });
    if attributes.is_empty() {
        return eprintln!("skipped: the file system has no extended attributes");
    }
    fs::set_permissions(&path, Permissions::from_mode(0o444)).unwrap();
    write(&path, "new").unwrap();
    for (name, value) in attributes {
        let mut found = [0_u8; 64];
        // SAFETY: the strings are C strings, and `found` has the size that is passed.
        let size = unsafe {
            libc::getxattr(c_path.as_ptr(), name.as_ptr(), found.as_mut_ptr().cast(), 64)
        };
        assert_eq!(found.get(..size as usize), Some(value), "{name:?}");
    }
    assert_eq!(read(&path), b"new");
}

#[test]
#[allow(unsafe_code)]
fn opening_waits_for_the_holder_of_a_lease() {
    const F_SETSIG: libc::c_int = 10;
    let folder = Folder::new();
    write(&folder.image(), "leased").unwrap();
    let file = fs::File::open(folder.image()).unwrap();
    // SAFETY: these commands take a number and touch no memory.
    let control =
        |command, number: libc::c_int| unsafe { libc::fcntl(file.as_raw_fd(), command, number) };
    // The holder is told by a signal, and this one is ignored.
    if control(F_SETSIG, libc::SIGURG) != 0 || control(libc::F_SETLEASE, libc::F_WRLCK) != 0 {
        return eprintln!("skipped: the file system has no leases");
    }
    std::thread::scope(|scope| {
        let reader = scope.spawn(|| read(&folder.image()));
        while control(libc::F_GETLEASE, 0) == libc::F_WRLCK && !reader.is_finished() {
            std::thread::yield_now();
        }
        control(libc::F_SETLEASE, libc::F_UNLCK);
        assert_eq!(reader.join().unwrap(), b"leased");
    });
}
