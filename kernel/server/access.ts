// Decides who may talk to the server. It runs code, so this is all that stands before the user's account.
import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { HttpError } from './http.js';

// Any port is accepted, so that an SSH tunnel may end on another one. Other names could be DNS rebinding.
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?$/i;

const newSecret = (): string => randomBytes(24).toString('hex');
const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

function isSame(offered: string | null | undefined, secret: string): boolean {
  return typeof offered === 'string' && timingSafeEqual(digest(offered), digest(secret));
}

/** Browsers share cookies between the ports of a host, so each server needs a name of its own. */
function cookieName(message: IncomingMessage): string {
  return `etastar-${message.headers.host?.replace(/\W/g, '-')}`;
}

function cookieValue(message: IncomingMessage): string | undefined {
  const prefix = `${cookieName(message)}=`;
  const cookies = message.headers.cookie?.split(/;\s*/) ?? [];
  return cookies.find((cookie) => cookie.startsWith(prefix))?.slice(prefix.length);
}

export class Access {
  readonly token = newSecret();
  private readonly cookieSecret = newSecret();
  private ticket?: string;

  /** A token that works once. It goes on the browser's command line, which other users of the machine can read. */
  issueTicket(): string {
    return (this.ticket = newSecret());
  }

  /** Lets the page load its scripts, pictures and downloads, which cannot carry a header. */
  cookie(message: IncomingMessage): string {
    return `${cookieName(message)}=${this.cookieSecret}; Path=/; HttpOnly; SameSite=Lax`;
  }

  /** Returns the request's address, or throws if the request may not proceed. */
  admit(message: IncomingMessage): URL {
    const { host = '', origin } = message.headers;
    if (!LOOPBACK_HOST.test(host)) throw new HttpError(403, 'This server answers only to 127.0.0.1 and localhost.');
    if (origin !== undefined && origin !== `http://${host}`) {
      throw new HttpError(403, 'This server takes no requests from other sites.');
    }
    const address = `http://${host}${message.url}`;
    if (!message.url?.startsWith('/') || !URL.canParse(address)) throw new HttpError(400, 'The address is malformed.');
    const url = new URL(address);
    if (!this.hasCredential(message, url.searchParams.get('token'))) {
      throw new HttpError(403, 'The token is missing or out of date. Open the link that etastar lab printed.');
    }
    return url;
  }

  private hasCredential(message: IncomingMessage, inQuery: string | null): boolean {
    const inHeader = /^(?:token|bearer) +(\S+)$/i.exec(message.headers.authorization ?? '')?.[1];
    if (isSame(inHeader, this.token) || isSame(inQuery, this.token)) return true;

    // A browser adds cookies unasked, so whatever changes something or opens a socket needs the token itself.
    const onlyReads = (message.method === 'GET' || message.method === 'HEAD') && !message.headers.upgrade;
    if (!onlyReads) return false;
    if (this.ticket && isSame(inQuery, this.ticket)) {
      this.ticket = undefined;
      return true;
    }
    return isSame(cookieValue(message), this.cookieSecret);
  }
}
