// A long array is gathered in pieces, since to grow it would take several times its size at once.
import { reserveHeap } from '../../input/guard.js';

/** Few enough to grow unannounced, and so many that all pieces can be the arguments of one call. */
export const ITEMS_PER_PIECE = 2 ** 14;
/** What an item takes in an array, and what a number takes more where not all items are numbers. */
const [PLACE_BYTES, BOX_BYTES] = [8, 16];

export function joinPieces<Item>(pieces: Item[][]): Item[] {
  const isNumber = (item: Item): boolean => typeof item === 'number';
  const numeric = pieces.filter((piece) => piece.every(isNumber)).length;
  const boxed = numeric < pieces.length ? numeric : 0;
  reserveHeap(ITEMS_PER_PIECE * (pieces.length * PLACE_BYTES + boxed * BOX_BYTES));
  return ([] as Item[]).concat(...pieces);
}
