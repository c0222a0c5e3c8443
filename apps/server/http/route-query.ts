import {
  type CallHandler,
  createParamDecorator,
  type ExecutionContext,
  Inject,
  Injectable,
  type NestInterceptor,
} from '@nestjs/common';
import type { FastifyRequest } from 'fastify';
import type { Observable } from 'rxjs';
import { checkQuery } from '@libs/api/declaring/check-input';
import type { Route } from '@libs/api/declaring/route';
import type { JsonObject } from '@libs/support/json/values';
import { SETTINGS, type Settings } from '../runtime/settings/settings';

/** The metadata that holds a handler's declaration. */
export const ROUTE = 'route';

/** `request.query` stays as it was sent, since a report's parser reads it. */
const checkedQueries = new WeakMap<FastifyRequest, JsonObject>();

/** Checks the query against the route's declaration, after the key and whether or not the handler reads it. */
@Injectable()
export class QueryInterceptor implements NestInterceptor {
  constructor(@Inject(SETTINGS) private readonly settings: Settings) {}

  intercept(context: ExecutionContext, next: CallHandler): Observable<unknown> {
    const { query } = Reflect.getMetadata(ROUTE, context.getHandler()) as Route;
    const request = context.switchToHttp().getRequest<FastifyRequest<{ Querystring: JsonObject }>>();
    if (query !== 'unchecked')
      checkedQueries.set(request, checkQuery(query, request.query, this.settings.limits.valuesPerQuery));
    return next.handle();
  }
}

/** The converted query. Give the parameter the type `QueryOf<typeof route>`. */
export const RouteQuery = createParamDecorator((_: unknown, context: ExecutionContext) =>
  checkedQueries.get(context.switchToHttp().getRequest<FastifyRequest>()),
);
