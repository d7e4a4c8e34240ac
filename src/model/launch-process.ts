import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { EtastarError, InputError } from '../errors.js';
import { systemCause } from '../atomic.js';
import type { News } from './launch-rank.js';

/** How much of what a failed launcher said is passed on. */
const MAX_COMPLAINT = 2000;

/**
 * Starts the launcher and hands on the news from rank 0. Returns the last of it, or nothing if the job was given up
 * before its first step. A running job is asked to stop by closing its input, since launchers answer a signal by
 * killing the ranks before they can save. That also stops a job whose notebook has died.
 */
export function follow(
  [program, ...args]: readonly string[],
  marker: string,
  signal: AbortSignal,
  onNews: (news: News) => void,
): Promise<News | undefined> {
  const child = spawn(program, args);
  let [complaint, started] = ['', false];
  let last: News | undefined;
  const note = (text: string): unknown => (complaint = (complaint + text).slice(-MAX_COMPLAINT));
  const stop = (): unknown => (started ? child.stdin.end() : child.kill());
  signal.addEventListener('abort', stop);
  child.stdin.on('error', () => {});
  child.stderr.setEncoding('utf8').on('data', note);
  createInterface({ input: child.stdout }).on('line', (line) => {
    const at = line.indexOf(marker);
    if (at < 0) return note(`${line}\n`);
    let news: News;
    try {
      news = JSON.parse(line.slice(at + marker.length)) as News;
    } catch {
      return note(`${line}\n`);
    }
    started = true;
    if (news.ending || news.error) last ??= news;
    onNews(news);
  });
  return new Promise<News | undefined>((resolve, reject) => {
    child.on('error', (cause) => {
      const advice = "Install Open MPI or MPICH, or name the launcher and its arguments, like ['srun', '--time=30'].";
      reject(new InputError(`Cannot start '${program}': ${systemCause(cause)}. ${advice}`, { cause }));
    });
    child.on('close', (status, cause) => {
      if (last || signal.aborted) return resolve(last);
      reject(
        new EtastarError(
          `${program} ended with ${cause ?? `status ${status}`} before the run did.\n${complaint}`.trim(),
        ),
      );
    });
  }).finally(() => signal.removeEventListener('abort', stop));
}
