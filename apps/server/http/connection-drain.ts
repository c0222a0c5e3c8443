import type { Server } from 'node:http';
import type { Socket } from 'node:net';
import {
  type BeforeApplicationShutdown,
  Injectable,
  type OnApplicationShutdown,
  type OnModuleInit,
} from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';

const DRAIN_MS = 60_000;
const SWEEP_EVERY_MS = 50;

/** Between the two shutdown hooks, Nest waits for every connection to end. This ends those that have no request. */
@Injectable()
export class ConnectionDrain implements OnModuleInit, BeforeApplicationShutdown, OnApplicationShutdown {
  private readonly sockets = new Set<Socket>();
  private sweep?: NodeJS.Timeout;
  private deadline?: NodeJS.Timeout;

  constructor(private readonly host: HttpAdapterHost) {}

  onModuleInit(): void {
    this.server().on('connection', (socket: Socket) => {
      this.sockets.add(socket);
      socket.once('close', () => this.sockets.delete(socket));
    });
  }

  beforeApplicationShutdown(): void {
    this.sweep = setInterval(() => this.closeIdle(), SWEEP_EVERY_MS).unref();
    this.deadline = setTimeout(() => this.server().closeAllConnections(), DRAIN_MS).unref();
  }

  onApplicationShutdown(): void {
    clearInterval(this.sweep);
    clearTimeout(this.deadline);
  }

  /** A connection stays open after its last answer, and a browser opens one ahead of need. */
  private closeIdle(): void {
    this.server().closeIdleConnections();
    for (const socket of this.sockets) if (socket.bytesRead === 0) socket.destroy();
  }

  private server(): Server {
    return this.host.httpAdapter.getHttpServer() as Server;
  }
}
