//! Turns text in any common encoding into UTF-8 whose lines end in LF or CRLF.

use std::io::{self, BufRead, Read};
use std::sync::{Arc, OnceLock};

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{Error, Result, quote};

const BLOCK: usize = 128 << 10;

/// The encoding that the user, a byte-order mark, zero bytes or an XML declaration reveal.
pub(super) fn stated(start: &[u8], asked: Option<&str>) -> Result<Option<&'static Encoding>> {
    if let Some(name) = asked {
        let unknown = || {
            Error::Refused(format!(
                "there is no encoding {}; try one like utf-16 or windows-1252",
                quote(name)
            ))
        };
        return Encoding::for_label_no_replacement(name.as_bytes()).map(Some).ok_or_else(unknown);
    }
    if let [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] = start {
        return Err(Error::invalid("UTF-32 is not read; save the file as UTF-8"));
    }
    let head = &start[..start.len().min(512)];
    let zeros = |offset| head.iter().skip(offset).step_by(2).filter(|&&byte| byte == 0).count();
    let is_wide =
        |offset: usize| zeros(offset) * 4 > head.len() && zeros(1 - offset) * 16 < head.len();
    let wide = [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(offset, _)| is_wide(offset));
    let marked = Encoding::for_bom(start).map(|(encoding, _)| encoding);
    Ok(marked.or(wide.map(|(_, encoding)| encoding)).or_else(|| declared(head)))
}

/// A declaration of UTF-8 or UTF-16 often outlives a change of encoding, so those are not trusted.
fn declared(head: &[u8]) -> Option<&'static Encoding> {
    let text = String::from_utf8_lossy(head.strip_prefix(b"<?xml")?);
    let (_, rest) = text.split("?>").next()?.split_once("encoding")?;
    let encoding = Encoding::for_label_no_replacement(rest.split(['"', '\'']).nth(1)?.as_bytes())?;
    (encoding.output_encoding() != UTF_8).then_some(encoding)
}

/// The encoding of the first block that is not plain ASCII.
fn guess(block: &[u8], is_last: bool) -> &'static Encoding {
    let is_cut =
        std::str::from_utf8(block).is_err_and(|error| error.error_len().is_none() && !is_last);
    let (valid, invalid) = block.utf8_chunks().fold((0, 0), |(valid, invalid), chunk| {
        (
            valid + chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count(),
            invalid + chunk.invalid().len(),
        )
    });
    // Text with more right characters than wrong bytes is damaged UTF-8, and no code page.
    if is_cut || valid > invalid {
        return UTF_8;
    }
    // Lone accents among ASCII letters say too little to tell Latin code pages apart.
    if !block.windows(3).any(|bytes| bytes.iter().all(|byte| !byte.is_ascii())) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(block, is_last);
    detector.guess(None, Utf8Detection::Deny)
}

pub(super) struct Decoder<R> {
    raw: R,
    /// `None` while all has been ASCII, which reads the same in every candidate.
    decoder: Option<encoding_rs::Decoder>,
    /// Whether lines end in a lone CR, once the first line end has shown it.
    ends_in_cr: Option<bool>,
    /// Whether the text before this block ended a line.
    is_at_line_start: bool,
    block: Vec<u8>,
    text: Vec<u8>,
    consumed: usize,
    lines: u64,
    is_done: bool,
    pub(super) note: Arc<OnceLock<String>>,
}

impl<R: Read> Decoder<R> {
    pub(super) fn new(raw: R, encoding: Option<&'static Encoding>) -> Self {
        Self {
            raw,
            decoder: encoding.map(Encoding::new_decoder),
            ends_in_cr: None,
            is_at_line_start: false,
            block: Vec::new(),
            text: Vec::new(),
            consumed: 0,
            lines: 0,
            is_done: false,
            note: Arc::default(),
        }
    }

    fn refill(&mut self) -> Result<()> {
        self.block.clear();
        self.block.reserve(BLOCK);
        self.is_done = self.raw.by_ref().take(BLOCK as u64).read_to_end(&mut self.block)? < BLOCK;
        if self.decoder.is_none() && !self.block.is_ascii() {
            let encoding = guess(&self.block, self.is_done);
            if encoding != UTF_8 {
                let name = encoding.name();
                let _ = self.note.set(format!(
                    "the text is not UTF-8 and is read as {name}; `encoding` names another"
                ));
            }
            self.decoder = Some(encoding.new_decoder_without_bom_handling());
        }
        self.consumed = 0;
        let fault = self.decode();
        self.mend_line_ends();
        self.drop_inner_marks();
        let zero = memchr::memchr(0, &self.text);
        self.lines += memchr::memchr_iter(b'\n', &self.text[..zero.unwrap_or(self.text.len())])
            .count() as u64;
        let fault =
            zero.map(|_| "a zero byte shows that this is not text, or is damaged".into()).or(fault);
        fault.map_or(Ok(()), |cause| Err(Error::Invalid(cause).at_line(self.lines + 1)))
    }

    /// Decodes the block into `text` up to the first fault, which it returns.
    fn decode(&mut self) -> Option<String> {
        let Some(decoder) = &mut self.decoder else {
            std::mem::swap(&mut self.block, &mut self.text);
            return None;
        };
        self.text.resize(3 * self.block.len() + 16, 0);
        let (result, _, written) =
            decoder.decode_to_utf8_without_replacement(&self.block, &mut self.text, self.is_done);
        self.text.truncate(written);
        let name = decoder.encoding().name();
        (result != DecoderResult::InputEmpty)
            .then(|| format!("the text is not valid {name}; name its encoding with `encoding`"))
    }

    /// Files that were joined end to end keep their byte-order marks, each at the start of a line.
    fn drop_inner_marks(&mut self) {
        const MARK: &[u8] = "\u{FEFF}".as_bytes();
        let ends_line =
            |text: &[u8]| text.last().map_or(self.is_at_line_start, |&last| last == b'\n');
        // Text that is all ASCII has no decoder, and no mark.
        let searched = if self.decoder.is_some() { &self.text[..] } else { &[] };
        let mut kept = Vec::new();
        let mut copied = 0;
        for at in memchr::memmem::find_iter(searched, MARK).filter(|&at| ends_line(&searched[..at]))
        {
            kept.extend_from_slice(&searched[copied..at]);
            copied = at + MARK.len();
        }
        self.is_at_line_start = ends_line(&self.text);
        if copied > 0 {
            kept.extend_from_slice(&self.text[copied..]);
            self.text = kept;
        }
    }

    fn mend_line_ends(&mut self) {
        let text = &mut self.text;
        if self.ends_in_cr.is_none() {
            self.ends_in_cr = memchr::memchr2(b'\r', b'\n', text)
                .map(|at| text[at] == b'\r' && text.get(at + 1) != Some(&b'\n'));
        }
        if self.ends_in_cr == Some(true) {
            text.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        }
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.consumed == self.text.len() && !self.is_done {
            self.refill().map_err(io::Error::other)?;
        }
        Ok(&self.text[self.consumed..])
    }

    fn consume(&mut self, size: usize) {
        self.consumed += size;
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.fill_buf()?.read(buffer)?;
        self.consume(size);
        Ok(size)
    }
}
