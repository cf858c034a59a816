//! Content codings (RFC 9110, 8.4): undoing gzip, deflate and brotli while a body arrives.
//!
//! reqwest's own decoders know each coding by one spelling, take no list of them, stop after the
//! first member of a gzip file, and bring brotli's encoder, which is slow to build. The decoders
//! used here block, so they run on a thread of their own and are fed through a channel.

use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};

use bytes::Bytes;
use flate2::bufread::{DeflateDecoder, GzDecoder, ZlibDecoder};
use http::header::CONTENT_ENCODING;
use http::{HeaderMap, HeaderValue};
use tokio::sync::mpsc;

use super::Progress;
use super::failure::Failure;

/// The value of `Accept-Encoding`.
pub(super) const ACCEPTED: HeaderValue = HeaderValue::from_static("gzip,deflate,br");

/// Each coding costs a decoder with its window, so a server may not stack them without end.
const MAX_CODINGS: usize = 5;
const BUFFER_SIZE: usize = 64 << 10;
const CHUNKS_IN_FLIGHT: usize = 8;
const GZIP_FIRST_BYTE: u8 = 0x1f;

type Stream = Box<dyn Read>;

#[derive(Clone, Copy)]
pub(super) enum Coding {
    Gzip,
    Deflate,
    Brotli,
}

impl Coding {
    /// The codings of a body, in the order in which they were applied.
    ///
    /// Other names are passed over: `identity` means none, and some servers put a charset here.
    pub fn all_in(headers: &HeaderMap) -> Vec<Coding> {
        let values = headers.get_all(CONTENT_ENCODING).iter();
        let names = values.flat_map(|value| value.as_bytes().split(|&byte| byte == b','));
        names.filter_map(Coding::named).collect()
    }

    fn named(name: &[u8]) -> Option<Coding> {
        match name.trim_ascii().to_ascii_lowercase().as_slice() {
            b"gzip" | b"x-gzip" => Some(Coding::Gzip),
            b"deflate" => Some(Coding::Deflate),
            b"br" => Some(Coding::Brotli),
            _ => None,
        }
    }

    /// The first two bytes tell what servers really send under each name.
    fn decoder(self, mut packed: Stream) -> io::Result<Stream> {
        let mut start = Vec::new();
        packed.by_ref().take(2).read_to_end(&mut start)?;
        let packed: Stream = Box::new(Cursor::new(start.clone()).chain(packed));
        let packed = BufReader::with_capacity(BUFFER_SIZE, packed);
        Ok(match (self, start.as_slice()) {
            // The answer to HEAD, a 204 and a 304 name a coding and have no body.
            (_, []) => Box::new(packed),
            (Coding::Gzip, [GZIP_FIRST_BYTE, ..]) => {
                Box::new(GzipMembers(Some(GzDecoder::new(packed))))
            }
            // A proxy has unpacked it and left the header.
            (Coding::Gzip, _) => Box::new(packed),
            (Coding::Deflate, &[first, second]) if is_zlib_header(first, second) => {
                Box::new(ZlibDecoder::new(packed))
            }
            (Coding::Deflate, _) => Box::new(DeflateDecoder::new(packed)),
            (Coding::Brotli, _) => {
                Box::new(brotli_decompressor::Decompressor::new(packed, BUFFER_SIZE))
            }
        })
    }
}

/// RFC 1950, 2.2: method 8, a window of at most 32 KiB, and a check that makes a multiple of 31.
fn is_zlib_header(first: u8, second: u8) -> bool {
    first & 0x8f == 8 && u16::from_be_bytes([first, second]).is_multiple_of(31)
}

