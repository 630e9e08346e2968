//! A file that several threads read at once. Clones of a plain `File` share one position.
//!
//! It also stands for bytes in memory, so that the library's large reader is compiled only once.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex};

use bytes::Bytes;
use fiberlift_core::lock;
use parquet::errors::{ParquetError, Result};
use parquet::file::reader::{ChunkReader, Length};

#[derive(Clone)]
pub(crate) struct SharedFile {
    contents: Contents,
    size: u64,
    position: u64,
}

#[derive(Clone)]
enum Contents {
    OnDisk(Arc<Mutex<File>>),
    InMemory(Bytes),
}

impl SharedFile {
    pub(crate) fn new(file: File) -> io::Result<Self> {
        let size = file.metadata()?.len();
        Ok(Self { contents: Contents::OnDisk(Arc::new(file.into())), size, position: 0 })
    }

    pub(crate) fn in_memory(bytes: Vec<u8>) -> Self {
        Self { size: bytes.len() as u64, contents: Contents::InMemory(bytes.into()), position: 0 }
    }

    fn at(&self, position: u64) -> Self {
        Self { position, ..self.clone() }
    }
}

impl Read for SharedFile {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = match &self.contents {
            Contents::OnDisk(file) => {
                let mut file = lock(file);
                file.seek(SeekFrom::Start(self.position))?;
                file.read(buffer)?
            }
            Contents::InMemory(bytes) => {
                (&bytes[self.position.min(self.size) as usize..]).read(buffer)?
            }
        };
        self.position += size as u64;
        Ok(size)
    }
}

impl Length for SharedFile {
    fn len(&self) -> u64 {
        self.size
    }
}

impl ChunkReader for SharedFile {
    type T = BufReader<Self>;

    fn get_read(&self, start: u64) -> Result<Self::T> {
        Ok(BufReader::new(self.at(start)))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes> {
        if start.saturating_add(length as u64) > self.size {
            return Err(ParquetError::EOF("a page lies past the end of the file".into()));
        }
        let mut bytes = vec![0; length];
        self.at(start).read_exact(&mut bytes)?;
        Ok(bytes.into())
    }
}
