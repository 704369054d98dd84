export { findCut, listFeatures } from './anchors';
export { INPUT, REPEATS } from './memory';
export { beginRepeats, findRepeats } from './repeats';