/// The decoded body of `answer`. The download stops as soon as that exceeds `max_size`.
pub(super) async fn download(
    mut answer: reqwest::Response,
    codings: Vec<Coding>,
    max_size: u64,
    progress: Progress,
) -> Result<Vec<u8>, Failure> {
    let (sender, receiver) = mpsc::channel(CHUNKS_IN_FLIGHT);
    let decoding = tokio::task::spawn_blocking(move || {
        let chunks = Chunks {
            receiver,
            current: Bytes::new(),
        };
        decode(Box::new(chunks), &codings, max_size, &progress)
    });
    loop {
        let chunk = tokio::select! {
            biased;
            chunk = answer.chunk() => chunk?,
            () = sender.closed() => None,
        };
        let Some(chunk) = chunk else { break };
        if sender.send(chunk).await.is_err() {
            break;
        }
    }
    drop(sender);
    match decoding
        .await
        .unwrap_or_else(|stopped| Err(io::Error::other(stopped)))
    {
        Ok(body) => Ok(body),
        Err(error) if error.kind() == ErrorKind::FileTooLarge => Err(Failure::TooLarge),
        Err(error) => Err(Failure::Damaged(error)),
    }
}

/// Undoes `codings`, the last one first. A body over `max_size` gives [`ErrorKind::FileTooLarge`].
fn decode(
    mut stream: Stream,
    codings: &[Coding],
    max_size: u64,
    progress: &Progress,
) -> io::Result<Vec<u8>> {
    if codings.len() > MAX_CODINGS {
        return Err(io::Error::other(format!(
            "it has more than {MAX_CODINGS} content codings"
        )));
    }
    // Packed data is limited too, since any amount of it can unpack to nothing. It may be a
    // little larger than what it holds.
    let max_packed_size = max_size
        .saturating_add(max_size / 8)
        .saturating_add(BUFFER_SIZE as u64);
    for coding in codings.iter().rev() {
        stream = coding.decoder(Box::new(Limited {
            stream,
            left: max_packed_size,
        }))?;
    }
    let mut decoded = Limited {
        stream,
        left: max_size,
    };
    let mut body = Vec::new();
    while decoded
        .by_ref()
        .take(BUFFER_SIZE as u64)
        .read_to_end(&mut body)?
        > 0
    {
        progress.report(body.len() as u64, 0);
    }
    Ok(body)
}

#[cfg(fuzzing)]
pub(crate) fn decode_whole(codings: &[u8], body: &[u8], max_size: u64) -> Option<Vec<u8>> {
    let headers =
        HeaderMap::from_iter([(CONTENT_ENCODING, HeaderValue::from_bytes(codings).ok()?)]);
    let stream = Box::new(Cursor::new(body.to_vec()));
    decode(
        stream,
        &Coding::all_in(&headers),
        max_size,
        &Progress::default(),
    )
    .ok()
}

/// The receiving end of a download, as a blocking stream.
struct Chunks {
    receiver: mpsc::Receiver<Bytes>,
    current: Bytes,
}

impl Read for Chunks {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.current.is_empty() {
            let Some(next) = self.receiver.blocking_recv() else {
                return Ok(0);
            };
            self.current = next;
        }
        let part = self.current.split_to(buffer.len().min(self.current.len()));
        part.as_ref().read(buffer)
    }
}

/// Fails past its limit, where [`Read::take`] would pretend that the stream had ended.
struct Limited {
    stream: Stream,
    left: u64,
}

impl Read for Limited {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.stream.read(buffer)?;
        self.left = self
            .left
            .checked_sub(length as u64)
            .ok_or(ErrorKind::FileTooLarge)?;
        Ok(length)
    }
}

/// Every member of a gzip file (RFC 1952, 2.2). Unlike flate2's `MultiGzDecoder`, it allows
/// padding or a stray line break after the last.
struct GzipMembers(Option<GzDecoder<BufReader<Stream>>>);

impl Read for GzipMembers {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let length = member.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let has_more = member.get_mut().fill_buf()?.first() == Some(&GZIP_FIRST_BYTE);
            self.0 = match self.0.take() {
                Some(ended) if has_more => Some(GzDecoder::new(ended.into_inner())),
                _ => None,
            };
        }
        Ok(0)
    }
}
