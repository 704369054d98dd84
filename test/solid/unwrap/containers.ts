import { crc32, deflateSync } from 'node:zlib';

function bigEndian(value) {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32BE(value);
  return bytes;
}

function chunk(type, data) {
  const body = Buffer.concat([Buffer.from(type), data]);
  return Buffer.concat([bigEndian(data.length), body, bigEndian(crc32(body))]);
}

/** A grey picture 99 pixels wide; `rows` is 100 bytes for each. `cuts` are the sizes of the first IDAT chunks. */
export function png(rows, cuts = [], data = deflateSync(rows)) {
  const header = Buffer.concat([bigEndian(99), bigEndian(Math.ceil(rows.length / 100)), Buffer.of(8, 0, 0, 0, 0)]);
  let rest = data;
  const parts = [...cuts, data.length].map((size) => {
    const part = rest.subarray(0, size);
    rest = rest.subarray(size);
    return chunk('IDAT', part);
  });
  const signature = Buffer.from('89504e470d0a1a0a', 'hex');
  const comment = chunk('tEXt', Buffer.from('Title\0grey'));
  return Buffer.concat([signature, chunk('IHDR', header), ...parts, comment, chunk('IEND', Buffer.alloc(0))]);
}

export function pdf(...streams) {
  const objects = streams.flatMap((stream, index) => [
    Buffer.from(
      `${index + 1} 0 obj\n<< /Length ${stream.length} /Filter /FlateDecode >>\nstream${index % 2 ? '\r' : ''}\n`,
    ),
    stream,
    Buffer.from('\nendstream\nendobj\n'),
  ]);
  return Buffer.concat([Buffer.from('%PDF-1.4\n'), ...objects, Buffer.from('%%EOF\n')]);
}
