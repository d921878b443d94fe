//! Each kind of archive, whole and cut short.

use super::*;
use std::io::{Cursor, Write};

const FILES: [(&str, &[u8]); 3] = [
    ("notes.txt", b"skipped"),
    ("__MACOSX/._x", b"shadow"),
    ("遊戲/Game.BIN", b"wanted"),
];

/// Every member's name, and the content of all but the text files.
fn contents(name: &str, bytes: Vec<u8>) -> Result<Vec<String>> {
    let mut seen = Vec::new();
    Format::of(&bytes)
        .unwrap()
        .walk(name, Cursor::new(bytes), &mut |member| {
            let mut line = format!("{}=", member.name);
            if !member.name.ends_with(".txt") {
                member.content.read_to_string(&mut line)?;
            }
            seen.push(line);
            Ok(ControlFlow::Continue(()))
        })?;
    Ok(seen)
}

#[test]
fn a_zip_gives_its_files_and_a_cut_one_gives_an_error() {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in FILES {
        zip.start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        zip.write_all(content).unwrap();
    }
    let bytes = zip.finish().unwrap().into_inner();
    assert!(contents("a.zip", bytes[..60].to_vec()).is_err());
    assert_eq!(
        contents("a.zip", bytes).unwrap(),
        ["notes.txt=", "遊戲/Game.BIN=wanted"]
    );
}

#[test]
fn a_solid_7z_gives_a_file_after_one_that_was_not_read() {
    let mut writer = sevenz_rust2::ArchiveWriter::new(Cursor::new(Vec::new())).unwrap();
    let entries = FILES.map(|(name, _)| sevenz_rust2::ArchiveEntry::new_file(name));
    let sources = FILES.map(|(_, content)| sevenz_rust2::SourceReader::new(content));
    writer
        .push_archive_entries(entries.into(), sources.into())
        .unwrap();
    let bytes = writer.finish().unwrap().into_inner();
    assert_eq!(
        contents("a.7z", bytes[..50].to_vec())
            .unwrap_err()
            .to_string(),
        "the archive cannot be read: its list of files is damaged or missing"
    );
    assert_eq!(
        contents("a.7z", bytes).unwrap(),
        ["notes.txt=", "遊戲/Game.BIN=wanted"]
    );
}

#[test]
fn a_gzip_is_named_after_its_file() {
    assert_eq!(
        contents("Game.f8s.GZ", gzip(b"wanted")).unwrap(),
        ["Game.f8s=wanted"]
    );
}

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(content).unwrap();
    gzip.finish().unwrap()
}

#[test]
fn a_gzip_may_have_several_streams_and_padding_but_not_be_cut() {
    let bytes = [gzip(b"wan"), gzip(b"ted"), vec![0; 500]].concat();
    assert!(contents("a.gz", bytes[..15].to_vec()).is_err());
    assert_eq!(contents("a.gz", bytes).unwrap(), ["a=wanted"]);
}

#[test]
fn a_tar_gives_its_files_whether_or_not_it_is_compressed() {
    let mut tar = tar::Builder::new(Vec::new());
    for (name, content) in FILES {
        let mut header = tar::Header::new_gnu();
        header.set_size(content.len() as u64);
        tar.append_data(&mut header, name, content).unwrap();
    }
    let bytes = tar.into_inner().unwrap();
    for bytes in [gzip(&bytes), bytes] {
        assert_eq!(
            contents("a.tgz", bytes).unwrap(),
            ["notes.txt=", "遊戲/Game.BIN=wanted"]
        );
    }
}

#[test]
fn what_is_passed_over_counts_toward_the_limit() {
    let tar = |name: &str, size: usize| {
        let (mut tar, mut header) = (tar::Builder::new(Vec::new()), tar::Header::new_gnu());
        header.set_size(size as u64);
        tar.append_data(&mut header, name, &vec![0; size][..])
            .unwrap();
        tar.into_inner().unwrap()
    };
    let mut writer = sevenz_rust2::ArchiveWriter::new(Cursor::new(Vec::new())).unwrap();
    let entry = sevenz_rust2::ArchiveEntry::new_file("._shadow");
    writer
        .push_archive_entry(entry, Some(&[0; 9000][..]))
        .unwrap();
    for bytes in [
        gzip(&tar("._shadow", 9000)),
        gzip(&[tar("a", 1), vec![0; 9000]].concat()),
        writer.finish().unwrap().into_inner(),
    ] {
        let walk = |limit| {
            let ignore = &mut |_: Member<'_>| Ok(ControlFlow::Continue(()));
            Format::of(&bytes)
                .unwrap()
                .walk_up_to(limit, "a", Cursor::new(&bytes), ignore)
        };
        assert_eq!(walk(20_000), Ok(()));
        let error = walk(8000).unwrap_err().to_string();
        assert!(error.contains("the limit is 8,000 bytes"), "{error}");
    }
    let long_name = gzip(&tar(&"a".repeat(2 << 20), 1));
    let error = contents("a.tgz", long_name).unwrap_err().to_string();
    assert!(error.ends_with("a part of it is too large"), "{error}");
}

#[test]
fn an_archive_with_a_password_is_not_called_damaged() {
    // A 7z's header, for one file of 16 bytes whose only coder is AES (06 F1 07 01).
    let header = b"\x01\x04\x06\0\x01\x09\x10\0\x07\x0b\x01\0\x01\x24\x06\xf1\x07\x01\x01\x13\x0c\x10\0\x08\0\0\x05\x01\x11\x05\0a\0\0\0\0\0";
    let sum = |bytes: &[u8]| {
        let mut crc = flate2::Crc::new();
        crc.update(bytes);
        crc.sum().to_le_bytes()
    };
    let place = [
        &16u64.to_le_bytes()[..],
        &(header.len() as u64).to_le_bytes(),
        &sum(header),
    ]
    .concat();
    let seven_zip = [
        &b"7z\xbc\xaf\x27\x1c\0\x04"[..],
        &sum(&place),
        &place,
        &[0; 16],
        header,
    ]
    .concat();

    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    zip.start_file("a", zip::write::SimpleFileOptions::default())
        .unwrap();
    let mut zip = zip.finish().unwrap().into_inner();
    let listing = zip
        .windows(4)
        .position(|mark| mark == b"PK\x01\x02")
        .unwrap();
    // The first of a file's flags says that it is encrypted.
    zip[listing + 8] |= 1;

    for bytes in [seven_zip, zip] {
        let error = contents("a", bytes).unwrap_err();
        assert_eq!(
            error.to_string(),
            "the archive cannot be read: it needs a password"
        );
        assert!(!error.hint().unwrap().contains("damaged"));
    }
}
