// A long array is gathered in pieces, since to grow it would take several times its size at once.
import { PLACE_BYTES, reserveHeap } from '../../input/guard.js';

/** Few enough to grow unannounced, and so many that all pieces can be the arguments of one call. */
export const ITEMS_PER_PIECE = 2 ** 14;
/** What a number takes beside its place, where not all items are numbers. */
const BOX_BYTES = 16;

export function joinPieces<Item>(pieces: Item[][]): Item[] {
  const isNumber = (item: Item): boolean => typeof item === 'number';
  const numeric = pieces.filter((piece) => piece.every(isNumber)).length;
  const boxed = numeric < pieces.length ? numeric : 0;
  reserveHeap(ITEMS_PER_PIECE * (pieces.length * PLACE_BYTES + boxed * BOX_BYTES));
  return ([] as Item[]).concat(...pieces);
}
