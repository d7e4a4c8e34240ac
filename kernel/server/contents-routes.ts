// /api/contents and /files of the Jupyter Server API.
import { stat } from 'node:fs/promises';
import { createCheckpoint, deleteCheckpoint, findCheckpoint, restoreCheckpoint } from './checkpoints.js';
import { read } from './contents.js';
import type { Edits } from './edits.js';
import { fileReply } from './file-reply.js';
import type { ServedFolder } from './folder.js';
import { json, noContent, textField, type Reply, type Request, type Route } from './http.js';
import type { Trust } from './trust.js';

const CONTENTS = /^\/api\/contents(?:\/(.*))?$/;
const CHECKPOINTS = /^\/api\/contents\/(.+)\/checkpoints$/;
const CHECKPOINT = /^\/api\/contents\/(.+)\/checkpoints\/checkpoint$/;

// The sandbox gives a user's HTML or SVG an origin of its own, from which the server takes no requests.
const SANDBOX = { 'Content-Security-Policy': "sandbox allow-scripts; frame-ancestors 'self'" };

type Handler = (path: string, request: Request) => Promise<Reply>;

export function contentsRoutes(folder: ServedFolder, edits: Edits, trust: Trust): Route[] {
  const handlers: Record<string, Handler> = {
    async GET(path, { query }) {
      const [content, hash] = [query.get('content') !== '0', query.get('hash') === '1'];
      return json(
        await read(folder, trust, path, { content, hash, type: query.get('type'), format: query.get('format') }),
      );
    },
    async POST(path, request) {
      const body = await request.json();
      const created = body.copy_from
        ? edits.copy(textField(body, 'copy_from'), path)
        : edits.createUntitled(path, textField(body, 'type', 'file'), textField(body, 'ext', ''));
      return json(await created, 201);
    },
    async PUT(path, request) {
      const { saved, isNew } = await edits.save(path, await request.json());
      return json(saved, isNew ? 201 : 200);
    },
    PATCH: async (path, request) => json(await edits.rename(path, textField(await request.json(), 'path'))),
    DELETE: (path) => edits.delete(path).then(() => noContent),
  };

  /** Runs often keep a folder named "checkpoints". Only after a file's name does the word mean Jupyter's. */
  const checkpointRoute = (
    method: string,
    pattern: RegExp,
    rest: string,
    act: (file: string) => Promise<Reply>,
  ): Route => [
    method,
    pattern,
    async (request) => {
      const [path] = request.params;
      const onDisk = await folder.target(path);
      return (await stat(onDisk)).isDirectory() ? handlers[method](`${path}/${rest}`, request) : act(onDisk);
    },
  ];

  return [
    checkpointRoute('GET', CHECKPOINTS, 'checkpoints', async (file) =>
      json([(await findCheckpoint(file)) ?? []].flat()),
    ),
    checkpointRoute('POST', CHECKPOINTS, 'checkpoints', async (file) => json(await createCheckpoint(file), 201)),
    checkpointRoute('POST', CHECKPOINT, 'checkpoints/checkpoint', (file) =>
      restoreCheckpoint(file).then(() => noContent),
    ),
    checkpointRoute('DELETE', CHECKPOINT, 'checkpoints/checkpoint', (file) =>
      deleteCheckpoint(file).then(() => noContent),
    ),
    ...Object.entries(handlers).map(([method, handler]): Route => [
      method,
      CONTENTS,
      (request) => handler(request.params[0], request),
    ]),
    ['GET', /^\/files\/(.+)$/, async (request) => fileReply(await folder.target(request.params[0]), request, SANDBOX)],
  ];
}
