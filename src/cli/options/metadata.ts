import type { SelectOptions } from '../../select/options.ts';
import type { Option } from '../arguments/option.ts';
import { text, wholeNumber } from '../arguments/values.ts';

type Settings = Pick<
  SelectOptions,
  'transforms' | 'stripComponents' | 'owner' | 'group' | 'mode' | 'mtime' | 'numericOwner'
>;

/** tar's changes to names and metadata, which apply on the way in and on the way out alike. */
export const METADATA: readonly Option<Settings>[] = [
  {
    long: 'transform',
    value: text('EXPR', (expression, { transforms = [] }) => ({ transforms: [...transforms, expression] })),
    help: 'Rename by a sed expression such as s/old/new/; may be repeated',
  },
  {
    long: 'strip-components',
    value: wholeNumber(0, undefined, (stripComponents) => ({ stripComponents })),
    help: 'Drop the first N folders of each path, after --transform',
  },
  {
    long: 'owner',
    value: text('USER', (owner) => ({ owner })),
    help: 'Set the owner: a name, a number, or name:number',
  },
  { long: 'group', value: text('GROUP', (group) => ({ group })), help: 'Set the group, in the same forms' },
  { long: 'mode', value: text('CHANGES', (mode) => ({ mode })), help: 'Change modes as chmod does: 644, go-w, a+rX' },
  {
    long: 'mtime',
    value: text('DATE', (mtime) => ({ mtime })),
    help: 'Set every time to DATE, or to that of a file whose path begins with . or /',
  },
  { long: 'numeric-owner', on: { numericOwner: true }, help: 'Use the numbers of owners and groups, not their names' },
];
