import type { Effort } from '../../src/base/run.ts';
import { defineTask, ownBytes } from '../../src/base/task.ts';
import type { BitString } from '../../src/codecs/lzh/bit-writer.ts';
import { encodeUc2, encodeUc2Piece } from '../../src/codecs/uc2/encode.ts';
import { buildMaster } from '../../src/codecs/uc2/master.ts';
import { NO_MASTER } from '../../src/codecs/uc2/symbols.ts';

export interface PieceToPack {
  bytes: Uint8Array;
  /** What came before it in its file; undefined for a file's first piece. */
  history: Uint8Array | undefined;
  last: boolean;
  /** Files of one kind share a master. */
  kind: string;
}

export interface PackedMaster {
  bytes: Uint8Array;
  packed: Uint8Array;
}

export interface PackedBatch {
  masters: PackedMaster[];
  /** `master` counts within the batch; a first piece without one starts from zeros. */
  pieces: { bits: BitString; master: number | undefined }[];
}

const FEWEST_OF_A_KIND = 4;

export default defineTask('uc2-pack', ({ pieces, effort }: { pieces: PieceToPack[]; effort: Effort }): PackedBatch => {
  const masters: PackedMaster[] = [];
  const masterOf = new Map<PieceToPack, number>();
  for (const group of sharingGroups(pieces)) {
    const bytes = ownBytes(buildMaster(group.map((piece) => piece.bytes)));
    if (bytes.length === 0) continue;
    for (const piece of group) masterOf.set(piece, masters.length);
    masters.push({ bytes, packed: ownBytes(encodeUc2(bytes, NO_MASTER, effort)) });
  }
  const pack = (piece: PieceToPack): PackedBatch['pieces'][number] => {
    const master = masterOf.get(piece);
    const history = piece.history ?? (master === undefined ? NO_MASTER : masters[master]!.bytes);
    return { bits: encodeUc2Piece(Buffer.concat([history, piece.bytes]), history.length, piece.last, effort), master };
  };
  return { masters, pieces: pieces.map(pack) };
});

/** The first pieces by kind. Kinds with few files go together. */
function sharingGroups(pieces: PieceToPack[]): PieceToPack[][] {
  const byKind = new Map<string, PieceToPack[]>();
  for (const piece of pieces) {
    if (piece.history || piece.bytes.length === 0) continue;
    if (!byKind.get(piece.kind)?.push(piece)) byKind.set(piece.kind, [piece]);
  }
  const groups = [...byKind.values()];
  const isLarge = (group: PieceToPack[]): boolean => group.length >= FEWEST_OF_A_KIND;
  return [...groups.filter(isLarge), groups.filter((group) => !isLarge(group)).flat()].filter(
    ({ length }) => length > 1,
  );
}
