//! Parallel gzip and Zstandard whose bytes do not depend on the number of threads.

use std::io::{self, Write};

use flate2::{Compress, Crc, FlushCompress};
use zstd::zstd_safe::CParameter;

use crate::Result;
use crate::names::Compression;
use crate::pipeline;

const BLOCK: usize = 512 << 10;
const GZIP_LEVEL: u32 = 3;
const ZSTD_LEVEL: i32 = 3;

/// Runs `write` on a writer that compresses into `out` as asked.
pub(super) fn through(
    compression: Option<Compression>,
    threads: usize,
    mut out: &mut (dyn Write + Send),
    write: impl FnOnce(&mut (dyn Write + Send)) -> Result<()>,
) -> Result<()> {
    let threads = threads.clamp(1, 64);
    match compression {
        None => write(out)?,
        Some(Compression::Gzip) => {
            // Deflate, with no name, no time stamp and no operating system.
            out.write_all(&[0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 255])?;
            let mut gzip = Gzip { out, threads, waiting: Vec::new(), sum: Crc::new() };
            write(&mut gzip)?;
            gzip.finish()?;
        }
        Some(Compression::Zstd) => {
            let mut encoder = zstd::Encoder::new(&mut out, ZSTD_LEVEL)?;
            encoder.multithread(threads as u32)?;
            encoder.set_parameter(CParameter::JobSize(2 * BLOCK as u32))?;
            encoder.include_checksum(true)?;
            write(&mut encoder)?;
            encoder.finish()?;
        }
    }
    Ok(())
}

/// One gzip member made of blocks that are deflated apart, since some readers stop after a member.
struct Gzip<'a> {
    out: &'a mut (dyn Write + Send),
    threads: usize,
    waiting: Vec<u8>,
    sum: Crc,
}

impl Gzip<'_> {
    fn deflate(&mut self, size: usize) -> Result<()> {
        let deflate = |block: &[u8], _: &mut (), packed: &mut Vec<u8>| {
            packed.clear();
            packed.reserve(2 * BLOCK);
            Compress::new(flate2::Compression::new(GZIP_LEVEL), false)
                .compress_vec(block, packed, FlushCompress::Sync)
                .map_err(io::Error::other)?;
            Ok(())
        };
        let blocks = self.waiting[..size].chunks(BLOCK);
        pipeline::run(self.threads, blocks, deflate, |packed| Ok(self.out.write_all(packed)?))?;
        self.sum.update(self.waiting.drain(..size).as_slice());
        Ok(())
    }

    fn finish(mut self) -> Result<()> {
        self.deflate(self.waiting.len())?;
        let empty_last_block = [3, 0];
        let (sum, size) = (self.sum.sum().to_le_bytes(), self.sum.amount().to_le_bytes());
        Ok(self.out.write_all(&[&empty_last_block[..], &sum, &size].concat())?)
    }
}

impl Write for Gzip<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.waiting.extend_from_slice(bytes);
        if self.waiting.len() >= 8 * self.threads * BLOCK {
            self.deflate(self.waiting.len() / BLOCK * BLOCK).map_err(io::Error::other)?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
