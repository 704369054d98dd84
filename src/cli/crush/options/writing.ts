import type { OptionGroup } from '../../arguments/option.ts';
import { folder, size, text } from '../../arguments/values.ts';
import { METADATA } from '../../options/metadata.ts';
import type { CrushSettings } from '../settings.ts';

export const WRITING: OptionGroup<CrushSettings> = {
  title: 'Writing the archive',
  options: [
    { long: 'yes', short: 'y', on: { overwrite: true }, help: 'Replace an existing archive without asking' },
    { long: 'move', short: 'm', on: { move: true }, help: 'Delete the files once the archive has been read back' },
    {
      long: 'ask-comment',
      short: 'z',
      on: { askComment: true, comment: undefined },
      help: "Ask for the archive's comment, or read it from a pipe",
    },
    {
      long: 'comment',
      value: text('TEXT', (comment) => ({ comment, askComment: undefined })),
      help: 'Give the archive this comment',
    },
    {
      long: 'index',
      short: 'a',
      on: { index: true },
      off: { index: false },
      help: 'Write the index NAME.cri, as by default',
    },
    { long: 'no-verify', on: { verify: false }, help: 'Do not read the archive back; refused with -m' },
    {
      long: 'with-undo',
      on: { withUndo: true },
      help: 'Add undo.mjs, so that the receiver needs only Node and the archiver',
    },
    {
      long: 'reproducible',
      on: { reproducible: true },
      help: 'Give the same bytes for the same tree; honours SOURCE_DATE_EPOCH',
    },
    {
      long: 'volume-size',
      value: size((volumeSize) => ({ volumeSize })),
      help: 'Cut the archive into NAME.EXT.001, .002... of SIZE each',
    },
    { long: 'copy-to', value: folder((copyTo) => ({ copyTo })), help: 'Write a second, verified copy in DIR' },
    { long: 'save-space', short: 's', on: { saveSpace: true }, help: 'Hold one candidate archive on disk at a time' },
  ],
};

export const STORED_NAMES: OptionGroup<CrushSettings> = {
  title: 'Names and metadata',
  options: [
    { long: 'no-paths', short: 'n', on: { noPaths: true }, help: 'Store names without their folders' },
    ...METADATA,
  ],
};
