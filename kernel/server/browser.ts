// Opens the user's web browser.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';

/** The first of these programs that exists, by its full path. */
export function findOnPath(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return names
    .flatMap((name) => (isAbsolute(name) ? name : folders.map((folder) => join(folder, name))))
    .find(existsSync);
}

/** The command that opens an address, or undefined on a machine with no browser or no screen. */
export function browserCommand(): string[] | undefined {
  const { BROWSER, DISPLAY, WAYLAND_DISPLAY, WSL_DISTRO_NAME } = process.env;
  if (!BROWSER && process.platform === 'darwin') return ['open'];
  if (!BROWSER && process.platform === 'win32') return ['rundll32', 'url.dll,FileProtocolHandler'];
  const candidates = [
    ...(BROWSER ? [BROWSER] : []),
    ...(WSL_DISTRO_NAME ? ['wslview'] : []),
    // With no screen these would start a text browser in the server's own terminal, or fail.
    ...(DISPLAY || WAYLAND_DISPLAY ? ['xdg-open', 'firefox', 'chromium', 'google-chrome'] : []),
  ];
  const program = findOnPath(...candidates);
  return program ? [program] : undefined;
}

export function openBrowser(url: string, onFailure: () => void): void {
  const [program, ...args] = browserCommand() ?? [];
  if (!program) return onFailure();
  // Detached, so that Ctrl+C stops the server and not the browser.
  const browser = spawn(program, [...args, url], { stdio: 'ignore', detached: true });
  browser.on('error', onFailure).on('exit', (status) => status && onFailure());
  browser.unref();
}
