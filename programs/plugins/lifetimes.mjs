// A histogram of objects by size, and by the instructions from their making until they were freed or collected.
const sizes = new Map();
const lifetimes = new Map();
let living = 0;

function count(histogram, value, base) {
  let limit = base;
  while (limit < value) limit *= base;
  histogram.set(limit, (histogram.get(limit) ?? 0) + 1);
}

function died({ instruction, object }) {
  living--;
  count(lifetimes, instruction - object.made, 10);
}

function bars(histogram, unit) {
  const most = Math.max(...histogram.values());
  return [...histogram]
    .sort(([a], [b]) => a - b)
    .map(([limit, objects]) => {
      const bar = '#'.repeat(Math.ceil((30 * objects) / most));
      return `${`up to ${limit} ${unit}`.padStart(30)} ${String(objects).padStart(9)} ${bar}`;
    });
}

export default {
  allocate({ size, slots }) {
    living++;
    count(sizes, size + 4 * slots, 2);
  },
  free: died,
  reclaim: died,
  report: () =>
    [
      'sizes',
      ...bars(sizes, 'bytes'),
      'lifetimes',
      ...bars(lifetimes, 'instructions'),
      `${living} still on the heap`,
    ].join('\n'),
};
