// Large uploads, which JupyterLab sends as chunks 1, 2, 3, ... and a last one numbered -1.
import { appendFile, rm } from 'node:fs/promises';
import { commitDraft, draftFor } from './atomic-write.js';
import { HttpError } from './http.js';

const LAST_CHUNK = -1;

export class Uploads {
  private readonly unfinished = new Map<string, { draft: string; nextChunk: number }>();

  /** Returns the file that now holds the bytes: a draft, until the last chunk moves it to `target`. */
  async append(target: string, chunk: unknown, bytes: Buffer): Promise<string> {
    if (chunk === 1) {
      await this.discard(target);
      this.unfinished.set(target, { draft: draftFor(target), nextChunk: 1 });
    }
    const upload = this.unfinished.get(target);
    try {
      if (!upload || (chunk !== LAST_CHUNK && chunk !== upload.nextChunk)) {
        throw new HttpError(400, `Chunk ${chunk} of the upload came out of order. Upload the file again.`);
      }
      upload.nextChunk += 1;
      await appendFile(upload.draft, bytes);
      if (chunk !== LAST_CHUNK) return upload.draft;
      await commitDraft(upload.draft, target);
      this.unfinished.delete(target);
      return target;
    } catch (error) {
      await this.discard(target);
      throw error;
    }
  }

  async discardAll(): Promise<void> {
    await Promise.all([...this.unfinished.keys()].map((target) => this.discard(target)));
  }

  private async discard(target: string): Promise<void> {
    const upload = this.unfinished.get(target);
    this.unfinished.delete(target);
    if (upload) await rm(upload.draft, { force: true });
  }
}
