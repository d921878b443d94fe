//! Zip, 7z, tar and gzip files.

use super::{Desk, fuzz, mutation, turn};
use crate::demo;
use backporch_emulator::find_media;
use flate2::Compression;
use std::io::{Cursor, Write};

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

pub fn zip(name: &str, bytes: &[u8]) -> Vec<u8> {
    zip_of(&[(name, bytes)])
}

pub fn zip_of(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        zip.start_file(*name, zip::write::SimpleFileOptions::default())
            .unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub fn tar_header(name: &str, kind: u8, size: u64) -> Vec<u8> {
    let mut header = vec![0; 512];
    let mut put = |at: usize, bytes: &[u8]| header[at..][..bytes.len()].copy_from_slice(bytes);
    put(0, name.as_bytes());
    put(124, format!("{size:011o}").as_bytes());
    put(148, &[b' '; 8]);
    put(156, &[kind]);
    put(257, b"ustar  ");
    let sum: u32 = header.iter().map(|it| u32::from(*it)).sum();
    header[148..155].copy_from_slice(format!("{sum:06o}\0").as_bytes());
    header
}

/// One file, whose name has a header of its own as a long one would.
pub fn tar(name: &str, bytes: &[u8]) -> Vec<u8> {
    let mut tar = Vec::new();
    for (kind, content) in [(b'L', name.as_bytes()), (b'0', bytes)] {
        tar.extend(tar_header("a", kind, content.len() as u64));
        tar.extend(content);
        tar.resize(tar.len().next_multiple_of(512), 0);
    }
    [tar, vec![0; 1024]].concat()
}

/// A 7z's number, in its longest form.
fn number(number: u64) -> Vec<u8> {
    [&[0xff][..], &number.to_le_bytes()].concat()
}

/// Where a 7z has one stream of LZMA2, and what that unpacks to. `window` is a code, from 0 to 40.
pub fn seven_zip_stream(packed: &[u8], window: u8, unpacked: u64) -> Vec<u8> {
    let parts: [&[u8]; 7] = [
        b"\x06\0\x01\x09",
        &number(packed.len() as u64),
        b"\0\x07\x0b\x01\0\x01\x21\x21\x01",
        &[window],
        b"\x0c",
        &number(unpacked),
        b"\0",
    ];
    parts.concat()
}

/// The list of a 7z whose stream has the one byte of `a`, and then `b.bin`.
pub fn seven_zip_list(stream: &[u8]) -> Vec<u8> {
    let files = b"\x08\x0d\x02\x09\x01\0\0\x05\x02\x11\x11\0a\0\0\0b\0.\0b\0i\0n\0\0\0\0\0";
    [b"\x01\x04", stream, files].concat()
}

/// A 7z whose checksums hold.
pub fn seven_zip(packed: &[u8], list: &[u8]) -> Vec<u8> {
    let sum = |bytes: &[u8]| crc32fast::hash(bytes).to_le_bytes();
    let sizes = [packed, list].map(|it| (it.len() as u64).to_le_bytes());
    let place = [sizes.as_flattened(), &sum(list)].concat();
    [
        b"7z\xbc\xaf\x27\x1c\0\x04",
        &sum(&place)[..],
        &place,
        packed,
        list,
    ]
    .concat()
}

/// LZMA2 that only stores some bytes.
pub fn stored(bytes: &[u8]) -> Vec<u8> {
    [
        &[1][..],
        &(bytes.len() as u16 - 1).to_be_bytes(),
        bytes,
        &[0],
    ]
    .concat()
}

/// A cartridge in each kind of archive. `damage` comes before any checksum that would catch it.
fn archive(kind: usize, damage: &mut dyn FnMut(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let packed = stored(&[b"a", demo::ROM].concat());
    let list = seven_zip_list(&seven_zip_stream(&packed, 8, 4097));
    match kind {
        0 => damage(&zip("in/b.bin", demo::ROM)),
        1 => damage(&gzip(demo::ROM)),
        2 => damage(&tar("in/b.bin", demo::ROM)),
        3 => gzip(&damage(&tar("in/b.bin", demo::ROM))),
        4 => damage(&seven_zip(&packed, &list)),
        5 => seven_zip(&packed, &damage(&list)),
        // The list is packed too, and follows the files.
        _ => {
            let packed_list = stored(&list);
            let mut place = seven_zip_stream(&packed_list, 8, list.len() as u64);
            place.splice(1..2, number(packed.len() as u64));
            let outer = [&[0x17][..], &place, &[0]].concat();
            seven_zip(&[packed, packed_list].concat(), &damage(&outer))
        }
    }
}

#[test]
fn archives_of_every_kind() {
    let (desk, kinds) = (Desk::plain(), Vec::from_iter(0..7));
    let open = |bytes: Vec<u8>| {
        desk.put("b.bin.gz", bytes);
        find_media(&desk.path("b.bin.gz"), None)
    };
    for kind in &kinds {
        let found = open(archive(*kind, &mut <[u8]>::to_vec)).unwrap();
        assert!(*found[0].medium.bytes == *demo::ROM, "{kind}");
    }
    fuzz(350, |seed, random| {
        let damage = &mut |bytes: &[u8]| mutation::of_bytes(bytes, random);
        open(archive(*turn(&kinds, seed), damage)).is_ok()
    });
}
