import { defineTask } from '../../base/task.ts';
import { deflatePiece } from './deflate-piece.ts';

export default defineTask('deflate', deflatePiece);
