import { Module } from '@nestjs/common';
import { APP_FILTER, APP_GUARD } from '@nestjs/core';
import { AccessGuard } from './access/access.guard';
import { ConnectionDrain } from './connection-drain';
import { ErrorFilter } from './error.filter';
import { RequestBodiesModule } from './request-bodies/request-bodies.module';

/** What applies to every route. */
@Module({
  imports: [RequestBodiesModule],
  providers: [
    { provide: APP_GUARD, useClass: AccessGuard },
    { provide: APP_FILTER, useClass: ErrorFilter },
    ConnectionDrain,
  ],
})
export class HttpModule {}
