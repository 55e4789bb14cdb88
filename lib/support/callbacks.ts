/** Whether surplus arguments are only the index and the list that `map` and `reduce` pass along. */
export function areIndexAndList(others: readonly unknown[]): boolean {
  return others.length === 2 && Number.isInteger(others[0]) && Array.isArray(others[1]);
}

/** For a function whose second argument may be a number of its own: whether it is `map`'s index. */
export function isPassedByMap(item: unknown, index: number, others: readonly unknown[]): boolean {
  const [list] = others;
  return others.length === 1 && Array.isArray(list) && list[index] === item;
}
