import { basename } from 'node:path';
import type { Adapter, Engine } from '../../../adapters/adapter.ts';
import { chooseEngine } from '../../../adapters/choose.ts';
import { withoutExtension } from '../../../adapters/extensions.ts';
import type { Entry } from '../../base/entry.ts';
import { CrushError, isDamage } from '../../base/errors.ts';
import type { Input } from '../../base/input.ts';
import type { Member, OpenArchive } from '../../base/member.ts';
import { firstStreamMember, isLaterMember, isUndo, sameName, streamStem } from '../../formats/stream-members.ts';
import { isMarkedTar } from '../../formats/tar/detect.ts';
import { followedBy, type Opening, type Peeled } from './opening.ts';
import { salvage } from './salvage.ts';
import { openStreamOf, STREAM_HEAD_BYTES, streamKindOf } from './streams.ts';

/** Opens an archiver's archive, and the stream in it if it is solid. `path` is the archive's. */
export async function openWithArchiver(
  adapter: Adapter,
  given: Input,
  path: string,
  opening: Opening,
): Promise<Peeled> {
  const { options, run } = opening;
  const choice = options.engine ?? 'auto';
  const { engine, kind } = await chooseEngine(adapter, choice, 'read');
  const streams = adapter.holds === 'stream' && adapter.pipes.read && kind === 'builtin';
  const input = streams ? given : await opening.seekable(given);
  const stem = withoutExtension(basename(path));
  const openWith = async (reader: Engine): Promise<Peeled> => {
    const open = (warn = run.warn): Promise<OpenArchive> =>
      reader.open(input, { ...run, warn, encoding: options.encoding });
    if (adapter.holds === 'stream') return openCompressed(await open(), adapter.name, stem, opening);
    return (
      (await openSolid(open, adapter.name, stem, input, opening)) ?? {
        ...(await open()),
        archiver: adapter.name,
        stream: null,
      }
    );
  };
  // A built-in reader asks for a program when it lacks something, as UC2's lacks the dictionary.
  const canAsk = kind === 'builtin' && choice === 'auto' && adapter.prefersProgram && !opening.listing;
  if (canAsk && (await engine.needsProgram?.(input, run))) {
    const program = await adapter.program?.();
    if ((await program?.probe('read'))?.usable) return openWith(program as Engine);
  }
  return openWith(engine);
}

async function openCompressed(archive: OpenArchive, archiver: string, stem: string, opening: Opening): Promise<Peeled> {
  const member = await opening.cursor(archive, () => true)();
  const input = opening.pipe(member?.content() ?? []);
  const kind = streamKindOf(await input.read(0, STREAM_HEAD_BYTES));
  if (kind) return openStreamOf(kind, input, archiver, opening);
  const entry: Entry = { type: 'file', size: 0, ...member?.entry, path: stem === '-' || stem === '' ? 'stdin' : stem };
  return {
    archiver,
    stream: null,
    async *members() {
      yield { entry, unsized: true, content: () => input.rest() };
    },
  };
}

type Open = (warn?: () => void) => Promise<OpenArchive>;

/** Undefined if the archive is plain. */
async function openSolid(
  open: Open,
  archiver: string,
  archiveStem: string,
  file: Input,
  opening: Opening,
): Promise<Peeled | undefined> {
  const name = firstStreamMember(await leadingNames(open, archiveStem), archiveStem);
  if (name === undefined) return undefined;
  const stem = streamStem(name) as string;
  const outer = await open();
  const next = opening.cursor(outer, () => true);
  let member = await next();
  while (member && member.entry.path !== name) {
    opening.sawUndo = true;
    member = await next();
  }
  const input = opening.pipe(
    (async function* (): AsyncGenerator<Buffer> {
      for (; member && (member.entry.path === name || isLaterMember(member.entry.path, stem)); member = await next()) {
        yield* member.content();
      }
    })(),
  );
  const head = await input.read(0, STREAM_HEAD_BYTES).catch((error: unknown) => {
    if (!isDamage(error)) throw error;
    return error;
  });
  if (head instanceof CrushError) return (await salvage(file, opening)) ?? Promise.reject(head);
  const kind = streamKindOf(head);
  if (!kind || (kind === 'tar' && !isMarkedTar(head))) return undefined;
  const stream = await openStreamOf(kind, input, archiver, opening);
  stream.comment ??= outer.comment;
  return followedBy(stream, async function* (): AsyncGenerator<Member> {
    for (; member; member = await next()) {
      const { path } = member.entry;
      opening.sawUndo ||= isUndo(path);
      if (path !== name && !isLaterMember(path, stem) && !isUndo(path)) yield member;
    }
  });
}

/** As many names as it takes to tell a solid archive from a plain one. Faults are left for the real reading. */
async function leadingNames(open: Open, archiveStem: string): Promise<string[]> {
  const names: string[] = [];
  try {
    for await (const { entry } of (await open(() => {})).members(() => false)) {
      if (isUndo(entry.path)) continue;
      names.push(entry.path);
      const stem = streamStem(names[0] as string);
      if (stem === undefined || sameName(stem, archiveStem) || (names.length > 1 && !isLaterMember(entry.path, stem)))
        break;
    }
  } catch (error) {
    if (!isDamage(error)) throw error;
  }
  return names;
}
