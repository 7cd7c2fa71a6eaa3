// How often a candidate rule would fire: "a frame pointer is never stored in anything that may outlive its frame".
const byLine = new Map();
let stores = 0;

export default {
  access(event) {
    if (event.value?.kind !== 'frame') return;
    stores++;
    // Stacks grow down, so an older frame has a higher base.
    const { area, base } = event.object;
    if (area === 'stack' && base <= event.value.base) return;
    const { file, line, routine } = event.place;
    const where = `${file}:${line} in ${routine}`;
    byLine.set(where, (byLine.get(where) ?? 0) + 1);
  },

  report() {
    const lines = [...byLine].sort(([, a], [, b]) => b - a);
    const fired = lines.reduce((sum, [, times]) => sum + times, 0);
    const rows = lines.slice(0, 10).map(([where, times]) => `${String(times).padStart(9)}  ${where}`);
    return [`it would refuse ${fired} of ${stores} stores of a frame pointer`, ...rows].join('\n');
  },
};
