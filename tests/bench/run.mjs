// npm run bench [-- options]. docs/performance.md explains what it measures.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { CASES, ETASTAR, here, median, printTable, probe, scratch, timed, unpack } from './common.mjs';

const HELP = `npm run bench -- [part ...] [options]

Parts: whole, phases, scaling, notebook, and with --mpi ranks. All by default.

  --case NAME      only this case; may be repeated
  --repeat N       runs of each program, interleaved; the median counts (3)
  --mitgcm FOLDER  also time the MITgcm executables FOLDER/<case>, and FOLDER/<case>.mpi2 on two ranks
  --mpi            also time etastar on two ranks
  --launcher NAME  the MPI launcher (mpirun)`;

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    case: { type: 'string', multiple: true, default: CASES },
    repeat: { type: 'string', default: '3' },
    mitgcm: { type: 'string' },
    mpi: { type: 'boolean' },
    launcher: { type: 'string', default: 'mpirun' },
    help: { type: 'boolean' },
  },
});
const repeated = (measure) => Array.from({ length: Number(flags.repeat) }, measure);
const etastar = (...more) => [process.execPath, ETASTAR, 'run', '.', '--out', 'out', ...more];

const onTwoRanks = [flags.launcher, '-np', '2'];

function programsFor(name) {
  const rival = (file, ...launch) =>
    flags.mitgcm && existsSync(resolve(flags.mitgcm, file)) && [...launch, resolve(flags.mitgcm, file)];
  const programs = {
    'MITgcm, 1 process': rival(name),
    'etastar, 1 thread': etastar('--threads', '1'),
    'MITgcm, 2 ranks': rival(`${name}.mpi2`, ...onTwoRanks),
    'etastar, 2 threads': etastar('--threads', '2'),
    'etastar, 2 ranks': flags.mpi && [...onTwoRanks, ...etastar('--mpi')],
  };
  return Object.entries(programs).filter(([, command]) => command);
}

const RATIOS = [
  ['MITgcm, 1 process', 'etastar, 1 thread'],
  ['MITgcm, 2 ranks', 'etastar, 2 threads'],
  ['etastar, 1 thread', 'etastar, 2 threads'],
  ['etastar, 1 thread', 'etastar, 2 ranks'],
];

function whole() {
  const [times, ratios] = [[], []];
  for (const name of flags.case) {
    const programs = programsFor(name);
    const rounds = repeated(() =>
      Object.fromEntries(programs.map(([label, command]) => [label, timed(command, unpack(name))])),
    );
    const middle = (measure) => median(rounds.map(measure));
    for (const [label] of programs)
      times.push([name, label, middle((round) => round[label].seconds), middle((round) => round[label].megabytes)]);
    ratios.push([name, ...RATIOS.map(([a, b]) => middle((round) => round[a]?.seconds / round[b]?.seconds))]);
  }
  printTable('Whole processes', ['case', 'program', 'seconds', 'peak MB'], times);
  printTable('Ratios of wall time', ['case', ...RATIOS.map((pair) => pair.join(' / '))], ratios);
}

function phases() {
  const results = flags.case.map((name) => probe('phases', unpack(name)));
  const sum = (list, key) => list.reduce((total, phase) => total + phase[key], 0);
  const names = [...new Set(results.flat().map(({ name }) => name))];
  const streaming = results.map((list) => list.filter(({ bytes }) => bytes > 0));
  printTable(
    'Nanoseconds per cell and step, on one thread',
    ['phase', ...flags.case],
    [
      ...names.map((name) => [name, ...results.map((list) => list.find((phase) => phase.name === name)?.nanoseconds)]),
      ['whole step', ...results.map((list) => sum(list, 'nanoseconds'))],
      ['bytes per cell outside the solves', ...streaming.map((list) => sum(list, 'bytes'))],
      ['GB/s achieved there', ...streaming.map((list) => sum(list, 'bytes') / sum(list, 'nanoseconds'))],
      ['GB/s of a plain copy', ...flags.case.map(() => probe('copy'))],
    ],
  );
}

function scaling() {
  const pairs = [
    ['2-D', [62, 1], [196, 1]],
    ['2-D', [196, 1], [620, 1]],
    ['3-D', [62, 15], [196, 15]],
    ['3-D', [128, 30], [405, 30]],
    ['non-hydrostatic', [32, 50], [100, 50]],
    ['non-hydrostatic', [100, 50], [316, 50]],
  ];
  const rows = pairs.map(([kind, ...sizes]) => {
    const rounds = repeated(() => sizes.map((size) => probe('scaling', kind, ...size)));
    const columns = sizes.flatMap(([cells, levels], n) => [
      `${cells} x ${cells} x ${levels}`,
      median(rounds.map((round) => round[n])),
    ]);
    return [kind, ...columns, median(rounds.map(([small, large]) => large / small))];
  });
  printTable(
    'Ten times the cells: nanoseconds per cell and step',
    ['kind', 'small', 'ns', 'large', 'ns', 'growth'],
    rows,
  );
}

