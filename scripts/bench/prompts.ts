import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { parseArgs } from 'node:util';
import { getEncoding } from 'js-tiktoken';
import { installedGhost, writeFiles } from './installed.js';
import { fetchPackage, type Package } from './packages.js';

const workloads: (Package & { files: string[] })[] = [
  {
    registry: 'npm',
    name: 'simple-statistics@7.7.6',
    files: ['chunk', 'ckmeans', 'linear_regression', 'quantile', 't_test'].map((name) => `src/${name}.js`),
  },
  { registry: 'npm', name: 'quill-delta@5.0.0', files: ['src/AttributeMap.ts', 'src/OpIterator.ts'] },
  { registry: 'pypi', name: 'humanize==4.17.0', files: ['humanize/number.py', 'humanize/filesize.py'] },
  { registry: 'pypi', name: 'python-string-utils==1.0.0', files: ['string_utils/manipulation.py'] },
];

/** The size of what Ghost sends for real code. The server only listens, so this says nothing of any model. */
export async function run(args: string[]): Promise<void> {
  const ghost = await installedGhost(
    parseArgs({ args, options: { ghost: { type: 'string' } } }).values.ghost,
  );
  const prompts: { content: string }[][] = [];
  const server = createServer(async (request, response) => {
    if (request.method !== 'POST') return void response.writeHead(404).end();
    prompts.push(JSON.parse(await text(request)).messages);
    const choices = [{ message: { content: 'No tests.' }, finish_reason: 'stop' }];
    response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify({ choices }));
  });
  await new Promise<void>((listening) => server.listen(0, '127.0.0.1', listening));
  const baseUrl = `http://127.0.0.1:${(server.address() as AddressInfo).port}/v1`;
  const settings = `[ai]\nprovider = "custom"\nmodel = "listener"\nbase_url = "${baseUrl}"\n[notify]\ndesktop = false\n`;

  const encoding = getEncoding('o200k_base');
  const summary = (sent: typeof prompts) => {
    const sizes = sent
      .map((messages) => encoding.encode(messages.map(({ content }) => content).join('\n')).length)
      .sort((a, b) => a - b);
    const prefixes = new Set(sent.map(([system]) => system?.content)).size;
    return {
      prompts: sizes.length,
      median: sizes[Math.floor(sizes.length / 2)],
      largest: sizes.at(-1),
      prefixes,
    };
  };
  const rows: Record<string, object> = {};
  for (const workload of workloads) {
    const [root, from] = [await fetchPackage(workload), prompts.length];
    writeFiles(root, { 'ghost.toml': settings });
    await ghost(root, 'generate', ...workload.files);
    rows[workload.name] = summary(prompts.slice(from));
  }
  server.close().closeAllConnections();
  console.table({ ...rows, all: summary(prompts) });
}
