// Collects the settings schemas of the bundled extensions, which the server hands to JupyterLab.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { extensionPackages, omittedCommands, omittedPlugins, settingDefaults } from './extensions.js';

export interface PluginSchema {
  id: string;
  version: string;
  schema: { properties?: Record<string, { default?: unknown }> };
}

function withoutOmittedCommands(_key: string, value: unknown): unknown {
  return Array.isArray(value) ? value.filter((entry) => !omittedCommands.includes(entry?.command)) : value;
}

function schemasOf(name: string, folder: string): PluginSchema[] {
  const schemas = join(folder, 'schema');
  if (!existsSync(schemas)) return [];
  const { version } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as { version: string };
  return readdirSync(schemas).map((file) => ({
    id: `${name}:${basename(file, '.json')}`,
    version,
    schema: JSON.parse(readFileSync(join(schemas, file), 'utf8'), withoutOmittedCommands) as PluginSchema['schema'],
  }));
}

export function collectSchemas(nodeModules: string): PluginSchema[] {
  const plugins = extensionPackages
    .flatMap((name) => schemasOf(name, join(nodeModules, name)))
    .filter(({ id }) => !omittedPlugins.includes(id));
  for (const [id, defaults] of Object.entries(settingDefaults)) {
    for (const [setting, value] of Object.entries(defaults)) {
      const property = plugins.find((plugin) => plugin.id === id)?.schema.properties?.[setting];
      if (!property) throw new Error(`JupyterLab has no setting ${setting} in ${id}.`);
      property.default = value;
    }
  }
  return plugins;
}
