/** Written by the bundler: the plugins of every package in `extensionPackages`, with their styles. */
declare module 'etastar:extensions' {
  import type { JupyterFrontEndPlugin } from '@jupyterlab/application';
  const plugins: JupyterFrontEndPlugin<unknown>[];
  export default plugins;
}

declare module '*.css';
