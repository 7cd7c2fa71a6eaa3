// A registry of one package, on loopback, that breaks off its first answers. It runs in a worker, as npm blocks the test.
import { Buffer } from 'node:buffer';
import { createServer } from 'node:http';
import { setTimeout } from 'node:timers';
import { parentPort, workerData } from 'node:worker_threads';

const { tarball, breaks, versionLists } = workerData;
let requests = 0;
let listings = 0;

function listing(host) {
  const versions = versionLists[Math.min(listings++, versionLists.length - 1)];
  const entry = (version) => [
    version,
    { name: 'tiny', version, dist: { tarball: `http://${host}/tiny.tgz` } },
  ];
  return JSON.stringify({ name: 'tiny', 'dist-tags': {}, versions: Object.fromEntries(versions.map(entry)) });
}

const server = createServer((request, response) => {
  if (!request.url.startsWith('/tiny')) return response.writeHead(404).end('{}');
  const body = request.url === '/tiny.tgz' ? tarball : Buffer.from(listing(request.headers.host));
  response.writeHead(200, { 'content-type': 'application/json', 'content-length': body.length });
  if (requests++ >= breaks) response.end(body);
  else response.write(body.subarray(0, 8), () => setTimeout(() => response.destroy(), 100));
});
server.listen(0, '127.0.0.1', () => parentPort.postMessage(server.address().port));
