// Notes the requests of a scene as facts, and answers them. See contracts/ui.ts.
const { URL } = require('node:url');
const { toJson } = require('./read-members.cjs');

/** Gives the `facts`, how many requests are `pending`, and `stop`. Without `answer`, the server's own handlers answer. */
function watchRequests(realm, { server, msw, answer, answersFetch }) {
  const watched = { facts: [], pending: 0, stop() {} };
  const note = (method, address, text) => {
    const { pathname: path, search: query } = new URL(address, 'http://localhost');
    watched.facts.push({ kind: 'request', method, path, query, ...readBody(text) });
  };
  if (server) {
    const started = new Set();
    const onStart = async ({ request, requestId }) => {
      watched.pending = started.add(requestId).size;
      note(request.method, request.url, await request.clone().text());
    };
    const onEnd = ({ requestId }) => {
      started.delete(requestId);
      watched.pending = started.size;
    };
    server.events.on('request:start', onStart);
    server.events.on('request:end', onEnd);
    if (msw) server.use(msw.http.all('*', () => msw.HttpResponse.json(answer)));
    watched.stop = () => {
      server.events.removeListener('request:start', onStart);
      server.events.removeListener('request:end', onEnd);
      server.resetHandlers();
    };
  } else if (answersFetch) {
    const { fetch } = realm;
    realm.fetch = async (address, options) => {
      note(options?.method?.toUpperCase() ?? 'GET', String(address), options?.body);
      return new realm.Response(JSON.stringify(answer), { headers: { 'content-type': 'application/json' } });
    };
    watched.stop = () => Object.assign(realm, { fetch });
  }
  return watched;
}

function readBody(text) {
  try {
    return text ? toJson(JSON.parse(text)) : undefined;
  } catch {
    return undefined;
  }
}

module.exports = { watchRequests };