function notebook() {
  const sizes = [[60, 1], [40, 10]]; // prettier-ignore
  const firstSteps = sizes.map((size) => [
    `${size[0]} x ${size.join(' x ')}`,
    median(repeated(() => probe('firstStep', ...size))),
  ]);
  printTable('Building a gyre and taking its first step, in a new process', ['grid', 'ms'], firstSteps);

  // The command line's loop is the difference between a run and one of no steps.
  const [name, steps, path, report] = ['gyre-62x62x15', 4000, join(scratch, 'loop.ipynb'), join(scratch, 'seconds')];
  const source = `import { openRun } from 'etastar';
    import { writeFileSync } from 'node:fs';
    const model = await openRun(${JSON.stringify(join(scratch, name))});
    const start = Date.now();
    await model.run({ steps: ${steps} });
    writeFileSync(${JSON.stringify(report)}, String((Date.now() - start) / 1000));`;
  const cells = [{ cell_type: 'code', id: 'loop', metadata: {}, source, outputs: [], execution_count: null }];
  const rounds = repeated(() => {
    const [long, short] = [steps, 0].map((count) => timed(etastar('--steps', `${count}`), unpack(name)).seconds);
    writeFileSync(path, JSON.stringify({ nbformat: 4, nbformat_minor: 5, metadata: {}, cells }));
    timed([process.execPath, ETASTAR, 'execute', path]);
    return [long - short, Number(readFileSync(report, 'utf8'))];
  });
  const row = [
    ...[0, 1].map((n) => median(rounds.map((round) => round[n]))),
    median(rounds.map(([line, cell]) => cell / line)),
  ];
  printTable(
    `${steps} steps of ${name}, in seconds`,
    ['command line', 'notebook, with its progress bar', 'ratio'],
    [row],
  );
}

function ranks() {
  const name = 'gyre-256x256x30';
  const turns = repeated(() =>
    JSON.parse(timed([...onTwoRanks, process.execPath, here('turns.mjs'), unpack(name)]).stdout),
  ).flat();
  const ofTurns = (measure) => median(turns.map(measure));
  printTable(
    `A step of ${name}, in ms`,
    ['1 process', '2 ranks', 'ratio', '2 separate copies', 'ratio that the machine allows'],
    [
      [
        ({ one }) => one,
        ({ two }) => two,
        ({ one, two }) => one / two,
        ({ copies }) => copies,
        ({ one, copies }) => (2 * one) / copies,
      ].map(ofTurns),
    ],
  );
  const rows = [40, 400].map((steps) => {
    const commands = [etastar('--threads', '1'), [...onTwoRanks, ...etastar('--mpi')]];
    const rounds = repeated(() => commands.map((command) => timed([...command, '--steps', `${steps}`], unpack(name))));
    const middle = (measure) => median(rounds.map(measure));
    const both = (key) => [0, 1].map((n) => middle((round) => round[n][key]));
    const [speed, memory] = [([one, two]) => one.seconds / two.seconds, ([one, two]) => two.megabytes / one.megabytes];
    return [steps, ...both('seconds'), middle(speed), ...both('megabytes'), middle(memory)];
  });
  printTable(
    `Whole processes on ${name}`,
    ['steps', '1 process, s', '2 ranks, s', 'ratio', '1 process, MB', 'each rank, MB', 'share'],
    rows,
  );
}

const PARTS = { whole, phases, scaling, notebook, ...(flags.mpi && { ranks }) };
const stranger = [
  ...positionals.filter((part) => !Object.hasOwn(PARTS, part)),
  ...flags.case.filter((name) => !CASES.includes(name)),
];
if (flags.help || stranger.length > 0 || !(Number(flags.repeat) >= 1)) {
  console.log(`${stranger.length > 0 ? `There is no '${stranger[0]}'.\n\n` : ''}${HELP}\n\nCases: ${CASES.join(', ')}`);
  process.exitCode = flags.help ? 0 : 1;
} else {
  console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.versions.node}`);
  for (const part of positionals.length > 0 ? positionals : Object.keys(PARTS)) PARTS[part]();
}
