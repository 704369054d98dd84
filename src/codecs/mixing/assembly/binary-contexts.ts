import { setContext } from './context-map';
import { FOLLOWERS } from './layout';
import { mainAt, rivalAt } from './matches';
import { byteAt, hash, hashRecent, position, recent } from './past';
import { word, word1 } from './text-contexts';

export const BINARY_CONTEXTS = 20;

export function setBinaryContexts(): void {
  const last = u32(recent) & 255;
  const four = u32(recent);
  setContext(0, four & 0xff00);
  setContext(1, four & 0xffff00);
  setContext(2, hash(four & 0xff000000, position & 3));
  setContext(3, hash(byteAt(position - 8), hash(byteAt(position - 16), position & 7)));
  setContext(4, hash(byteAt(position - 24), hash(position % 24, last)));
  setContext(5, four & 0xff00ff);
  setContext(6, four & 0xf0f0f0f0);
  setContext(7, hash(load<u32>(FOLLOWERS + 1024 + 4 * (four & 0xffff)) & 0xffff, last));
  setContext(8, hash(hash(mainAt ? byteAt(mainAt) : 256, rivalAt ? byteAt(rivalAt) : 256), last));
  setContext(9, hash(byteAt(mainAt), hash(byteAt(mainAt + 1), byteAt(mainAt - 1))));
  setContext(10, last);
  setContext(11, hashRecent(5));
  setContext(12, four & 0xffff);
  setContext(13, four & 0xffffff);
  setContext(14, four);
  setContext(15, hashRecent(6));
  setContext(16, hashRecent(8));
  setContext(17, hash(word, last));
  setContext(18, hash(word, word1));
  setContext(19, hash(load<u32>(FOLLOWERS + 4 * last) & 0xffff, last));
}
