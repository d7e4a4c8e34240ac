// `etastar lab` as a process of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { clientOf, eventually } from './test-server.js';

/** Resolves once the link is printed. `cli` is the file of the etastar command. */
export async function startLab(cli, args, { cwd, env = {} }) {
  const child = spawn(process.execPath, [cli, 'lab', '--port', '0', ...args], {
    cwd,
    env: { ...process.env, ETASTAR_HOME: `${cwd}/.state`, ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit').then(([status]) => status);
  let printed = '';
  child.stdout.on('data', (chunk) => (printed += chunk));
  await eventually(() => printed.includes('Ctrl+C') || child.exitCode !== null);
  const link = new URL(/http:\S+/.exec(printed)[0]);
  const client = clientOf(link.origin, link.searchParams.get('token'));
  return {
    ...client,
    link,
    exited,
    stop: (signal = 'SIGTERM') => (child.kill(signal), exited),
    kernel: async () => client.connect((await client.call('POST', '/api/kernels', {})).body.id),
  };
}
