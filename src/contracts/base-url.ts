// The addresses that a provider may have.
import { isIPv4, isIPv6 } from 'node:net';

export const allowedBaseUrl =
  'an http or https address with no password, "?" or "#" in it, such as "http://localhost:1234/v1"';

/** Also reads the forms that `OLLAMA_HOST` takes: `host`, `host:port`, `:port`, `0.0.0.0`, `::1`. */
export function parseBaseUrl(text: string, defaultPort?: string): URL | undefined {
  const bare = !text.includes('://');
  const host = isIPv6(text) ? `[${text}]` : text.replace(/^:/, '127.0.0.1:');
  const url = URL.parse(bare ? `http://${host}` : text);
  if (!url || !/^https?:$/.test(url.protocol)) return undefined;
  if (url.username || url.password || url.search || url.hash) return undefined;
  if (bare && defaultPort && !/:\d+(\/|$)/.test(host)) url.port = defaultPort;
  // These are addresses to listen on; not every system can connect to them.
  if (url.hostname === '0.0.0.0' || url.hostname === '[::]') url.hostname = '127.0.0.1';
  return url;
}

export function isLoopback({ hostname }: URL): boolean {
  return (
    hostname === 'localhost' || hostname === '[::1]' || (isIPv4(hostname) && hostname.startsWith('127.'))
  );
}
