import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));
export const ETASTAR = here('../../dist/src/cli/main.js');
export const CASES = ['gyre-62x62x1', 'gyre-62x62x15', 'gyre-256x256x30', 'convection-100x100x50'];

export const scratch = mkdtempSync(join(tmpdir(), 'etastar-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** A fresh run directory, which MITgcm can run too. */
export function unpack(name) {
  const [from, to] = [here(`cases/${name}`), join(scratch, name)];
  rmSync(to, { recursive: true, force: true });
  mkdirSync(to);
  for (const file of readdirSync(from)) {
    const bytes = readFileSync(join(from, file));
    writeFileSync(join(to, file.replace(/\.gz$/, '')), file.endsWith('.gz') ? gunzipSync(bytes) : bytes);
  }
  writeFileSync(join(to, 'eedata'), ' &EEPARMS\n &\n');
  writeFileSync(join(to, 'data.pkg'), ' &PACKAGES\n &\n');
  return to;
}

const GNU_TIME = process.platform === 'linux' && existsSync('/usr/bin/time') ? '/usr/bin/time' : undefined;
/** Root may run Open MPI, and ranks talk through shared memory without first looking for a network. */
const MPI_ON_ONE_MACHINE = {
  OMPI_ALLOW_RUN_AS_ROOT: '1',
  OMPI_ALLOW_RUN_AS_ROOT_CONFIRM: '1',
  OMPI_MCA_pml: 'ob1',
  OMPI_MCA_btl: 'self,vader',
  OMPI_MCA_oob_tcp_if_include: 'lo',
  HYDRA_IFACE: 'lo',
  UCX_TLS: 'self,sm',
};

/** Wall time of a whole process in seconds, and the peak memory of its largest process in MB where GNU time is there. */
export function timed(command, cwd) {
  const report = join(scratch, 'peak');
  const [program, ...args] = GNU_TIME ? [GNU_TIME, '-f', '%M', '-o', report, ...command] : command;
  const start = performance.now();
  const env = { ...MPI_ON_ONE_MACHINE, ...process.env };
  const { status, stdout, stderr, error } = spawnSync(program, args, {
    cwd,
    env,
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`${command.join(' ')} failed: ${error?.message ?? stderr.slice(-2000)}`);
  return { seconds, megabytes: GNU_TIME ? Number(readFileSync(report, 'utf8')) / 1000 : NaN, stdout };
}

/** Runs one of the measurements in probe.mjs in a process of its own, so that none inherits warm code. */
export function probe(...args) {
  return JSON.parse(timed([process.execPath, here('probe.mjs'), ...args.map(String)]).stdout);
}

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export function printTable(title, head, rows) {
  const text = (cell) =>
    typeof cell !== 'number' ? (cell ?? '') : Number.isNaN(cell) ? '' : String(Number(cell.toPrecision(3)));
  const cells = [head, ...rows].map((row) => head.map((_, n) => text(row[n])));
  const widths = head.map((_, n) => Math.max(3, ...cells.map((row) => row[n].length)));
  const line = (row) => `| ${row.map((cell, n) => cell.padEnd(widths[n])).join(' | ')} |`;
  console.log(
    [`\n${title}\n`, line(cells[0]), line(widths.map((width) => '-'.repeat(width))), ...cells.slice(1).map(line)].join(
      '\n',
    ),
  );
}
