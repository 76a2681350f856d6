//! One batch as an Arrow IPC stream.

use arrow_array::RecordBatch;
use arrow_buffer::Buffer;
use arrow_ipc::reader::StreamDecoder;
use arrow_ipc::writer::StreamWriter;

use super::damaged;
use crate::Result;

pub(crate) fn encode(batch: &RecordBatch) -> Result<Vec<u8>> {
    let mut writer = StreamWriter::try_new(Vec::new(), batch.schema_ref())?;
    writer.write(batch)?;
    Ok(writer.into_inner()?)
}

/// Unlike the stream reader, the decoder allocates nothing on the word of a length prefix.
pub(crate) fn decode(bytes: &[u8]) -> Result<RecordBatch> {
    let mut buffer = Buffer::from(bytes);
    featherwork_io::decoding(|| Ok(StreamDecoder::new().decode(&mut buffer)?))
        .map_err(|error| damaged(format!("a table is damaged: {}", error.problem())))?
        .ok_or_else(|| damaged("a table is cut short"))
}
