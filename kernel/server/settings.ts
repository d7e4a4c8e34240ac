// JupyterLab's settings and window layouts, kept in the user's state folder.
import { createHash } from 'node:crypto';
import { mkdir, readdir, readFile, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { PluginSchema } from '../lab/schemas.js';
import { writeAtomically } from './atomic-write.js';
import { HttpError, ignoreMissing, json, noContent, textField, type Route } from './http.js';

async function store(path: string, text: string): Promise<void> {
  await mkdir(dirname(path), { recursive: true, mode: 0o700 });
  await writeAtomically(path, text);
}

export function settingsRoutes(schemas: PluginSchema[], stateFolder: string): Route[] {
  const fileOf = ({ id }: PluginSchema): string => join(stateFolder, 'settings', `${id.replace(/\W+/g, '-')}.json5`);
  // The text may hold comments; JupyterLab parses and validates it.
  const load = async (plugin: PluginSchema): Promise<object> => ({
    ...plugin,
    raw: (await readFile(fileOf(plugin), 'utf8').catch(ignoreMissing)) ?? '{}',
    settings: {},
  });
  const find = (id: string): PluginSchema => {
    const plugin = schemas.find((candidate) => candidate.id === id);
    if (!plugin) throw new HttpError(404, `There are no settings for ${id}.`);
    return plugin;
  };
  const one = /^\/lab\/api\/settings\/(.+)$/;
  return [
    [
      'GET',
      /^\/lab\/api\/settings\/?$/,
      async ({ query }) =>
        json({
          settings: query.has('ids_only') ? schemas.map(({ id }) => ({ id })) : await Promise.all(schemas.map(load)),
        }),
    ],
    ['GET', one, async ({ params: [id] }) => json(await load(find(id)))],
    [
      'PUT',
      one,
      async (request) => {
        await store(fileOf(find(request.params[0])), textField(await request.json(), 'raw'));
        return noContent;
      },
    ],
  ];
}

/** A layout names open files by their relative paths, so each served folder has its own. */
export function workspaceRoutes(servedRoot: string, stateFolder: string): Route[] {
  const nameFor = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 24);
  const folder = join(stateFolder, 'workspaces', nameFor(servedRoot));
  const fileOf = (id: string): string => join(folder, `${nameFor(id)}.json`);
  // A layout that cannot be read is no loss: JupyterLab starts with its default one.
  const load = (file: string): Promise<{ metadata: { id: string } } | undefined> =>
    readFile(file, 'utf8')
      .then(JSON.parse)
      .catch(() => undefined);
  const one = /^\/lab\/api\/workspaces\/(.+)$/;
  return [
    [
      'GET',
      /^\/lab\/api\/workspaces\/?$/,
      async () => {
        const files = (await readdir(folder).catch(ignoreMissing)) ?? [];
        const stored = files.filter((file) => file.endsWith('.json')).map((file) => load(join(folder, file)));
        const values = (await Promise.all(stored)).filter((workspace) => workspace !== undefined);
        return json({ workspaces: { ids: values.map(({ metadata }) => metadata.id), values } });
      },
    ],
    ['GET', one, async ({ params: [id] }) => json((await load(fileOf(id))) ?? { data: {}, metadata: { id } })],
    [
      'PUT',
      one,
      async (request) => {
        const [id] = request.params;
        await store(fileOf(id), JSON.stringify({ data: (await request.json()).data ?? {}, metadata: { id } }));
        return noContent;
      },
    ],
    ['DELETE', one, ({ params: [id] }) => rm(fileOf(id), { force: true }).then(() => noContent)],
  ];
}
