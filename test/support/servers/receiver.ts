import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { atEnd } from '../cleanup';
import { freePort } from './free-port';

export interface Received {
  path: string;
  headers: IncomingHttpHeaders;
  text: string;
  body: any;
}

/** A webhooks' receiver on loopback. */
export class Receiver {
  readonly requests: Received[] = [];
  /** Those that it answered with 200. */
  readonly taken: Received[] = [];
  /** Returns a status, or nothing to leave the request unanswered. */
  answer: (request: Received, response: ServerResponse) => number | undefined = () => 200;

  private readonly server = createServer((request, response) => {
    const take = (sent: string) => {
      const received = { path: request.url!, headers: request.headers, text: sent, body: JSON.parse(sent) };
      this.requests.push(received);
      const status = this.answer(received, response);
      if (status === 200) this.taken.push(received);
      if (status) response.writeHead(status).end();
    };
    // The sender may be killed halfway.
    text(request).then(take, () => undefined);
  });

  private constructor(private readonly port: number) {}

  static async start() {
    const receiver = new Receiver(await freePort());
    atEnd(() => receiver.down());
    await receiver.up();
    return receiver;
  }

  url(path = '/') {
    return `http://127.0.0.1:${this.port}${path}`;
  }

  /** The messages that it took there, repeats included. */
  at(path = '/') {
    return this.taken.filter((request) => request.path === path).map(({ body }) => body);
  }

  async up() {
    if (!this.server.listening) await once(this.server.listen(this.port, '127.0.0.1'), 'listening');
  }

  async down() {
    if (!this.server.listening) return;
    this.server.close().closeAllConnections();
    await once(this.server, 'close');
  }
}
