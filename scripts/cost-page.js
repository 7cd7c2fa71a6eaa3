// Measures a folder of programs, and rewrites the chart and the tables of docs/cost.md.
//   node scripts/cost-page.js FOLDER [--reuse]
// It holds NAME.elf from `zor cc`, NAME.flat.elf from `zor cc --flat`, and perhaps NAME.args, with an argument on each
// line, and NAME.input. Programs in a folder within it are a suite, which gets one column, of its mean. Each result is
// left beside its program, and --reuse takes those that are there.
import { build } from 'esbuild';
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { format, resolveConfig } from 'prettier';

const inProject = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** Each is a table. The default's row comes from the first measurement. */
const QUESTIONS = {
  'attribute-cache': { vary: { 'attribute-cache.size': '256,1k,16k,64k,perfect' }, usual: ['4k', 2] },
  writes: { vary: { 'attribute-cache.writes': 'no-fetch,through' }, usual: ['back', 0] },
  boxes: { vary: { boxes: 'fresh' }, usual: ['reuse', 1] },
  collector: { vary: { collector: 'fixed,sliding', 'collection.mode': 'pause,hidden' } },
  'key-bits': { vary: { 'key-bits': '8,12,16' }, usual: ['24', 3] },
  cores: { vary: { timing: 'three-stage,five-stage' }, usual: ['vio', 2] },
};

/** A program may loop for ever under rules that it was not made for. */
const MOST_STEPS = 3;

async function sourceModules() {
  const { outputFiles } = await build({
    stdin: {
      contents: ['chart', 'comparison', 'text'].map((name) => `export * from './${name}.js';`).join('\n'),
      resolveDir: inProject('src/timing/cost'),
    },
    bundle: true,
    format: 'esm',
    write: false,
  });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}
const { costChart, leadingCause, signedPercent, spaced, stopOf } = await sourceModules();

function measure(path, question, flags, reuse) {
  const [folder, name] = [dirname(path), basename(path, '.elf')];
  const beside = (ending) => join(folder, `${name}.${ending}`);
  const report = beside(`${question}.json`);
  if (!reuse || !existsSync(report)) {
    console.error(`${name}: ${question}`);
    const words = existsSync(beside('args'))
      ? readFileSync(beside('args'), 'utf8').trimEnd().split('\n')
      : [];
    const input = existsSync(beside('input')) ? ['--input', beside('input')] : [];
    const zor = inProject(`${process.env.ZOR_DIST ?? 'dist'}/zor.js`);
    const command = [
      zor,
      'cost',
      `${name}.elf`,
      '--dir',
      '.',
      '--report',
      report,
      ...input,
      ...flags,
      '--',
      ...words,
    ];
    const { status } = spawnSync(process.execPath, command, {
      cwd: folder,
      stdio: ['ignore', 'ignore', 'inherit'],
    });
    if (![0, 124, 139].includes(status)) throw new Error(`zor cost failed on ${path}`);
  }
  return JSON.parse(readFileSync(report, 'utf8'));
}

function measureProgram(path, reuse) {
  const usual = measure(path, 'usual', [], reuse);
  if (usual.overhead === undefined) throw new Error(`${path} must run to its end on both machines`);
  if (usual.objects.exitCode !== 0) throw new Error(`${path} exits with ${usual.objects.exitCode}`);
  const answers = Object.entries(QUESTIONS).map(([question, { vary, usual: [label, row] = [] }]) => {
    const flags = Object.entries(vary).flatMap(([name, values]) => ['--vary', `${name}=${values}`]);
    const limit = ['--max-steps', String(MOST_STEPS * usual.objects.instructions)];
    const { runs } = measure(path, question, [...flags, ...limit], reuse);
    return [question, label ? runs.toSpliced(row, 0, { ...usual, settings: { label } }) : runs];
  });
  return { name: basename(path, '.elf'), usual, answers: Object.fromEntries(answers) };
}

function groupsIn(folder, reuse) {
  const isProgram = (name) => name.endsWith('.elf') && !name.endsWith('.flat.elf');
  const programs = (place) =>
    readdirSync(place)
      .filter(isProgram)
      .sort()
      .map((name) => measureProgram(join(place, name), reuse));
  const suites = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => ({ name, members: programs(join(folder, name)) }))
    .filter(({ members }) => members.length > 0);
  const singles = programs(folder).map((program) => ({ name: program.name, members: [program] }));
  if (singles.length + suites.length === 0) throw new Error(`${folder} has no ELF files`);
  return [...singles, ...suites];
}

const mean = (numbers) => numbers.reduce((sum, each) => sum + each, 0) / numbers.length;
const grouped = (count) => Math.round(count).toLocaleString('en');
const plain = (name) => name.replace(/[^\w .+-]/g, '?');

