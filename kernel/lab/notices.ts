// The licence notices of all packages whose code or fonts are in the bundle.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

interface Manifest {
  name: string;
  version: string;
  license?: string;
  licenses?: { type: string }[];
  homepage?: string;
  author?: string | { name: string };
}

// JupyterLab's and Lumino's packages name this licence without carrying its text.
const JUPYTER_LICENCE = `Copyright (c) Project Jupyter Contributors
All rights reserved.

Redistribution and use in source and binary forms, with or without modification, are permitted provided
that the following conditions are met:

1. Redistributions of source code must retain the above copyright notice, this list of conditions and the
   following disclaimer.
2. Redistributions in binary form must reproduce the above copyright notice, this list of conditions and
   the following disclaimer in the documentation and/or other materials provided with the distribution.
3. Neither the name of the copyright holder nor the names of its contributors may be used to endorse or
   promote products derived from this software without specific prior written permission.

THIS SOFTWARE IS PROVIDED BY THE COPYRIGHT HOLDERS AND CONTRIBUTORS "AS IS" AND ANY EXPRESS OR IMPLIED
WARRANTIES, INCLUDING, BUT NOT LIMITED TO, THE IMPLIED WARRANTIES OF MERCHANTABILITY AND FITNESS FOR A
PARTICULAR PURPOSE ARE DISCLAIMED. IN NO EVENT SHALL THE COPYRIGHT HOLDER OR CONTRIBUTORS BE LIABLE FOR ANY
DIRECT, INDIRECT, INCIDENTAL, SPECIAL, EXEMPLARY, OR CONSEQUENTIAL DAMAGES (INCLUDING, BUT NOT LIMITED TO,
PROCUREMENT OF SUBSTITUTE GOODS OR SERVICES; LOSS OF USE, DATA, OR PROFITS; OR BUSINESS INTERRUPTION) HOWEVER
CAUSED AND ON ANY THEORY OF LIABILITY, WHETHER IN CONTRACT, STRICT LIABILITY, OR TORT (INCLUDING NEGLIGENCE
OR OTHERWISE) ARISING IN ANY WAY OUT OF THE USE OF THIS SOFTWARE, EVEN IF ADVISED OF THE POSSIBILITY OF SUCH
DAMAGE.`;

function notice(folder: string): string {
  const manifest = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Manifest;
  const { name, version, homepage, author } = manifest;
  const licence = manifest.license ?? manifest.licenses?.map(({ type }) => type).join(', ');
  const texts = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && /^(licen[cs]e|copying|notice)/i.test(entry.name))
    .map((entry) => readFileSync(join(folder, entry.name), 'utf8').trim());
  if (texts.length === 0) {
    const isJupyter = /^@(jupyter|jupyterlab|lumino)\//.test(name);
    const holder = typeof author === 'object' ? author.name : (author ?? `the authors of ${name}`);
    texts.push(isJupyter ? JUPYTER_LICENCE : `By ${holder}. The package carries no licence file.`);
  }
  return [`${name} ${version} (${licence})`, homepage, '', texts.join('\n\n')]
    .filter((x) => x !== undefined)
    .join('\n');
}

/** `inputs` are the bundled files, relative to `root` and with forward slashes, as esbuild lists them. */
export function thirdPartyNotices(root: string, inputs: string[]): string {
  const folders = inputs.flatMap(
    (input) => /node_modules\/(?:.*\/node_modules\/)?(?:@[^/]+\/)?[^/]+/.exec(input) ?? [],
  );
  const notices = [...new Set(folders)].sort().map((folder) => notice(join(root, folder)));
  return ["etastar's JupyterLab bundle contains the following packages.", ...notices].join(`\n\n${'-'.repeat(80)}\n\n`);
}
