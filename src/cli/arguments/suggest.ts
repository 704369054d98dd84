/** The known word that a mistyped or shortened one most likely stands for. */
export function nearest(typed: string, known: readonly string[]): string | undefined {
  const word = typed.toLowerCase();
  const allowed = word.length < 5 ? 1 : word.length < 9 ? 2 : 3;
  const ranked = known.map((name) => ({ name, edits: editDistance(word, name) })).sort((a, b) => a.edits - b.edits);
  return (ranked.find(({ name }) => name.startsWith(word)) ?? ranked.find(({ edits }) => edits <= allowed))?.name;
}

/** Insertions, deletions, changes and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      const edits = Math.min(last[j]! + 1, row[j - 1]! + 1, last[j - 1]! + (a[i - 1] === b[j - 1] ? 0 : 1));
      const swapped = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      row.push(swapped ? Math.min(edits, beforeLast[j - 2]! + 1) : edits);
    }
    [beforeLast, last] = [last, row];
  }
  return last[b.length]!;
}
