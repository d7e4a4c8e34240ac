// Starts JupyterLab in the browser.
import { JupyterLab, type JupyterFrontEnd, type JupyterFrontEndPlugin } from '@jupyterlab/application';
import { IConnectionStatus, IServiceManager } from '@jupyterlab/services';
import { ITranslator, nullTranslator } from '@jupyterlab/translation';
import { PluginRegistry } from '@lumino/coreutils';
import corePlugins from 'etastar:extensions';
import { omittedPlugins } from '../extensions.js';
import { plotlyExtension } from './plotly-renderer.js';
import './style.css';

const english: JupyterFrontEndPlugin<ITranslator> = {
  id: 'etastar:translator',
  description: 'Leaves the interface in English, since no language packs are bundled.',
  autoStart: true,
  provides: ITranslator,
  activate: () => nullTranslator,
};

/** Keeps the token out of bookmarks and screenshots. A cookie lets the page reload without it. */
function hideToken(): void {
  const url = new URL(location.href);
  url.searchParams.delete('token');
  history.replaceState(null, '', url);
}

async function start(): Promise<void> {
  hideToken();
  const pluginRegistry = new PluginRegistry<JupyterFrontEnd>();
  pluginRegistry.registerPlugins([...corePlugins.filter(({ id }) => !omittedPlugins.includes(id)), english]);

  // The services are plugins themselves, and the application needs them in its constructor.
  const lab = new JupyterLab({
    pluginRegistry,
    connectionStatus: await pluginRegistry.resolveRequiredService(IConnectionStatus),
    serviceManager: await pluginRegistry.resolveRequiredService(IServiceManager),
    mimeExtensions: [{ __esModule: true, default: plotlyExtension } as { default: typeof plotlyExtension }],
  });
  // The name under which JupyterLab's own test tools look for the application.
  Object.assign(window, { jupyterapp: lab });
  await lab.start({ bubblingKeydown: true });
}

void start();
