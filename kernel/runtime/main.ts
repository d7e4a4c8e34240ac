/**
 * The kernel process: `node main.js <connection-file>`.
 *
 * This thread holds the sockets and the compiler. Cells run in a second thread, so that output,
 * heartbeats, interrupts and shutdown go on however busy a cell is.
 */
import { readFileSync } from 'node:fs';
import { CellThread } from './cells/thread.js';
import { Sockets } from './sockets.js';
import type { Connection } from './wire.js';

function exitWithParent(pid: number): void {
  // An orphan is adopted at once, while its dead parent may linger as a zombie that still takes signals.
  const isChild = process.ppid === pid;
  const isGone = (): boolean => {
    try {
      process.kill(pid, 0);
      return isChild && process.ppid !== pid;
    } catch (error) {
      return (error as NodeJS.ErrnoException).code === 'ESRCH';
    }
  };
  // Not process.exit, which waits for a cell that is blocked in a system call.
  setInterval(() => isGone() && process.kill(process.pid, 'SIGKILL'), 250).unref();
}

async function start(connectionFile: string | undefined): Promise<void> {
  if (!connectionFile) throw new Error('expected the path of a Jupyter connection file');
  // JPY_PARENT_PID is Jupyter's own name for this; on Windows it holds a handle instead.
  const { ETASTAR_PARENT_PID, JPY_PARENT_PID } = process.env;
  const parent = Number(ETASTAR_PARENT_PID ?? (process.platform === 'win32' ? 0 : JPY_PARENT_PID));
  if (parent > 0) exitWithParent(parent);

  const sockets = new Sockets(JSON.parse(readFileSync(connectionFile, 'utf8')) as Connection);
  const cells = new CellThread();
  process.on('SIGINT', () => cells.interrupt());
  await sockets.bind();
  // Loading the compiler takes seconds. By now a client can connect and an early interrupt is harmless.
  const { Kernel } = await import('./kernel.js');
  const kernel = new Kernel(sockets, cells);
  await sockets.listen((request, channel) => kernel.receive(request, channel));
}

try {
  await start(process.argv[2]);
  process.exit(0);
} catch (error) {
  console.error(`etastar kernel: ${(error as Error).message}`);
  process.exit(1);
}
