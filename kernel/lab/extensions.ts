// Which parts of JupyterLab go into the bundle, and how their defaults differ from stock.

/** The core extensions in the bundle, as `@jupyterlab/<name>-extension`. */
export const extensionPackages: string[] = [
  'application',
  'apputils',
  'cell-toolbar',
  'celltags',
  'codemirror',
  'completer',
  'console',
  'csvviewer',
  'docmanager',
  'documentsearch',
  'filebrowser',
  'fileeditor',
  'imageviewer',
  'launcher',
  'mainmenu',
  'markdownviewer',
  'markedparser',
  'mathjax',
  'metadataform',
  'notebook',
  'rendermime',
  'running',
  'services',
  'settingeditor',
  'shortcuts',
  'statusbar',
  'theme-dark',
  'theme-light',
  'toc',
  'tooltip',
  'ui-components',
].map((name) => `@jupyterlab/${name}-extension`);

/** Plugins of those extensions that need the internet or a service that only Python's Jupyter has. */
export const omittedPlugins: string[] = [
  '@jupyterlab/apputils-extension:announcements',
  '@jupyterlab/apputils-extension:licenses-client',
  '@jupyterlab/apputils-extension:licenses-plugin',
  '@jupyterlab/apputils-extension:print',
  '@jupyterlab/fileeditor-extension:language-server',
  '@jupyterlab/notebook-extension:export',
  '@jupyterlab/notebook-extension:language-server',
  '@jupyterlab/notebook-extension:log-output',
];

/** Menu entries that would lead nowhere: the token is the only credential, so there is no account to log out of. */
export const omittedCommands: string[] = ['filemenu:logout'];

/** Defaults that replace JupyterLab's own. A user's settings still win. */
export const settingDefaults: Record<string, Record<string, unknown>> = {
  '@jupyterlab/notebook-extension:tracker': {
    // There is one kernel, so nobody needs to be asked which.
    autoStartDefaultKernel: true,
    // The stock mode, contentVisibility, throws when cells change just before the notebook is moved in the layout.
    windowingMode: 'defer',
  },
  // The first completion loads the types of a whole library, which takes longer than the stock limit of 1 s.
  '@jupyterlab/completer-extension:manager': { providerTimeout: 10_000 },
};