/** As if each program took the flat machine equally long. */
function meanCost(costs) {
  const scaled = (of) => mean(costs.map((cost) => of(cost) / cost.flat.cycles));
  const causes = Object.keys(costs[0].causes).map((name) => [name, scaled((cost) => cost.causes[name])]);
  return {
    flat: { status: 'exited', cycles: 1 },
    objects: { status: 'exited', cycles: scaled((cost) => cost.objects.cycles) },
    causes: Object.fromEntries(causes),
  };
}

function overhead(costs) {
  const stop = costs.map(stopOf).find(Boolean);
  if (stop) return stop;
  if (costs.some((cost) => cost.objects.exitCode !== 0)) return 'wrong result';
  return signedPercent(meanCost(costs).objects.cycles - 1, 1);
}

/** `sides` has an l or an r for each column. */
function table(sides, heading, rows) {
  const rule = Array.from(sides, (side) => (side === 'l' ? '---' : '--:'));
  return [heading, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

function tablesOf(groups) {
  const across = (corner, rows) =>
    table(`l${'r'.repeat(groups.length)}`, [corner, ...groups.map(({ name }) => plain(name))], rows);
  const row = (label, cell) => [
    label,
    ...groups.map(({ members }) => cell(members.map(({ usual }) => usual))),
  ];
  const average = (label, of) => row(label, (costs) => grouped(mean(costs.map(of))));
  const share = (cause) => (costs) => signedPercent(meanCost(costs).causes[cause], 1);
  const leading = (costs) => {
    const cause = leadingCause(meanCost(costs));
    return cause ? `${spaced(cause)}, ${share(cause)(costs)}` : '';
  };
  const safety = (costs) => {
    const { objects, causes } = meanCost(costs);
    return signedPercent(objects.cycles - 1 - causes.malloc, 1);
  };
  const kibibytes = (label, of) => average(label, (cost) => of(cost) / 1024);

  const answers = Object.entries(QUESTIONS).map(([question, { vary }]) => {
    const rows = groups[0].members[0].answers[question].map(({ settings }, run) => [
      Object.values(settings).join(', '),
      ...groups.map(({ members }) => overhead(members.map(({ answers }) => answers[question][run]))),
    ]);
    return [
      question,
      across(
        Object.keys(vary)
          .map((name) => `\`${name}\``)
          .join(', '),
        rows,
      ),
    ];
  });
  return {
    ...Object.fromEntries(answers),
    overhead: across('', [
      average('Flat instructions, thousands', (cost) => cost.flat.instructions / 1000),
      average('Flat cycles, thousands', (cost) => cost.flat.cycles / 1000),
      row('**Overhead**', (costs) => `**${overhead(costs)}**`),
      row('Of that, another `malloc`', share('malloc')),
      row('Overhead without it', safety),
      row('Leading cause', leading),
      row('Collection', share('collection')),
    ]),
    memory: across('KiB', [
      kibibytes('Contents of all objects', (cost) => cost.memory.contents),
      ...['headers', 'padding', 'boxes'].map((name) =>
        kibibytes(`Their ${name}`, (cost) => cost.memory[name]),
      ),
      kibibytes('Peak heap, flat', (cost) => cost.flat.peakHeap),
      kibibytes('Peak heap, objects', (cost) => cost.objects.peakHeap),
    ]),
  };
}

function chartOf(groups) {
  const bars = groups.flatMap(({ name, members }) => [
    ...(members.length > 1
      ? [{ label: `${name}, mean`, cost: meanCost(members.map(({ usual }) => usual)) }]
      : []),
    ...members
      .map(({ name, usual }) => ({ label: name, cost: usual }))
      .sort((a, b) => b.cost.overhead - a.cost.overhead),
  ]);
  return costChart('What safety costs, on the core vio', bars);
}

try {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { reuse: { type: 'boolean' } },
  });
  if (positionals.length !== 1) throw new Error('usage: node scripts/cost-page.js FOLDER [--reuse]');
  const groups = groupsIn(resolve(positionals[0]), values.reuse);
  const tables = tablesOf(groups);
  const filepath = inProject('docs/cost.md');
  const page = readFileSync(filepath, 'utf8').replace(
    /(<!-- table: ([\w-]+) -->\n)[^]*?(<!-- end -->)/g,
    (_, start, name, end) => `${start}\n${tables[name]}\n\n${end}`,
  );
  writeFileSync(filepath, await format(page, { ...(await resolveConfig(filepath)), filepath }));
  writeFileSync(inProject('docs/images/cost.svg'), `${chartOf(groups)}\n`);
} catch (error) {
  console.error(`cost-page: ${error.message}`);
  process.exitCode = 1;
}
