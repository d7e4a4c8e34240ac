// Sends a file from disk as it is.
import { open, stat } from 'node:fs/promises';
import { extname } from 'node:path';
import { HttpError, type Reply, type Request } from './http.js';

const mimeTypes: Record<string, string> = {
  '.css': 'text/css',
  '.csv': 'text/csv',
  '.gif': 'image/gif',
  '.html': 'text/html',
  '.ipynb': 'application/x-ipynb+json',
  '.jpeg': 'image/jpeg',
  '.jpg': 'image/jpeg',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.md': 'text/markdown',
  '.meta': 'text/plain',
  '.mp4': 'video/mp4',
  '.nc': 'application/x-netcdf',
  '.pdf': 'application/pdf',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.ts': 'text/plain',
  '.txt': 'text/plain',
  '.webp': 'image/webp',
  '.woff': 'font/woff',
  '.woff2': 'font/woff2',
};

export function mimeTypeOf(path: string): string | undefined {
  return mimeTypes[extname(path).toLowerCase()];
}

export async function fileReply(path: string, request: Request, extraHeaders: Reply['headers'] = {}): Promise<Reply> {
  const stats = await stat(path);
  // Opening a named pipe would wait for ever.
  if (!stats.isFile()) throw new HttpError(404, 'That is not a file.');
  const type = mimeTypeOf(path) ?? 'application/octet-stream';
  const headers = {
    'Content-Type': type.startsWith('text/') ? `${type}; charset=utf-8` : type,
    'Cache-Control': 'private, no-cache',
    ETag: `"${stats.ino}-${stats.size}-${stats.mtimeMs}"`,
    ...extraHeaders,
  };
  if (request.headers['if-none-match'] === headers.ETag) return { status: 304, headers };
  return { status: 200, headers, body: (await open(path)).createReadStream() };
}
