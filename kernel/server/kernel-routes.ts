// /api/kernelspecs, /api/kernels and /api/sessions of the Jupyter Server API.
import { randomUUID } from 'node:crypto';
import { stat } from 'node:fs/promises';
import { posix } from 'node:path';
import { isObject } from '../execute/notebook.js';
import { joinPath, type ServedFolder } from './folder.js';
import { HttpError, json, noContent, textField, type JsonObject, type Route } from './http.js';
import type { Kernels } from './kernels.js';
import type { RunningKernel } from './running-kernel.js';

/** Ties a document to its kernel, so that reopening the notebook finds the variables still there. */
interface Session {
  id: string;
  path: string;
  name: string;
  type: string;
  kernel: RunningKernel;
}

/** The nearest folder that exists. A console's path, for one, names no file. */
async function workingFolder(folder: ServedFolder, path: string): Promise<string> {
  if (joinPath(path) === '') return folder.root;
  const onDisk = await folder.target(path).catch(() => undefined);
  const isFolder = onDisk && (await stat(onDisk).catch(() => undefined))?.isDirectory();
  return isFolder ? onDisk : workingFolder(folder, posix.dirname(`/${joinPath(path)}`));
}

function sessionRoutes(kernels: Kernels, folder: ServedFolder): Route[] {
  let sessions: Session[] = [];
  /** A session ends with its kernel. */
  const current = (): Session[] => (sessions = sessions.filter(({ kernel }) => kernels.has(kernel)));
  const find = (id: string): Session => {
    const session = current().find((candidate) => candidate.id === id);
    if (!session) throw new HttpError(404, `There is no session ${id}.`);
    return session;
  };
  const kernelFor = (wanted: unknown, cwd: string): RunningKernel => {
    const model: JsonObject = isObject(wanted) ? wanted : {};
    return model.id ? kernels.get(textField(model, 'id')) : kernels.start(textField(model, 'name', ''), cwd);
  };
  const [all, one] = [/^\/api\/sessions\/?$/, /^\/api\/sessions\/([^/]+)$/];
  return [
    ['GET', all, () => json(current())],
    [
      'POST',
      all,
      async (request) => {
        const body = await request.json();
        const [path, name, type] = [
          textField(body, 'path'),
          textField(body, 'name', ''),
          textField(body, 'type', 'notebook'),
        ];
        const cwd = await workingFolder(folder, path);
        const existing = current().find((session) => session.path === path);
        if (existing && !existing.kernel.isDead) return json(existing, 201);
        if (existing) void kernels.shutDown(existing.kernel);
        const session = { id: randomUUID(), path, name, type, kernel: kernelFor(body.kernel, cwd) };
        sessions.push(session);
        return json(session, 201);
      },
    ],
    ['GET', one, ({ params: [id] }) => json(find(id))],
    [
      'PATCH',
      one,
      async (request) => {
        const [session, body] = [find(request.params[0]), await request.json()];
        for (const field of ['path', 'name', 'type'] as const) session[field] = textField(body, field, session[field]);
        if (body.kernel) {
          const cwd = await workingFolder(folder, session.path);
          const previous = session.kernel;
          session.kernel = kernelFor(body.kernel, cwd);
          if (!current().some(({ kernel }) => kernel === previous)) await kernels.shutDown(previous);
        }
        return json(session);
      },
    ],
    ['DELETE', one, ({ params: [id] }) => kernels.shutDown(find(id).kernel).then(() => noContent)],
  ];
}

export function kernelRoutes(kernels: Kernels, folder: ServedFolder): Route[] {
  const { name, ...spec } = kernels.spec;
  const [all, one] = [/^\/api\/kernels\/?$/, /^\/api\/kernels\/([^/]+)$/];
  return [
    [
      'GET',
      /^\/api\/kernelspecs\/?$/,
      () => json({ default: name, kernelspecs: { [name]: { name, spec, resources: {} } } }),
    ],
    ['GET', all, () => json(kernels.list())],
    [
      'POST',
      all,
      async (request) => {
        const body = await request.json();
        const cwd = await workingFolder(folder, textField(body, 'path', ''));
        return json(kernels.start(textField(body, 'name', ''), cwd), 201);
      },
    ],
    ['GET', one, ({ params: [id] }) => json(kernels.get(id))],
    ['DELETE', one, ({ params: [id] }) => kernels.shutDown(kernels.get(id)).then(() => noContent)],
    [
      'POST',
      /^\/api\/kernels\/([^/]+)\/interrupt$/,
      ({ params: [id] }) => {
        kernels.living(id).interrupt();
        return noContent;
      },
    ],
    [
      'POST',
      /^\/api\/kernels\/([^/]+)\/restart$/,
      async ({ params: [id] }) => {
        const kernel = kernels.get(id);
        await kernel.restart();
        return json(kernel);
      },
    ],
    ...sessionRoutes(kernels, folder),
  ];
}
