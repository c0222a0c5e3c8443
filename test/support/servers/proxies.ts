import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { dirname } from 'node:path';
import type { Certificate } from '../certificates';
import { scratchFile } from '../cleanup';
import { eventually } from '../eventually';
import { start } from '../processes';
import { findProgram } from '../requirements';
import { freePort } from './free-port';

async function startListening(name: string, args: string[], port: number) {
  const { output } = start(findProgram(name)!, args);
  await eventually(async () => {
    const socket = connect(port, '127.0.0.1');
    await once(socket, 'connect').catch(() => Promise.reject(new Error(`${name} does not listen: ${output.stderr}`)));
    socket.destroy();
  });
}

/** A real nginx with one `server` block. It is one process, so that ending it leaves no worker behind. */
export async function startNginx(serverOn: (port: number) => string) {
  const port = await freePort();
  const folders = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`);
  const http = `access_log off; ${folders.join(' ')}\n${serverOn(port)}`;
  const file = scratchFile('nginx.conf', `daemon off; master_process off; pid nginx.pid; events {} http { ${http} }`);
  await startListening('nginx', ['-e', 'stderr', '-p', dirname(file), '-c', file], port);
  return port;
}

/** An nginx that only puts TLS before an address. */
export function startTlsFront({ cert, key }: Certificate, upstream: string) {
  return startNginx(
    (port) => `server {
      listen 127.0.0.1:${port} ssl; ssl_certificate ${cert}; ssl_certificate_key ${key};
      location / { proxy_pass ${upstream}; }
    }`,
  );
}

/** A real forward proxy that wants a login. */
export async function startTinyproxy() {
  const [port, password, log] = [await freePort(), 'open-sesame', scratchFile('tinyproxy.log', '')];
  const settings = [
    `Port ${port}`,
    'Listen 127.0.0.1',
    `BasicAuth bot ${password}`,
    `LogFile "${log}"`,
    'LogLevel Connect',
  ];
  await startListening('tinyproxy', ['-d', '-c', scratchFile('tinyproxy.conf', `${settings.join('\n')}\n`)], port);
  return {
    origin: `http://127.0.0.1:${port}`,
    /** The password is percent-encoded, as one with odd characters has to be. */
    url: `http://bot:${password.replace('-', '%2D')}@127.0.0.1:${port}`,
    /** Each is a method and what it asked for. */
    requests: () => readFileSync(log, 'utf8').match(/(?<=Request \(file descriptor \d+\): )\S+ \S+/g) ?? [],
  };
}
