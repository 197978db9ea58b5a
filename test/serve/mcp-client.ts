import { Client } from '@modelcontextprotocol/client';
import { StdioClientTransport } from '@modelcontextprotocol/client/stdio';
import { onTestFinished } from 'vitest';
import { ghostMain } from '../support/ghost.js';

/** `ghost mcp` in a folder, until the test ends. */
export async function connect(cwd) {
  const client = new Client({ name: 'test', version: '0' });
  const args = ['--no-opt', ghostMain, 'mcp'];
  await client.connect(new StdioClientTransport({ command: process.execPath, args, cwd, env: process.env }));
  onTestFinished(() => client.close());
  const call = async (name, input = {}, options = {}) => {
    const { content, isError } = await client.callTool(
      { name, arguments: input },
      { timeout: 150_000, ...options },
    );
    return `${isError ? 'ERROR ' : ''}${content[0].text}`;
  };
  return { client, call };
}
