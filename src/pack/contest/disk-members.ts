import { crc32 } from '../../base/crc32.ts';
import type { SourceEntry } from '../../base/entry.ts';
import { MiB } from '../../base/limits.ts';
import type { Member } from '../../base/member.ts';
import { breathe } from '../../base/run.ts';
import type { Manifest } from '../../solid/manifest.ts';
import { type OpenSource, openSource, readSource, whyUnreadable } from '../../solid/source-file.ts';

/** A larger file is streamed, so its size is fixed before it is read. */
const WHOLE_BYTES = 4 * MiB;

interface Reading {
  manifest: Manifest;
  signal: AbortSignal;
  onRead(bytes: number): void;
}

/** The entries as members, in the order given, read from the disk one at a time and noted in the manifest. */
export async function* diskMembers(entries: Iterable<SourceEntry>, reading: Reading): AsyncGenerator<Member> {
  const { manifest } = reading;
  for (const entry of entries) {
    await breathe(reading.signal);
    if (entry.type !== 'file' || entry.size === 0) {
      if (manifest.addEmpty(entry)) yield { entry, content: () => [] };
    } else if (entry.size <= WHOLE_BYTES) {
      const file = attempt(entry, manifest, readSource);
      if (!file) continue;
      const { bytes, changed } = file;
      reading.onRead(entry.size);
      yield { entry: manifest.add(entry, { size: bytes.length, crc: crc32(bytes), changed }), content: () => [bytes] };
    } else {
      const file = attempt(entry, manifest, openSource);
      try {
        if (file) yield { entry, content: () => streamed(entry, file, reading) };
      } finally {
        file?.close();
      }
    }
  }
}

function attempt<T>(entry: SourceEntry, manifest: Manifest, read: (entry: SourceEntry) => T): T | undefined {
  try {
    return read(entry);
  } catch (error) {
    manifest.leaveOut(entry, whyUnreadable(error));
    return undefined;
  }
}

async function* streamed(entry: SourceEntry, file: OpenSource, reading: Reading): AsyncGenerator<Buffer> {
  let crc = 0;
  let unread: string | undefined;
  for (let position = 0; position < entry.size; position += MiB) {
    await breathe(reading.signal);
    const chunk = Buffer.allocUnsafeSlow(Math.min(MiB, entry.size - position));
    try {
      file.read(chunk, position);
    } catch (error) {
      // Its size has been promised, so what cannot be read is stored as zeros, as tar does.
      unread = whyUnreadable(error);
      chunk.fill(0);
    }
    crc = crc32(chunk, crc);
    reading.onRead(chunk.length);
    if (position + MiB >= entry.size) {
      const changed = unread !== undefined || file.changedSize() !== undefined;
      reading.manifest.add(entry, { size: entry.size, crc, changed, unread });
    }
    yield chunk;
  }
}
