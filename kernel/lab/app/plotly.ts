// The few calls of plotly.js that the renderer makes, and its loading on first use.
import { PageConfig, URLExt } from '@jupyterlab/coreutils';

export interface Figure {
  data?: object[];
  layout?: { width?: number; height?: number; [option: string]: unknown };
  frames?: object[];
  config?: object;
}

export interface Plotly {
  react(element: HTMLElement, figure: Figure): Promise<unknown>;
  relayout(element: HTMLElement, update: object): Promise<unknown>;
  purge(element: HTMLElement): void;
}

let loading: Promise<Plotly> | undefined;

/** plotly.js is 5 MB of script, so it is parsed only once a figure needs it. */
export function loadPlotly(): Promise<Plotly> {
  loading ??= new Promise((resolve, reject) => {
    const script = document.createElement('script');
    script.src = URLExt.join(PageConfig.getOption('staticUrl'), 'plotly.min.js');
    script.onload = () => resolve((window as unknown as { Plotly: Plotly }).Plotly);
    script.onerror = () => {
      loading = undefined;
      reject(new Error('plotly.js could not be loaded. Is etastar lab still running?'));
    };
    document.head.append(script);
  });
  return loading;
}
