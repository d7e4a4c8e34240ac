#!/usr/bin/env node
import { InputError } from '../errors.js';
import { nearestName } from '../text.js';
import { describeFailure } from './failure.js';

interface Command {
  readonly summary: string;
  load(): Promise<{ main(args: string[]): Promise<number> }>;
}

/** Each is loaded only when it is asked for. */
const COMMANDS: Readonly<Record<string, Command>> = {
  lab: { summary: 'open JupyterLab with the etastar kernel', load: () => import('../../kernel/server/command.js') },
  run: { summary: 'run a MITgcm run directory', load: () => import('./run/command.js') },
  sweep: { summary: 'run a model over a grid of parameters', load: () => import('./sweep.js') },
  execute: { summary: 'run a notebook with no browser', load: () => import('../../kernel/execute/command.js') },
  'kernel install': {
    summary: 'register the kernel with Jupyter or VS Code',
    load: () => import('../../kernel/install.js'),
  },
  doctor: { summary: 'say what is missing on this machine', load: () => import('../../kernel/doctor.js') },
};

const USAGE = [
  'Usage: etastar <command> [options]',
  '',
  ...Object.entries(COMMANDS).map(([name, { summary }]) => `  ${name.padEnd(16)}${summary}`),
  '',
  'Every command has --help. etastar --version prints the version.',
].join('\n');

async function main(args: string[]): Promise<number> {
  const name = Object.keys(COMMANDS).find((words) => words.split(' ').every((word, n) => args[n] === word));
  if (name) return (await COMMANDS[name].load()).main(args.slice(name.split(' ').length));
  if (args[0] === '--version') console.log((await import('../version.js')).VERSION);
  else if (args.length === 0 || args[0] === 'help' || args.includes('--help') || args.includes('-h'))
    console.log(USAGE);
  else
    throw new InputError(
      `There is no command '${args[0]}'. Did you mean '${nearestName(args.slice(0, 2).join(' '), Object.keys(COMMANDS))}'? See etastar --help.`,
    );
  return 0;
}

// A reader that has seen enough, like head, must not end a run.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

main(process.argv.slice(2)).then(
  (status) => (process.exitCode = status),
  (error: unknown) => {
    console.error(describeFailure(error));
    process.exitCode = 1;
  },
);
