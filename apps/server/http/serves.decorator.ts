import {
  applyDecorators,
  Get,
  HttpCode,
  type HttpRedirectResponse,
  Post,
  Put,
  Redirect,
  SetMetadata,
  type StreamableFile,
  UseInterceptors,
} from '@nestjs/common';
import type { AnswerOf, FileAnswer, Route } from '@libs/api/declaring/route';
import { Access } from './access/access.decorator';
import { QueryInterceptor, ROUTE } from './route-query';
import type { StreamedAnswer } from './streamed-answers';

const METHODS = { GET: Get, POST: Post, PUT: Put };

/** A handler that takes `@Res()` sends its file itself, and returns nothing. */
type Served<R extends Route> = R['answer'] extends 'redirect'
  ? HttpRedirectResponse
  : R['answer'] extends FileAnswer
    ? StreamableFile | string | void
    : AnswerOf<R> | StreamedAnswer<R>;

type HandlerDecorator<Result> = <Handler extends (...parameters: never[]) => Result | Promise<Result>>(
  target: object,
  name: string,
  descriptor: TypedPropertyDescriptor<Handler>,
) => void;

/** Makes a method the handler of a declared route. It compiles only if what the method returns fits the route's answer. */
export function Serves<R extends Route>(route: R): HandlerDecorator<Served<R>> {
  return applyDecorators(
    METHODS[route.method]([route.path, ...(route.aliases ?? [])]),
    route.answer === 'redirect' ? Redirect() : HttpCode(200),
    Access(route.access, route.keyIn),
    SetMetadata(ROUTE, route),
    ...(route.query === 'unchecked' ? [] : [UseInterceptors(QueryInterceptor)]),
  );
}
