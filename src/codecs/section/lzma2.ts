import { ByteReader } from '../../base/bytes.ts';
import { damaged, newerFormat } from '../../base/errors.ts';
import { MiB } from '../../base/limits.ts';
import { BRANCH_FILTERS, dictionaryBitsFor, encodeLzma2, type Lzma2Settings, lzma2Coder } from '../seven-zip/lzma2.ts';
import { decodeRaw } from '../seven-zip/raw.ts';
import { CODEC, type Encoded } from './numbers.ts';

const DICTIONARY_BYTES = 32 * MiB;
const MOST_DICTIONARY_BITS = 28;

export async function encodeLzma2Section(
  bytes: Buffer,
  settings: Pick<Lzma2Settings, 'contexts' | 'filter'>,
): Promise<Encoded> {
  const dictionaryBits = dictionaryBitsFor(bytes.length, DICTIONARY_BYTES);
  const stream = await encodeLzma2(bytes, { ...settings, dictionaryBits, effort: 'normal' });
  const filterNumber = settings.filter ? BRANCH_FILTERS.indexOf(settings.filter) + 1 : 0;
  return { codec: CODEC.lzma2, bytes: Buffer.concat([Buffer.of(dictionaryBits, filterNumber), stream]) };
}

export async function decodeLzma2Section(packed: Buffer, size: number): Promise<Buffer> {
  const reader = new ByteReader(packed, 'an LZMA2 section');
  const dictionaryBits = reader.u8();
  const filterNumber = reader.u8();
  if (dictionaryBits < 12 || dictionaryBits > MOST_DICTIONARY_BITS) throw damaged('an LZMA2 dictionary is impossible');
  const filter = BRANCH_FILTERS[filterNumber - 1];
  if (filterNumber > 0 && !filter) throw newerFormat(`branch filter ${filterNumber}`);
  const coder = lzma2Coder(dictionaryBitsFor(size, 2 ** dictionaryBits));
  return decodeRaw(reader.bytes(reader.remaining), filter ? [coder, filter] : [coder], size);
}
