import { fileURLToPath } from 'node:url';

export const KERNEL_NAME = 'etastar';

/** The content of `kernel.json`. */
export interface KernelSpec {
  name: string;
  argv: string[];
  display_name: string;
  language: string;
  interrupt_mode: 'signal' | 'message';
  metadata: { debugger: boolean };
}

/** How to start this installation's kernel. Paths are absolute, since Jupyter's PATH may lack Node. */
export function kernelSpec(): KernelSpec {
  return {
    name: KERNEL_NAME,
    argv: [process.execPath, fileURLToPath(new URL('./main.js', import.meta.url)), '{connection_file}'],
    display_name: 'etastar (TypeScript)',
    language: 'typescript',
    // The kernel accepts both ways. Windows cannot send SIGINT to another process.
    interrupt_mode: process.platform === 'win32' ? 'message' : 'signal',
    metadata: { debugger: false },
  };
}
