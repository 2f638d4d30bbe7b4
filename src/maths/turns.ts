/**
 * Where some values turn: the indices of their troughs and peaks by turns, from a first trough. A
 * turn counts once they have come back from it by `swing`, and the last is wherever they have got to.
 */
export function turnsOf(values: readonly number[], swing: number): number[] {
  const turns = [0];
  values.forEach((value, index) => {
    const beyond = (value - values[turns.at(-1)!]) * (turns.length % 2 ? -1 : 1);
    if (beyond > 0) turns[turns.length - 1] = index;
    else if (-beyond >= swing) turns.push(index);
  });
  return turns;
}
