import { parentPort } from 'node:worker_threads';
import { renderPng, type PictureSpec } from '../../src/plot/picture.js';
import type { PictureReply } from './pictures.js';

async function draw(figure: PictureSpec): Promise<PictureReply> {
  try {
    return { png: Buffer.from(await renderPng(figure)).toString('base64') };
  } catch (error) {
    return { error: (error as Error).message };
  }
}

parentPort?.on('message', async (figure: PictureSpec) => parentPort?.postMessage(await draw(figure)));
