import { createRequire } from 'node:module';

/** The package's version. The package asks for itself by name, which works from src/ and from dist/ alike. */
export const VERSION: string = createRequire(import.meta.url)('etastar/package.json').version;
