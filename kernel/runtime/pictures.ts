import { Worker } from 'node:worker_threads';

export type PictureReply = { png: string } | { error: string };

/** A figure that takes longer is left without a picture, so that it cannot hold up a notebook. */
const TIME_LIMIT_MS = 60_000;

/** Draws plotly figures one after another, in a thread that starts with the first of them. */
export class Pictures {
  private worker: Worker | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  /** The PNG of a figure, in base64. */
  draw(figure: unknown): Promise<string> {
    const png = this.queue.then(() => this.drawNow(figure));
    this.queue = png.catch(() => undefined);
    return png;
  }

  private drawNow(figure: unknown): Promise<string> {
    const worker = (this.worker ??= new Worker(new URL('./picture-worker.js', import.meta.url)));
    return new Promise((resolve, reject) => {
      const abandon = (error: Error): void => {
        clearTimeout(timer);
        if (this.worker === worker) this.worker = undefined;
        void worker.terminate();
        reject(error);
      };
      const timer = setTimeout(() => abandon(new Error('drawing it took more than a minute')), TIME_LIMIT_MS);
      worker.removeAllListeners('error').on('error', abandon);
      worker.once('message', (reply: PictureReply) => {
        clearTimeout(timer);
        if ('png' in reply) resolve(reply.png);
        else reject(new Error(reply.error));
      });
      worker.postMessage(figure);
    });
  }
}
