// The page that loads JupyterLab, and the files of its bundle.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { PluginSchema } from '../lab/schemas.js';
import { fileReply } from './file-reply.js';
import { ServedFolder } from './folder.js';
import type { Reply, Route } from './http.js';
import { bundleFolder } from './locations.js';

export interface BundleManifest {
  version: string;
  schemas: PluginSchema[];
}

export function readBundleManifest(): BundleManifest {
  const path = join(bundleFolder, 'manifest.json');
  if (!existsSync(path))
    throw new Error('The JupyterLab bundle is missing. Run "npm run build", or install etastar again.');
  return JSON.parse(readFileSync(path, 'utf8')) as BundleManifest;
}

const ICON =
  "data:image/svg+xml,<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 32 32'>" +
  "<rect width='32' height='32' rx='6' fill='%231565c0'/>" +
  "<text x='16' y='22' font-size='21' font-family='serif' text-anchor='middle' fill='white'>%CE%B7*</text></svg>";

const fixedConfig = {
  appName: 'JupyterLab',
  appNamespace: 'lab',
  appUrl: '/lab',
  baseUrl: '/',
  staticUrl: '/static',
  settingsUrl: '/lab/api/settings',
  themesUrl: '/static/themes',
  treeUrl: '/lab/tree',
  // Sockets carry the token in their address, because the cookie does not open them.
  appendToken: true,
  quitButton: true,
  delete_to_trash: false,
  terminalsAvailable: false,
};

function page(config: object): Reply {
  // The path of the open file is in here, and must not be able to end the script element.
  const configJson = JSON.stringify({ ...fixedConfig, ...config }).replaceAll('<', '\\u003c');
  const body = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>JupyterLab</title>
    <link rel="icon" href="${ICON}" />
    <link rel="stylesheet" href="/static/lab.css" />
    <script id="jupyter-config-data" type="application/json">${configJson}</script>
    <script defer src="/static/lab.js"></script>
  </head>
  <body class="jp-ThemedContainer"></body>
</html>
`;
  return { status: 200, headers: { 'Content-Type': 'text/html; charset=utf-8' }, body };
}

export function pageRoutes(config: { token: string; serverRoot: string; appVersion: string }): Route[] {
  const bundle = new ServedFolder(bundleFolder);
  return [
    ['GET', /^\/$/, () => ({ status: 302, headers: { Location: '/lab' } })],
    [
      'GET',
      /^\/(lab|doc)(?:\/workspaces\/([^/]+))?(?:\/tree(?:\/(.*))?)?\/?$/,
      ({ params: [view, workspace, treePath] }) =>
        page({
          ...config,
          mode: view === 'doc' ? 'single-document' : 'multiple-document',
          workspace: workspace || 'default',
          treePath,
        }),
    ],
    ['GET', /^\/static\/(.+)$/, async (request) => fileReply(await bundle.target(request.params[0]), request)],
  ];
}
